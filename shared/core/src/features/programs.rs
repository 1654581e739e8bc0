//! Versions of the stamp card's terms. New cards begin on the active one.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::AdminScope;
use crate::features::settings::{self, VendorSettings};
use crate::model::vendor::{Program, ProgramTerms};
use crate::store::db::{Cursor, Revision, Stored};
use crate::store::paging::Paging;
use crate::{Ctx, Error, Result};

#[derive(Serialize, ToSchema)]
pub struct Programs {
    /// Newest first.
    pub programs: Vec<Program>,
    #[schema(required)]
    pub active_version: Option<u32>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn list(ctx: &Ctx, scope: &AdminScope, paging: &Paging) -> Result<Programs> {
    let page = paging.page(ctx, Program::of(scope.vendor.vendor_id)).await?;
    Ok(Programs {
        programs: page.items.into_iter().map(Stored::into_inner).collect(),
        active_version: scope.vendor.program.as_ref().map(|program| program.version),
        next_cursor: page.next_cursor,
    })
}

#[derive(Deserialize, ToSchema)]
pub struct NewProgram {
    /// The vendor's.
    pub revision: Revision,
    pub program: ProgramTerms,
}

pub async fn create(ctx: &Ctx, scope: &AdminScope, new: &NewProgram) -> Result<VendorSettings> {
    let mut vendor = settings::draft(scope, &new.revision)?;
    let latest = ctx.db().page(Program::of(vendor.vendor_id), 1, None).await?;
    let version = latest.items.first().map_or(1, |latest| latest.version + 1);
    let program = Program::new(version, &new.program).map_err(settings::in_section("program"))?;

    let mut tx = scope.transaction(ctx, "program.create", json!(program));
    tx.create(&Program::key(vendor.vendor_id, version), &program);
    vendor.program = Some(program);
    settings::save(ctx, tx, vendor).await
}

#[derive(Deserialize, ToSchema)]
pub struct ProgramChoice {
    /// The vendor's.
    pub revision: Revision,
    /// Null switches the card off. Members keep their stamps for when it is on again.
    // Naming the reader makes the field required, so that forgetting it switches nothing off.
    #[serde(deserialize_with = "Option::deserialize")]
    #[schema(required)]
    pub version: Option<u32>,
}

pub async fn activate(ctx: &Ctx, scope: &AdminScope, choice: &ProgramChoice) -> Result<VendorSettings> {
    let mut vendor = settings::draft(scope, &choice.revision)?;
    vendor.program = None;
    if let Some(version) = choice.version {
        let program = ctx.db().get(&Program::key(vendor.vendor_id, version)).await?;
        let program = program.ok_or_else(|| Error::invalid("version", "There is no such version."))?;
        vendor.program = Some(program.into_inner());
    }
    let tx = scope.transaction(ctx, "program.activate", json!({"version": choice.version}));
    settings::save(ctx, tx, vendor).await
}
