//! A vendor's places. One is never deleted, since the ledger and members refer to it.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{MOST_BRANCHES, Team, branches};
use crate::access::scope::AdminScope;
use crate::base::ids::BranchId;
use crate::base::input::plain;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::features::passes;
use crate::model::staff::StaffStatus;
use crate::model::vendor::{Branch, Coordinates};
use crate::store::db::{Revision, Stored, retrying, revision_of};
use crate::{Ctx, Error, Result, Timestamp};

#[derive(Serialize, ToSchema)]
pub struct BranchRecord {
    pub branch_id: BranchId,
    pub revision: Revision,
    pub name: String,
    #[schema(required)]
    pub address_text: Option<String>,
    /// Latitude and longitude.
    #[schema(required)]
    pub coordinates: Option<String>,
    pub active: bool,
    pub created_at: Timestamp,
}

fn record(branch: &Stored<Branch>) -> Result<BranchRecord> {
    let Branch { branch_id, name, address_text, coordinates, active, created_at } = Branch::clone(branch);
    let coordinates = coordinates.map(|it| it.to_string());
    Ok(BranchRecord {
        branch_id,
        revision: revision_of(branch)?,
        name,
        address_text,
        coordinates,
        active,
        created_at,
    })
}

pub async fn list(ctx: &Ctx, scope: &AdminScope) -> Result<Vec<BranchRecord>> {
    branches(ctx, scope).await?.iter().map(record).collect()
}

#[derive(Deserialize, ToSchema)]
pub struct NewBranch {
    pub name: String,
    /// The postal address, on one line or several.
    #[schema(max_length = 300)]
    pub address_text: Option<String>,
    /// Latitude and longitude, such as `-26.2041, 28.0473`. Apple Wallet brings the pass up near there.
    pub coordinates: Option<String>,
}

pub async fn create(ctx: &Ctx, scope: &AdminScope, new: &NewBranch) -> Result<BranchRecord> {
    retrying(|| async {
        let (team, branch_id) = (Team::read(ctx, scope).await?, BranchId::random());
        if team.branches.len() >= MOST_BRANCHES {
            return Err(Error::conflict("name", format!("A business has at most {MOST_BRANCHES} branches.")));
        }
        let name = unused_name(&team, branch_id, &new.name)?;
        let address_text = address(new.address_text.as_deref().unwrap_or_default())?;
        let coordinates = Coordinates::parse(new.coordinates.as_deref().unwrap_or_default())?;
        let mut tx = scope.transaction(ctx, "branch.create", json!({"branch_id": branch_id, "name": name}));
        if coordinates.is_some() {
            passes::restyle(ctx, &mut tx, &scope.vendor);
        }
        let branch = Branch { branch_id, name, address_text, coordinates, active: true, created_at: ctx.now };
        let mut branch = Stored::new(Branch::key(scope.vendor.vendor_id, branch_id), branch);
        team.commit_with(tx, &mut branch).await?;
        record(&branch)
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct BranchEdit {
    pub revision: Revision,
    pub name: String,
    /// Left out, it stays as it is. Empty removes it.
    #[schema(max_length = 300)]
    pub address_text: Option<String>,
    /// Latitude and longitude. Left out, they stay as they are. Empty removes them.
    pub coordinates: Option<String>,
    pub active: bool,
}

pub async fn edit(ctx: &Ctx, scope: &AdminScope, id: BranchId, edit: &BranchEdit) -> Result<BranchRecord> {
    retrying(|| async {
        let team = Team::read(ctx, scope).await?;
        let mut branch = team.branch(id).cloned().ok_or(Error::NotFound("branch"))?;
        branch.require_revision(&edit.revision)?;
        if !edit.active {
            require_dispensable(&team, id)?;
        }
        let place = branch.place();
        (branch.name, branch.active) = (unused_name(&team, id, &edit.name)?, edit.active);
        if let Some(typed) = &edit.address_text {
            branch.address_text = address(typed)?;
        }
        if let Some(typed) = &edit.coordinates {
            branch.coordinates = Coordinates::parse(typed)?;
        }
        let payload = json!({"branch_id": id, "name": branch.name, "active": branch.active});
        let mut tx = scope.transaction(ctx, "branch.edit", payload);
        if branch.place() != place {
            passes::restyle(ctx, &mut tx, &scope.vendor);
        }
        team.commit_with(tx, &mut branch).await?;
        record(&branch)
    })
    .await
}

fn address(typed: &str) -> Result<Option<String>> {
    Ok(Some(text::paragraphs("address_text", typed, 300)?).filter(|address| !address.is_empty()))
}

fn unused_name(team: &Team, id: BranchId, typed: &str) -> Result<String> {
    let name = text::line("name", typed, LONGEST_NAME)?;
    let mut others = team.branches.iter().filter(|other| other.branch_id != id);
    if others.any(|other| plain(&other.name).to_lowercase() == plain(&name).to_lowercase()) {
        return Err(Error::conflict("name", "Another branch has this name."));
    }
    Ok(name)
}

fn require_dispensable(team: &Team, id: BranchId) -> Result<()> {
    if !team.branches.iter().any(|other| other.active && other.branch_id != id) {
        return Err(Error::conflict("active", "This is the last active branch, so it must stay active."));
    }
    if team.staff.iter().any(|staff| staff.branch_id == id && staff.status == StaffStatus::Enabled) {
        return Err(Error::conflict("active", "Move or disable this branch's staff first."));
    }
    Ok(())
}
