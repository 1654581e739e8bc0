//! Which parts of the portal a vendor uses, and how its clients can pay.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::at_most;
use crate::access::scope::{AdminScope, OwnerScope};
use crate::base::ids::{PaymentMethodId, VendorId};
use crate::base::input::text;
use crate::base::tables::Table;
use crate::model::vendor::{PortalParts, Vendor, web_address};
use crate::store::db::{Item, Key, Revision, Stored, Transaction, commit_with, revision_of};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result};

#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PaymentMethod {
    /// Leave it out for a new method.
    #[serde(default = "PaymentMethodId::random")]
    pub method_id: PaymentMethodId,
    pub label: String,
    /// Plain text, such as an account number.
    #[serde(default)]
    pub details: String,
    /// A page to pay on.
    pub url: Option<String>,
}

/// Apart from the vendor's item, which every request reads.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct PaymentMethods {
    pub methods: Vec<PaymentMethod>,
}

impl Item for PaymentMethods {
    const KIND: &'static str = "payment_methods";
}

impl PaymentMethods {
    fn key(vendor: VendorId) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), "PAYMENT_METHODS")
    }

    pub async fn of(ctx: &Ctx, vendor: VendorId) -> Result<Vec<PaymentMethod>> {
        Ok(ctx.db().get_or_default(&Self::key(vendor)).await?.into_inner().methods)
    }

    pub fn replace(
        tx: &mut Transaction,
        vendor: VendorId,
        typed: &[PaymentMethod],
    ) -> Result<Vec<PaymentMethod>> {
        at_most("payment_methods", typed, 10)?;
        let mut methods: Vec<PaymentMethod> = Vec::new();
        for (place, method) in typed.iter().enumerate() {
            let field = |name| format!("payment_methods.[{place}].{name}");
            if methods.iter().any(|earlier| earlier.method_id == method.method_id) {
                return Err(Error::invalid(&field("method_id"), "Two methods have this id."));
            }
            methods.push(PaymentMethod {
                method_id: method.method_id,
                label: text::line(&field("label"), &method.label, 60)?,
                details: text::paragraphs(&field("details"), &method.details, 500)?,
                url: web_address(&field("url"), method.url.as_deref())?,
            });
        }
        tx.overwrite(&Self::key(vendor), &Self { methods: methods.clone() });
        Ok(methods)
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct PortalSettings {
    /// The vendor's.
    pub revision: Revision,
    pub portal: PortalParts,
    pub payment_methods: Vec<PaymentMethod>,
}

pub async fn view(ctx: &Ctx, scope: &AdminScope) -> Result<PortalSettings> {
    settings(&scope.vendor, PaymentMethods::of(ctx, scope.vendor.vendor_id).await?)
}

/// The owner's alone, since it says where clients send their money.
pub async fn edit(ctx: &Ctx, scope: &OwnerScope, edit: PortalSettings) -> Result<PortalSettings> {
    scope.vendor.require_revision(&edit.revision)?;
    let mut vendor = Stored::clone(&scope.vendor);
    vendor.portal = edit.portal;
    vendor.validate()?;
    let facts = json!({"portal": vendor.portal, "payment_methods": edit.payment_methods.len()});
    let mut tx = scope.transaction(ctx, "portal.edit", facts);
    let methods = PaymentMethods::replace(&mut tx, vendor.vendor_id, &edit.payment_methods)?;
    if vendor.portal.booking_url != scope.vendor.portal.booking_url
        || methods != PaymentMethods::of(ctx, vendor.vendor_id).await?
    {
        scope.forbid_impersonation()?;
    }
    commit_with(tx, &mut vendor).await?;
    settings(&vendor, methods)
}

fn settings(vendor: &Stored<Vendor>, payment_methods: Vec<PaymentMethod>) -> Result<PortalSettings> {
    Ok(PortalSettings { revision: revision_of(vendor)?, portal: vendor.portal.clone(), payment_methods })
}
