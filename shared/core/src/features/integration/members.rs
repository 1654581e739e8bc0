//! Creating or updating a member by API key.
//!
//! A phone or an email is a way into the account, so a key sets them only on a member that it is creating. It
//! neither changes one nor adds the missing one later: that stays with the owner and the member.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::MemberReference;
use crate::access::api_key::Permission;
use crate::access::scope::ApiScope;
use crate::base::ids::MemberId;
use crate::base::input::Contact;
use crate::base::language::Language;
use crate::features::portal::details::{self, ClientFile, DetailsChange};
use crate::features::profile::{MarketingChoices, ProfileChange};
use crate::model::member::{self, Folder, Member, Source, Traces};
use crate::store::db::{Found, Stored, retrying};
use crate::{Ctx, Error, Result};

const HAS_LEFT: Error = Error::Impossible {
    reason: "member_left",
    message: "This person deleted their account, or retention erased it. Stop sending them. If they have asked to join again, send rejoining: true.",
};

/// What is left out stays as it is. A new member needs a phone or an email.
#[derive(Deserialize, ToSchema)]
pub struct MemberUpsert {
    pub member: MemberReference,
    /// Empty removes the name.
    pub name: Option<String>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    pub language: Option<Language>,
    /// As `1980-12-24`, or `--12-24` without the year. Empty removes it.
    pub birthday: Option<String>,
    pub marketing: Option<MarketingChoices>,
    #[serde(default)]
    pub details: DetailsChange,
    /// The person has asked to join again. Without it, someone who deleted their account, or whom retention erased, is
    /// not created again for a year. A sync must leave it out.
    pub rejoining: Option<bool>,
}

/// It tells a key that may only write nothing about the member.
#[derive(Serialize, ToSchema)]
pub struct UpsertedMember {
    pub member_id: MemberId,
    pub created: bool,
    /// The fields that were not applied: `phone_e164` or `email`, where the member has another or none; and
    /// `marketing`, where it would undo the member's own refusal or is for an address that is not theirs.
    pub ignored: Vec<&'static str>,
}

pub async fn upsert_member(ctx: &Ctx, scope: &ApiScope, upsert: &MemberUpsert) -> Result<UpsertedMember> {
    let caller = scope.actor_allowed(Permission::Members)?;
    let contacts = upsert.member.contacts(caller)?;
    let external_id = details::external_id(upsert.member.external_id.as_deref())?;
    let (name, birthday) = (upsert.name.clone(), upsert.birthday.clone());
    let profile = ProfileChange { name, language: upsert.language, birthday, marketing: None };
    retrying(|| async {
        let known = upsert.member.find(ctx, caller).await?;
        let created = known.is_none();
        if created && contacts.is_empty() {
            return Err(Error::invalid(
                "phone_e164",
                "A new member needs a phone number or an email address.",
            ));
        }
        let (mut member, mut file) = known.unwrap_or_else(|| {
            let member = Member::new(caller.vendor.vendor_id, ctx.now);
            let file = Stored::new(ClientFile::key(Folder::of(&member)), ClientFile::default());
            (member, file)
        });
        let member_id = member.member_id;
        let mut tx =
            caller.audited(ctx, member_id, if created { "member.create" } else { "member.edit" }, json!({}));

        let (before, mut ignored) = (synced(&member, &file), Vec::new());
        for contact in &contacts {
            if created {
                member.set_contact(contact, Source::Api, None);
            } else if !member.contacts().any(|held| held == *contact) {
                ignored.push(contact.field());
            }
        }
        profile.apply(&mut member, Source::Api, ctx.now)?;
        ignored.extend(apply_marketing(ctx, &mut member, &contacts, upsert.marketing.unwrap_or_default()));
        upsert.details.apply(&mut file.details)?;
        if external_id.is_some() {
            file.set_external_id(&mut tx, Folder::of(&member), external_id.clone());
        }
        if created {
            let traces = Traces::of(ctx, member.vendor_id, &contacts, external_id.as_deref())?;
            let departure =
                traces.recall(ctx, &mut tx, caller.vendor, &mut member, &mut Found::default()).await?;
            if departure.is_some() && upsert.rejoining != Some(true) {
                return Err(HAS_LEFT);
            }
        } else if synced(&member, &file) == before {
            // Only the audit entry is written. Saving would count as activity, and keep everyone from retention.
            return tx.commit().await.map(|_| UpsertedMember { member_id, created, ignored });
        }
        member.apply_due(caller.vendor, ctx.now)?;
        member.last_activity_at = ctx.now;
        member::save(&mut tx, caller.vendor, &mut member, ctx.now)?;
        tx.save(&file);
        tx.commit().await.map(|_| UpsertedMember { member_id, created, ignored })
    })
    .await
}

/// All that an upsert can change.
fn synced(member: &Member, file: &ClientFile) -> Value {
    json!([member.name, member.language, member.birthday, member.marketing, file])
}

/// A yes must be for the address that the member has now, and does not overrule their own no.
fn apply_marketing(
    ctx: &Ctx,
    member: &mut Member,
    named: &[Contact],
    choices: MarketingChoices,
) -> Option<&'static str> {
    let mut ignored = None;
    for (channel, granted) in choices.answers() {
        let is_for_another = named
            .iter()
            .any(|contact| channel.reaches(contact) && member.contacts().all(|held| held != *contact));
        if granted && (is_for_another || member.refuses(channel)) {
            ignored = Some("marketing");
        } else {
            member.set_consent(channel, granted, Source::Api, ctx.now);
        }
    }
    ignored
}
