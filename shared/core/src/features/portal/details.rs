//! What a vendor notes about a client beyond the member's item, which every stamp rewrites.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::at_most;
use crate::access::scope::{AdminScope, VendorActor};
use crate::base::ids::{MemberId, VendorId};
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::tables::Table;
use crate::model::member::Folder;
use crate::store::db::{Item, Key, Revision, Stored, Transaction, commit_with, retrying};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result};

const LARGEST_HOUSEHOLD: usize = 20;
const MOST_FIELDS: usize = 30;

/// The member sees all of this.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ClientDetails {
    /// On as many lines as it needs.
    #[schema(required)]
    pub address: Option<String>,
    /// The names of the others in the household.
    pub household: Vec<String>,
    /// The vendor's own, such as vehicles. A label may repeat.
    pub fields: Vec<ClientField>,
}

impl ClientDetails {
    /// Adds what `other` says and this does not.
    pub(crate) fn complete_from(&mut self, other: Self) {
        fn unite<T: PartialEq>(own: &mut Vec<T>, mut other: Vec<T>) {
            other.retain(|it| !own.contains(it));
            own.extend(other);
        }
        self.address = self.address.take().or(other.address);
        unite(&mut self.household, other.household);
        unite(&mut self.fields, other.fields);
    }

    pub(super) fn require_within_limits(&self) -> Result<()> {
        at_most("household", &self.household, LARGEST_HOUSEHOLD)?;
        at_most("fields", &self.fields, MOST_FIELDS)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ClientField {
    pub label: String,
    pub value: String,
}

/// What is left out stays as it is. Empty text, or an empty list, removes.
#[derive(Default, Deserialize, ToSchema)]
pub struct DetailsChange {
    pub address: Option<String>,
    pub household: Option<Vec<String>>,
    pub fields: Option<Vec<ClientField>>,
}

impl DetailsChange {
    pub(crate) fn apply(&self, details: &mut ClientDetails) -> Result<()> {
        if let Some(address) = &self.address {
            details.address = Some(text::paragraphs("address", address, 300)?).filter(|it| !it.is_empty());
        }
        if let Some(names) = &self.household {
            at_most("household", names, LARGEST_HOUSEHOLD)?;
            let names = names.iter().map(|name| text::line("household", name, LONGEST_NAME));
            details.household = names.collect::<Result<_>>()?;
        }
        if let Some(fields) = &self.fields {
            at_most("fields", fields, MOST_FIELDS)?;
            let tidy = |(place, field): (usize, &ClientField)| {
                Ok(ClientField {
                    label: text::line(&format!("fields.[{place}].label"), &field.label, 40)?,
                    value: text::line(&format!("fields.[{place}].value"), &field.value, 200)?,
                })
            };
            details.fields = fields.iter().enumerate().map(tidy).collect::<Result<_>>()?;
        }
        Ok(())
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct ClientFile {
    /// What the vendor's own system calls the member. An [`ExternalClaim`] leads back from it.
    pub external_id: Option<String>,
    pub details: ClientDetails,
}

impl Item for ClientFile {
    const KIND: &'static str = "client_file";
}

impl ClientFile {
    pub fn key(folder: Folder) -> Key<Self> {
        folder.key("CLIENT_FILE")
    }

    pub async fn of(ctx: &Ctx, folder: Folder) -> Result<Stored<Self>> {
        ctx.db().get_or_default(&Self::key(folder)).await
    }

    /// If another member holds `new`, `tx` fails as a stale [`ExternalClaim`].
    pub fn set_external_id(&mut self, tx: &mut Transaction, folder: Folder, new: Option<String>) {
        if self.external_id == new {
            return;
        }
        if let Some(old) = &self.external_id {
            tx.discard(&ExternalClaim::key(folder.vendor_id, old));
        }
        if let Some(new) = &new {
            tx.create(
                &ExternalClaim::key(folder.vendor_id, new),
                &ExternalClaim { member_id: folder.member_id },
            );
        }
        self.external_id = new;
    }

    /// Part of the erasure itself, so that the external id is free at once.
    pub async fn erase(ctx: &Ctx, tx: &mut Transaction<'_>, folder: Folder) -> Result<()> {
        if let Some(mut file) = ctx.db().get(&Self::key(folder)).await? {
            file.set_external_id(tx, folder, None);
            tx.delete(&file);
        }
        Ok(())
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ExternalClaim {
    pub member_id: MemberId,
}

impl Item for ExternalClaim {
    const KIND: &'static str = "external_claim";
}

impl ExternalClaim {
    pub fn key(vendor: VendorId, external_id: &str) -> Key<Self> {
        Key::new(Table::Data, format!("{}#EXTERNAL#{external_id}", vendor_partition(vendor)), "CLAIM")
    }
}

pub(crate) fn external_id(typed: Option<&str>) -> Result<Option<String>> {
    text::optional_line("external_id", typed, 200)
}

#[derive(Serialize, ToSchema)]
pub struct DetailsRecord {
    /// `null` until details are first saved.
    #[schema(required)]
    pub revision: Option<Revision>,
    #[schema(required)]
    pub external_id: Option<String>,
    #[serde(flatten)]
    pub details: ClientDetails,
}

impl From<Stored<ClientFile>> for DetailsRecord {
    fn from(file: Stored<ClientFile>) -> Self {
        let revision = file.revision().cloned();
        let ClientFile { external_id, details } = file.into_inner();
        Self { revision, external_id, details }
    }
}

#[derive(Deserialize, ToSchema)]
pub struct DetailsEdit {
    pub revision: Option<Revision>,
    /// Empty removes it.
    pub external_id: Option<String>,
    #[serde(flatten)]
    pub change: DetailsChange,
}

pub async fn view(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<DetailsRecord> {
    let folder = VendorActor::of(scope).folder(id);
    Ok(folder.member_with(ctx, &ClientFile::key(folder)).await?.1.into())
}

pub async fn edit(ctx: &Ctx, scope: &AdminScope, id: MemberId, edit: &DetailsEdit) -> Result<DetailsRecord> {
    let caller = VendorActor::of(scope);
    let folder = caller.folder(id);
    retrying(|| async {
        let (mut member, mut file) = folder.member_with(ctx, &ClientFile::key(folder)).await?;
        if file.revision() != edit.revision.as_ref() {
            return Err(Error::conflict(
                "revision",
                "These details were changed meanwhile. Load them again.",
            ));
        }
        edit.change.apply(&mut file.details)?;
        let mut tx = caller.transaction(ctx, &mut member, "member.edit_details", json!({}))?;
        let new_id = external_id(edit.external_id.as_deref())?;
        if edit.external_id.is_some() && new_id != file.external_id {
            // It decides whose account another system's appointments and points arrive in.
            scope.require_owner()?;
            scope.forbid_impersonation()?;
            file.set_external_id(&mut tx, folder, new_id);
        }
        match commit_with(tx, &mut file).await {
            Err(Error::Stale(ExternalClaim::KIND)) => {
                Err(Error::conflict("external_id", "Another member has this external id."))
            }
            outcome => outcome.map(|()| file.into()),
        }
    })
    .await
}
