//! Finding the member that another system means.

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use crate::access::scope::VendorActor;
use crate::base::ids::MemberId;
use crate::base::input::text::is_blank;
use crate::base::input::{Contact, Country, Email, Phone};
use crate::features::portal::details::{self, ClientFile, ExternalClaim};
use crate::model::member::{ContactClaim, Member};
use crate::store::db::{Item, Stored};
use crate::{Ctx, Error, Result};

/// Give at least one. If they name different members, the answer is `CONFLICT`.
#[derive(Deserialize, ToSchema, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct MemberReference {
    pub member_id: Option<MemberId>,
    /// Your system's id for the customer.
    pub external_id: Option<String>,
    /// International, or national in `country`.
    pub phone_e164: Option<String>,
    /// The vendor's, by default.
    pub country: Option<Country>,
    pub email: Option<String>,
}

pub(super) type Client = (Stored<Member>, Stored<ClientFile>);

impl MemberReference {
    pub(super) fn contacts(&self, caller: VendorActor<'_>) -> Result<Vec<Contact>> {
        let filled = |typed: &&String| !is_blank(typed);
        let country = self.country.as_ref().unwrap_or(&caller.vendor.country);
        let phone = self
            .phone_e164
            .iter()
            .filter(filled)
            .map(|it| Phone::parse(it, Some(country)).map(Contact::Phone));
        phone.chain(self.email.iter().filter(filled).map(|it| Email::parse(it).map(Contact::Email))).collect()
    }

    pub(super) async fn require(&self, ctx: &Ctx, caller: VendorActor<'_>) -> Result<Client> {
        self.find(ctx, caller).await?.ok_or(Error::NotFound("member"))
    }

    pub(super) async fn find(&self, ctx: &Ctx, caller: VendorActor<'_>) -> Result<Option<Client>> {
        let vendor = caller.vendor.vendor_id;
        let (contacts, external_id) =
            (self.contacts(caller)?, details::external_id(self.external_id.as_deref())?);
        if self.member_id.is_none() && external_id.is_none() && contacts.is_empty() {
            return Err(Error::invalid(
                "member",
                "Give a member_id, an external_id, a phone_e164 or an email.",
            ));
        }
        let external_key = external_id.as_deref().map(|id| ExternalClaim::key(vendor, id));
        let keys = contacts.iter().map(|contact| ContactClaim::key(vendor, contact).raw());
        let mut found =
            ctx.db().read(keys.chain(external_key.as_ref().map(|key| key.raw())).collect()).await?;

        let mut named: Vec<_> = self.member_id.map(|id| ("member_id", id)).into_iter().collect();
        if let Some(key) = &external_key {
            named.extend(found.take(key)?.map(|claim| ("external_id", claim.member_id)));
        }
        let mut claimed = Vec::new();
        for contact in contacts {
            if let Some(claim) = found.take(&ContactClaim::key(vendor, &contact))? {
                named.push((contact.field(), claim.member_id));
                claimed.push(contact);
            }
        }
        let Some(&(first, id)) = named.first() else { return Ok(None) };
        if let Some((field, _)) = named.iter().find(|(_, other)| *other != id) {
            return Err(Error::conflict(field, format!("{first} and {field} name different members.")));
        }

        let folder = caller.folder(id);
        let (member, file) = folder.member_with(ctx, &ClientFile::key(folder)).await?;
        if !claimed.iter().all(|contact| member.contacts().any(|held| held == *contact)) {
            return Err(Error::Stale(ContactClaim::KIND));
        }
        // Two of the system's customers share a phone or a mailbox. One must not be shown the other's affairs.
        if external_id.zip(file.external_id.as_ref()).is_some_and(|(given, held)| given != *held) {
            return Err(Error::conflict(
                "external_id",
                format!("{first} names a member with another external_id."),
            ));
        }
        Ok(Some((member, file)))
    }
}
