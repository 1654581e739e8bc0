//! Vendors as the platform sees them: standing, billing and ceilings.

use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::access::scope::{PlatformScope, WriterScope};
use crate::base::ids::VendorId;
use crate::base::input::plain;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::input::{Email, in_range};
use crate::model::member::folded;
use crate::model::owner::{Owner, OwnerClaim};
use crate::model::vendor::{BillingStatus, Business, Ceilings, Countries, Suspension, Vendor, VendorStatus};
use crate::store::db::{Cursor, Page, Revision, Stored, retrying};
use crate::{Ctx, Error, Result};

const PAGE_SIZE: usize = 50;
/// Bounds what one search reads.
const PAGES_SEARCHED: usize = 10;
const HIGHEST_CEILING: u32 = 10_000_000;

pub struct VendorFile {
    pub vendor: Stored<Vendor>,
    pub owner: Option<Owner>,
}

pub(super) async fn read(ctx: &Ctx, id: VendorId) -> Result<Stored<Vendor>> {
    ctx.db().get(&Vendor::key(id)).await?.ok_or(Error::NotFound("vendor"))
}

pub async fn view_vendor(ctx: &Ctx, _: &PlatformScope, id: VendorId) -> Result<VendorFile> {
    let (vendor, owner) = futures::try_join!(read(ctx, id), Owner::of(ctx, id))?;
    Ok(VendorFile { vendor, owner })
}

pub struct VendorSearch {
    /// Part of a name or slug, or an owner's whole address.
    pub text: Option<String>,
    pub status: Option<VendorStatus>,
    pub only_flagged: bool,
}

/// In order of slug. A page of a search may be short, or empty, and still have a next one.
pub async fn list_vendors(
    ctx: &Ctx,
    _: &PlatformScope,
    search: &VendorSearch,
    mut cursor: Option<Cursor>,
) -> Result<Page<Vendor>> {
    let wanted = text::optional_line("q", search.text.as_deref(), 254)?.unwrap_or_default();
    let qualifies = |vendor: &Stored<Vendor>| {
        search.status.is_none_or(|status| vendor.status == status)
            && (vendor.disposable_email || !search.only_flagged)
    };
    if let Ok(email) = Email::parse(&wanted)
        && let Some(claim) = ctx.db().get(&OwnerClaim::key(email.as_str())).await?
    {
        let vendor = ctx.db().get(&Vendor::key(claim.vendor_id)).await?;
        return Ok(Page { items: vendor.into_iter().filter(qualifies).collect(), next_cursor: None });
    }

    let comparable = |text: &str| folded(&plain(text)).replace('\'', "");
    let wanted = comparable(&wanted);
    let is_named = |vendor: &Stored<Vendor>| {
        let names = [vendor.slug.as_str(), &vendor.trading_name, &vendor.legal_name];
        names.iter().any(|name| comparable(name).contains(&wanted))
    };
    let mut items = Vec::new();
    for _ in 0..PAGES_SEARCHED {
        let page = ctx.db().page(Vendor::all(), PAGE_SIZE, cursor.as_ref()).await?;
        items.extend(page.items.into_iter().filter(|vendor| qualifies(vendor) && is_named(vendor)));
        cursor = page.next_cursor;
        if cursor.is_none() || items.len() >= PAGE_SIZE {
            break;
        }
    }
    Ok(Page { items, next_cursor: cursor })
}

/// The vendors that have asked for higher ceilings, in order of slug.
pub async fn list_ceiling_requests(
    ctx: &Ctx,
    _: &PlatformScope,
    cursor: Option<&Cursor>,
) -> Result<Page<Vendor>> {
    ctx.db().page(Vendor::asking_for_more(), PAGE_SIZE, cursor).await
}

/// The owner has no password, and signs in by an emailed code.
pub async fn create_vendor(
    ctx: &Ctx,
    scope: &WriterScope,
    business: &Business,
    owner_email: &Email,
    owner_name: Option<&str>,
) -> Result<VendorFile> {
    let owner_name = text::optional_line("owner_name", owner_name, LONGEST_NAME)?;
    retrying(|| async {
        business.require_free_slug(ctx).await?;
        if ctx.db().get(&OwnerClaim::key(owner_email.as_str())).await?.is_some() {
            return Err(Error::conflict("owner_email", "This address already holds a vendor."));
        }
        let vendor = business.vendor(ctx).await?;
        let owner = Owner::new(vendor.vendor_id, owner_email.clone(), owner_name.clone(), ctx.now);
        let payload = json!({"slug": vendor.slug, "owner_id": owner.owner_id});
        let mut tx = scope.transaction(ctx, Some(vendor.vendor_id), "vendor.create", payload);
        vendor.create(&mut tx, &vendor.trading_name)?;
        owner.create(&mut tx);
        let mut vendor = Stored::new(Vendor::key(vendor.vendor_id), vendor);
        vendor.saved_as(tx.commit().await?);
        Ok(VendorFile { vendor, owner: Some(owner) })
    })
    .await
}

