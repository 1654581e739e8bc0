//! Creating or updating a member by API key.
//!
//! A phone or an email is a way into the account, so a key sets them only on a member that it is creating. It
//! neither changes one nor adds the missing one later: that stays with the owner and the member.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::MemberReference;
use crate::access::api_key::Permission;
use crate::access::scope::ApiScope;
use crate::base::ids::MemberId;
use crate::base::language::Language;
use crate::features::portal::details::{self, ClientFile, DetailsChange};
use crate::features::profile::{MarketingChoices, ProfileChange};
use crate::model::member::{self, Folder, Member, Source};
use crate::store::db::{Stored, retrying};
use crate::{Ctx, Error, Result};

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
}

/// It tells a key that may only write nothing about the member.
#[derive(Serialize, ToSchema)]
pub struct UpsertedMember {
    pub member_id: MemberId,
    pub created: bool,
    /// The fields that were not applied: `phone_e164` or `email`, where the member has another or none; and
    /// `marketing`, where it would undo the member's own refusal.
    pub ignored: Vec<&'static str>,
}

pub async fn upsert_member(ctx: &Ctx, scope: &ApiScope, upsert: &MemberUpsert) -> Result<UpsertedMember> {
    let caller = scope.actor_allowed(Permission::Members)?;
    let contacts = upsert.member.contacts(caller)?;
    let external_id = details::external_id(upsert.member.external_id.as_deref())?;
    let profile = ProfileChange {
        name: upsert.name.clone(),
        language: upsert.language,
        birthday: upsert.birthday.clone(),
        marketing: upsert.marketing,
    };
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

        let mut ignored = Vec::new();
        for contact in &contacts {
            if created {
                member.set_contact(contact, Source::Api, None);
            } else if !member.contacts().any(|held| held == *contact) {
                ignored.push(contact.field());
            }
        }
        ignored.extend(apply_profile(ctx, &mut member, &profile)?);
        upsert.details.apply(&mut file.details)?;
        if external_id.is_some() {
            file.set_external_id(&mut tx, Folder::of(&member), external_id.clone());
        }
        member.apply_due(caller.vendor, ctx.now)?;
        member.last_activity_at = ctx.now;
        member::save(&mut tx, caller.vendor, &mut member, ctx.now)?;
        tx.save(&file);
        tx.commit().await.map(|_| UpsertedMember { member_id, created, ignored })
    })
    .await
}

/// A nightly sync must not sign someone up again for messages that they have turned off.
fn apply_profile(ctx: &Ctx, member: &mut Member, change: &ProfileChange) -> Result<Option<&'static str>> {
    let mut refusals = member.marketing.clone();
    refusals.retain(|consent| !consent.granted && consent.source == Source::Member);
    change.apply(member, Source::Api, ctx.now)?;
    refusals.retain(|refusal| member.consents_to(refusal.channel));
    let ignored = (!refusals.is_empty()).then_some("marketing");
    member.marketing.retain(|consent| refusals.iter().all(|refusal| refusal.channel != consent.channel));
    member.marketing.extend(refusals);
    Ok(ignored)
}
