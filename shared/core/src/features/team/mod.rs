//! A vendor's branches and staff, read whole. Rules that span them (one branch stays active; enabled staff
//! work at an active one) hold under a race because every change also writes the one [`Roster`] item.

pub mod branches;
pub mod devices;
mod login;
mod pins;
pub mod staff;

use serde::{Deserialize, Serialize};

pub use login::{StaffSignedIn, login};

use crate::access::scope::AdminScope;
use crate::base::ids::{BranchId, StaffId};
use crate::base::tables::Table;
use crate::model::staff::Staff;
use crate::model::vendor::Branch;
use crate::store::db::{Item, Key, Query, Stored, Transaction, commit_with};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result};

const MOST_BRANCHES: usize = Branch::MOST;
const MOST_STAFF: usize = 1000;

#[derive(Default, Serialize, Deserialize)]
struct Roster {}

impl Item for Roster {
    const KIND: &'static str = "roster";
}

struct Team {
    roster: Stored<Roster>,
    pub branches: Vec<Stored<Branch>>,
    pub staff: Vec<Stored<Staff>>,
}

impl Team {
    pub async fn read(ctx: &Ctx, scope: &AdminScope) -> Result<Self> {
        // The roster is read first, so that any change the lists miss has moved it on.
        let key = Key::new(Table::Data, vendor_partition(scope.vendor.vendor_id), "ROSTER");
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
async fn branches(ctx: &Ctx, scope: &AdminScope) -> Result<Vec<Stored<Branch>>> {
    let mut branches = whole::<Branch>(ctx, scope, "BRANCH#", MOST_BRANCHES).await?;
    branches.sort_by_key(|branch| branch.created_at);
    Ok(branches)
}

/// In order of name.
async fn staff(ctx: &Ctx, scope: &AdminScope) -> Result<Vec<Stored<Staff>>> {
    let mut staff = whole::<Staff>(ctx, scope, "STAFF#", MOST_STAFF).await?;
    staff.sort_by_cached_key(|staff| staff.name.to_lowercase());
    Ok(staff)
}

async fn whole<T: Item>(ctx: &Ctx, scope: &AdminScope, prefix: &str, most: usize) -> Result<Vec<Stored<T>>> {
    let query = Query::partition(Table::Data, vendor_partition(scope.vendor.vendor_id), prefix);
    Ok(ctx.db().page(query, most, None).await?.items)
}