/// What is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = PlatformVendorChanges)]
pub struct VendorChanges {
    revision: Revision,
    /// TRIAL or ACTIVE.
    status: Option<VendorStatus>,
    #[schema(max_length = 40)]
    billing_plan: Option<String>,
    billing_status: Option<BillingStatus>,
    ceilings: Option<Ceilings>,
}

pub async fn update_vendor(
    ctx: &Ctx,
    scope: &WriterScope,
    id: VendorId,
    changes: &VendorChanges,
) -> Result<VendorFile> {
    changes.ceilings.as_ref().map(check_ceilings).transpose()?;
    change(ctx, scope, id, "vendor.update", |vendor| {
        vendor.require_revision(&changes.revision)?;
        if let Some(status) = changes.status.filter(|status| *status != vendor.status) {
            if [status, vendor.status].contains(&VendorStatus::Suspended) {
                return Err(Error::invalid("status", "Suspend or reactivate the vendor instead."));
            }
            vendor.status = status;
        }
        if let Some(plan) = &changes.billing_plan {
            vendor.billing_plan.clone_from(plan);
        }
        vendor.billing_status = changes.billing_status.unwrap_or(vendor.billing_status);
        if let Some(ceilings) = &changes.ceilings {
            if ceilings.allow_more_than(&vendor.ceilings, &vendor.country) {
                vendor.ceiling_request = None;
            }
            vendor.ceilings = ceilings.clone();
        }
        vendor.validate()?;
        Ok(json!({
            "status": vendor.status, "billing_plan": vendor.billing_plan,
            "billing_status": vendor.billing_status, "ceilings": vendor.ceilings,
        }))
    })
    .await
}

fn check_ceilings(ceilings: &Ceilings) -> Result<()> {
    in_range("ceilings.budgets.phone_messages", ceilings.budgets.phone_messages, 0..=HIGHEST_CEILING)?;
    in_range("ceilings.budgets.emails", ceilings.budgets.emails, 0..=HIGHEST_CEILING)?;
    match &ceilings.countries {
        Countries::Only(listed) if !(1..=250).contains(&listed.len()) => {
            Err(Error::invalid("ceilings.countries", "List 1 to 250 countries."))
        }
        _ => Ok(()),
    }
}

pub async fn suspend_vendor(
    ctx: &Ctx,
    scope: &WriterScope,
    id: VendorId,
    reason: Option<&str>,
) -> Result<VendorFile> {
    let reason = text::optional_line("reason", reason, 300)?;
    change(ctx, scope, id, "vendor.suspend", |vendor| {
        if vendor.status == VendorStatus::Suspended {
            return Err(Error::conflict("status", "This vendor is already suspended."));
        }
        vendor.suspension =
            Some(Suspension { reason: reason.clone(), since: ctx.now, earlier_status: vendor.status });
        vendor.status = VendorStatus::Suspended;
        Ok(json!({"reason": reason}))
    })
    .await
}

pub async fn reactivate_vendor(ctx: &Ctx, scope: &WriterScope, id: VendorId) -> Result<VendorFile> {
    change(ctx, scope, id, "vendor.reactivate", |vendor| {
        if vendor.status != VendorStatus::Suspended {
            return Err(Error::conflict("status", "This vendor is not suspended."));
        }
        vendor.status = vendor.suspension.take().map_or(VendorStatus::Active, |it| it.earlier_status);
        Ok(json!({"status": vendor.status}))
    })
    .await
}

/// `edit` returns the audit entry's payload.
async fn change(
    ctx: &Ctx,
    scope: &WriterScope,
    id: VendorId,
    action: &str,
    edit: impl Fn(&mut Stored<Vendor>) -> Result<Value>,
) -> Result<VendorFile> {
    retrying(|| async {
        let mut file = view_vendor(ctx, scope, id).await?;
        let mut tx = scope.transaction(ctx, Some(id), action, edit(&mut file.vendor)?);
        tx.save(&file.vendor);
        file.vendor.saved_as(tx.commit().await?);
        Ok(file)
    })
    .await
}
