//! What a console does to members. Audit entries name the member by id and say nothing else of them.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{MemberRecord, open, record};
use crate::access::passkey::Passkeys;
use crate::access::scope::{AdminScope, InPerson, OwnerScope};
use crate::base::ids::{BranchId, MemberId};
use crate::base::input::text::is_blank;
use crate::base::input::{Contact, Country};
use crate::base::language::Language;
use crate::features::contacts;
use crate::features::passes;
use crate::features::profile::{MarketingChoices, ProfileChange};
use crate::features::signin::Recipient;
use crate::model::member::{self, ContactClaim, Member, Source, Traces};
use crate::model::vendor::Branch;
use crate::store::db::{Found, Item, Revision, Stored, Transaction, retrying};
use crate::{Ctx, Error, Result};

/// It needs a phone, an email or both.
#[derive(Deserialize, ToSchema)]
pub struct NewMember {
    pub name: Option<String>,
    /// As people type it: international, or national in `country`.
    pub phone_e164: Option<String>,
    /// The vendor's, by default.
    pub country: Option<Country>,
    pub email: Option<String>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    pub language: Option<Language>,
    /// As `1980-12-24`, or `--12-24` without the year.
    pub birthday: Option<String>,
    pub marketing: Option<MarketingChoices>,
    pub branch_id: Option<BranchId>,
}

/// It sends no message. The member is found by either address when they first sign in.
pub async fn create(ctx: &Ctx, scope: &InPerson<AdminScope>, new: NewMember) -> Result<MemberRecord> {
    let vendor = &scope.vendor;
    let filled = |typed: Option<String>| typed.filter(|typed| !is_blank(typed));
    let phone =
        filled(new.phone_e164).map(|it| Recipient { phone: Some(it), email: None, country: new.country });
    let typed = phone.into_iter().chain(filled(new.email).map(Recipient::email));
    let contacts = typed.map(|typed| typed.parse(Some(&vendor.country))).collect::<Result<Vec<_>>>()?;
    if contacts.is_empty() {
        return Err(Error::invalid("phone_e164", "Enter a phone number or an email address."));
    }
    if let Some(branch) = new.branch_id
        && ctx.db().get(&Branch::key(vendor.vendor_id, branch)).await?.is_none()
    {
        return Err(Error::invalid("branch_id", "Choose one of this business's branches."));
    }
    let profile = ProfileChange {
        name: new.name,
        language: new.language,
        birthday: new.birthday,
        marketing: new.marketing,
    };

    retrying(|| async {
        let mut member = Member::new(vendor.vendor_id, ctx.now);
        member.branch_id = new.branch_id;
        let mut tx = audited(ctx, scope, "member.create", member.member_id);
        for contact in &contacts {
            if ctx.db().get(&ContactClaim::key(vendor.vendor_id, contact)).await?.is_some() {
                return Err(taken(contact));
            }

            member.set_contact(contact, Source::Vendor, None);
        }
        profile.apply(&mut member, Source::Vendor, ctx.now)?;
        let traces = Traces::of(ctx, vendor.vendor_id, &contacts, None)?;
        traces.recall(ctx, &mut tx, vendor, &mut member, &mut Found::default()).await?;
        save_edited(ctx, scope, tx, member).await
    })
    .await
}

/// A field that is left out stays as it is.
#[derive(Deserialize, ToSchema)]
pub struct MemberEdit {
    pub revision: Revision,
    /// Empty removes the name.
    pub name: Option<String>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    pub language: Option<Language>,
    /// As `1980-12-24`, or `--12-24` without the year. Empty removes it.
    pub birthday: Option<String>,
    pub marketing: Option<MarketingChoices>,
}

pub async fn edit(ctx: &Ctx, scope: &AdminScope, id: MemberId, edit: MemberEdit) -> Result<MemberRecord> {
    let mut member = open_as_seen(ctx, scope, id, &edit.revision).await?;
    for (channel, granted) in edit.marketing.unwrap_or_default().answers() {
        if granted && member.refuses(channel) {
            return Err(Error::Impossible {
                reason: "member_refused",
                message: "The member turned these offers off. Only they can turn them on, in their account.",
            });
        }
        if granted && !member.consents_to(channel) {
            scope.forbid_impersonation()?;
        }
    }
    let change = ProfileChange {
        name: edit.name,
        language: edit.language,
        birthday: edit.birthday,
        marketing: edit.marketing,
    };
    change.apply(&mut member, Source::Vendor, ctx.now)?;
    save_edited(ctx, scope, audited(ctx, scope, "member.edit", id), member).await
}

