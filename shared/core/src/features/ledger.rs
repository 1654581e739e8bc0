use std::net::IpAddr;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::access::scope::AdminScope;
use crate::base::calendar::DayRange;
use crate::base::ids::{BranchId, CardId, MemberId, StaffId};
use crate::features::members;
use crate::model::cards::{EntryType, Flag, Identification, LedgerEntry, RewardMention, Undone};
use crate::model::member::Member;
use crate::store::db::{Cursor, Page};
use crate::store::paging::Paging;
use crate::{Ctx, Result, Timestamp};

#[derive(Serialize, ToSchema)]
pub struct Ledger {
    /// Newest first.
    pub entries: Vec<LedgerRecord>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

#[derive(Serialize, ToSchema)]
pub struct LedgerRecord {
    pub member_id: MemberId,
    /// With `member_id`, it names the entry.
    pub sequence: u32,
    /// As it is now.
    #[schema(required)]
    pub member_name: Option<String>,
    pub member_erased: bool,
    /// The member that `member_id` has since been merged into. Such an entry cannot be undone.
    #[schema(required)]
    pub merged_into: Option<MemberId>,
    #[serde(rename = "type")]
    pub entry_type: EntryType,
    pub at: Timestamp,
    /// Of a scan that was made without a connection: when it arrived. `at` is when it was scanned.
    #[schema(required)]
    pub received_at: Option<Timestamp>,
    pub stamps: i32,
    pub card_id: CardId,
    pub program_version: u32,
    pub identified_by: Identification,
    #[schema(required)]
    pub branch_id: Option<BranchId>,
    #[schema(required)]
    pub staff_id: Option<StaffId>,
    /// As it was then.
    #[schema(required)]
    pub staff_name: Option<String>,
    /// The address of the staff member's device.
    #[schema(value_type = Option<String>, required)]
    pub ip: Option<IpAddr>,
    /// What the staff member's device calls itself.
    #[schema(required)]
    pub device_fingerprint: Option<String>,
    /// The `jti` of the token that was spent on this entry.
    #[schema(required)]
    pub token_id: Option<Uuid>,
    pub flags: Vec<Flag>,
    /// Stamps that span cards take an entry for each. All but the first give the first's `sequence`.
    #[schema(required)]
    pub continues: Option<u32>,
    pub rewards_added: Vec<RewardMention>,
    pub rewards_removed: Vec<RewardMention>,
    /// What a redemption handed over.
    #[schema(required)]
    pub redeemed: Option<RewardMention>,
    #[schema(required)]
    pub undoes: Option<Undone>,
    /// An admin's, for an undo.
    #[schema(required)]
    pub reason: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct LedgerFilter {
    #[param(value_type = Option<String>, format = Uuid)]
    branch_id: Option<BranchId>,
    #[param(value_type = Option<String>, format = Uuid)]
    staff_id: Option<StaffId>,
    /// Only entries that have a flag.
    flagged: Option<bool>,
}

pub async fn ledger(
    ctx: &Ctx,
    scope: &AdminScope,
    range: DayRange,
    filter: &LedgerFilter,
    paging: &Paging,
) -> Result<Ledger> {
    let (first, last) = range.positions(&scope.vendor.time_zone)?;
    let list = if filter.flagged == Some(true) { LedgerEntry::flagged_at } else { LedgerEntry::of_vendor };
    let is_wanted = |entry: &LedgerEntry| {
        filter.branch_id.is_none_or(|id| entry.branch_id == Some(id))
            && filter.staff_id.is_none_or(|id| entry.staff_id == Some(id))
    };
    let page = paging.sift(ctx, || list(scope.vendor.vendor_id).between(&first, &last), is_wanted).await?;
    with_names(ctx, scope, page).await
}

pub async fn history(ctx: &Ctx, scope: &AdminScope, id: MemberId, paging: &Paging) -> Result<Ledger> {
    let member = members::open(ctx, scope, id).await?;
    let page = member.paged(ctx, paging, |id| LedgerEntry::of_member(member.vendor_id, id)).await?;
    with_names(ctx, scope, page).await
}

pub(crate) async fn with_names(ctx: &Ctx, scope: &AdminScope, page: Page<LedgerEntry>) -> Result<Ledger> {
    let ids: Vec<_> = page.items.iter().map(|entry| entry.member_id).collect();
    let members = Member::survivors(ctx, scope.vendor.vendor_id, ids).await?;
    let entries = page.items.into_iter().map(|entry| {
        let (member, entry) = (members.get(&entry.member_id), entry.into_inner());
        LedgerRecord {
            member_id: entry.member_id,
            sequence: entry.sequence,
            member_name: member.and_then(|member| member.name.clone()),
            member_erased: member.is_none(),
            merged_into: member.map(|member| member.member_id).filter(|id| *id != entry.member_id),
            entry_type: entry.entry_type,
            at: entry.at,
            received_at: entry.received_at,
            stamps: entry.stamps,
            card_id: entry.card_id,
            program_version: entry.program_version,
            identified_by: entry.identified_by,
            branch_id: entry.branch_id,
            staff_id: entry.staff_id,
            staff_name: entry.staff_name,
            ip: entry.ip,
            device_fingerprint: entry.device_fingerprint,
            token_id: entry.jti,
            flags: entry.flags,
            continues: entry.continues,
            rewards_added: entry.rewards_added,
            rewards_removed: entry.rewards_removed,
            redeemed: entry.redeemed.map(|reward| reward.mention()),
            undoes: entry.undoes,
            reason: entry.reason,
        }
    });
    Ok(Ledger { entries: entries.collect(), next_cursor: page.next_cursor })
}
