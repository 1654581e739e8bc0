//! A vendor's branches and staff, read whole. Rules that span them (one branch stays active; enabled staff
//! work at an active one) hold under a race because every change also writes the one [`Roster`] item.

use serde::{Deserialize, Serialize};

use super::commit_with;
use crate::db::{Item, Key, Query, Stored, Table, Transaction};
use crate::ids::{BranchId, StaffId};
use crate::session::AdminScope;
use crate::staff::Staff;
use crate::vendor::{self, Branch};
use crate::{Ctx, Error, Result};

pub(super) const MOST_BRANCHES: usize = 200;
pub(super) const MOST_STAFF: usize = 1000;

#[derive(Default, Serialize, Deserialize)]
struct Roster {}

impl Item for Roster {
    const KIND: &'static str = "roster";
}

pub(super) struct Team {
    roster: Stored<Roster>,
    pub branches: Vec<Stored<Branch>>,
    pub staff: Vec<Stored<Staff>>,
}

impl Team {
    pub async fn read(ctx: &Ctx, scope: &AdminScope) -> Result<Self> {
        // The roster is read first, so that any change the lists miss has moved it on.
        let key = Key::new(Table::Data, vendor::partition(scope.vendor.vendor_id), "ROSTER");
        let roster = ctx.db().get_or_default(&key).await?;
        let (branches, staff) = futures::try_join!(branches(ctx, scope), staff(ctx, scope))?;
        Ok(Self { roster, branches, staff })
    }

    pub fn branch(&self, id: BranchId) -> Option<&Stored<Branch>> {
        self.branches.iter().find(|branch| branch.branch_id == id)
    }

    pub fn person(&self, id: StaffId) -> Result<Stored<Staff>> {
        self.staff.iter().find(|staff| staff.staff_id == id).cloned().ok_or(Error::NotFound("staff member"))
    }

    pub async fn commit_with<T: Item>(&self, mut tx: Transaction<'_>, item: &mut Stored<T>) -> Result<()> {
        tx.save(&self.roster);
        commit_with(tx, item).await
    }
}

/// Oldest first.
pub(super) async fn branches(ctx: &Ctx, scope: &AdminScope) -> Result<Vec<Stored<Branch>>> {
    let mut branches = whole::<Branch>(ctx, scope, "BRANCH#", MOST_BRANCHES).await?;
    branches.sort_by_key(|branch| branch.created_at);
    Ok(branches)
}

/// In order of name.
pub(super) async fn staff(ctx: &Ctx, scope: &AdminScope) -> Result<Vec<Stored<Staff>>> {
    let mut staff = whole::<Staff>(ctx, scope, "STAFF#", MOST_STAFF).await?;
    staff.sort_by_cached_key(|staff| staff.name.to_lowercase());
    Ok(staff)
}

async fn whole<T: Item>(ctx: &Ctx, scope: &AdminScope, prefix: &str, most: usize) -> Result<Vec<Stored<T>>> {
    let query = Query::partition(Table::Data, vendor::partition(scope.vendor.vendor_id), prefix);
    Ok(ctx.db().page(query, most, None).await?.items)
}