/// Give a phone or an email.
#[derive(Deserialize, ToSchema)]
pub struct ContactEdit {
    pub revision: Revision,
    pub phone_e164: Option<String>,
    pub country: Option<Country>,
    pub email: Option<String>,
}

pub async fn change_contact(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: MemberId,
    edit: ContactEdit,
) -> Result<MemberRecord> {
    let mut member = open_as_seen(ctx, scope, id, &edit.revision).await?;
    let new = Recipient { phone: edit.phone_e164, email: edit.email, country: edit.country };
    let new = new.parse(Some(&scope.vendor.country))?;
    if member.contacts().any(|held| held == new) {
        return Err(Error::invalid(new.field(), "The member already has this address."));
    }

    let mut tx =
        scope.transaction(ctx, "member.change_contact", json!({"member_id": id, "field": new.field()}));
    contacts::move_to(ctx, &mut tx, &mut member, &new, Source::Vendor, None).await?;
    member.session_epoch += 1;
    Passkeys::remove_members(&mut tx, &member);
    if matches!(new, Contact::Email(_)) {
        // Whoever held the old address may have set it.
        member.password = None;
    } else {
        member.confirm_phone(ctx.now);
    }
    save_edited(ctx, scope, tx, member).await.map_err(|error| match error {
        Error::Stale(ContactClaim::KIND) => taken(&new),
        other => other,
    })
}

#[derive(Deserialize, ToSchema)]
pub struct Detachment {
    pub revision: Revision,
}

/// For a number that has passed to someone else, who is therefore told nothing and can join afresh.
pub async fn detach_phone(
    ctx: &Ctx,
    scope: &InPerson<AdminScope>,
    id: MemberId,
    seen: &Detachment,
) -> Result<MemberRecord> {
    let mut member = open_as_seen(ctx, scope, id, &seen.revision).await?;
    let phone = member.remove_phone().ok_or_else(no_phone)?;
    let mut tx = audited(ctx, scope, "member.detach_phone", id);
    contacts::release(ctx, &mut tx, member.vendor_id, &phone).await?;
    member.session_epoch += 1;
    // The number's new holder may have signed in and added one.
    Passkeys::remove_members(&mut tx, &member);
    save_edited(ctx, scope, tx, member).await
}

pub async fn end_sessions(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<MemberRecord> {
    retrying(|| async {
        let mut member = open(ctx, scope, id).await?;
        member.session_epoch += 1;
        save_edited(ctx, scope, audited(ctx, scope, "member.end_sessions", id), member).await
    })
    .await
}

pub async fn revoke_passes(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<MemberRecord> {
    retrying(|| async {
        let mut member = open(ctx, scope, id).await?;
        let mut tx = audited(ctx, scope, "member.revoke_passes", id);
        passes::revoke(ctx, &mut tx, &mut member, None).await?;
        save_edited(ctx, scope, tx, member).await
    })
    .await
}

pub(crate) async fn open_as_seen(
    ctx: &Ctx,
    scope: &AdminScope,
    id: MemberId,
    seen: &Revision,
) -> Result<Stored<Member>> {
    let member = open(ctx, scope, id).await?;
    member.require_revision(seen).map(|()| member)
}

pub(crate) async fn save_edited(
    ctx: &Ctx,
    scope: &AdminScope,
    mut tx: Transaction<'_>,
    mut member: Stored<Member>,
) -> Result<MemberRecord> {
    member.last_activity_at = ctx.now;
    member::save(&mut tx, &scope.vendor, &mut member, ctx.now)?;
    member.saved_as(tx.commit().await?);
    record(ctx, scope, &member)
}

pub(crate) fn audited<'a>(
    ctx: &'a Ctx,
    scope: &AdminScope,
    action: &str,
    member: MemberId,
) -> Transaction<'a> {
    scope.transaction(ctx, action, json!({"member_id": member}))
}

fn taken(contact: &Contact) -> Error {
    Error::conflict(contact.field(), "Another member has this address.")
}

pub(super) fn no_phone() -> Error {
    Error::conflict("phone_e164", "This member has no phone.")
}
