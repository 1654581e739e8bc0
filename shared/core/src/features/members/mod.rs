//! A vendor's members, as its console sees them.

mod corrections;
mod edit;
mod email_block;
mod identity;
mod search;

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

pub(crate) use corrections::origin_of;
pub use corrections::{Reversal, undo};
pub use edit::{
    ContactEdit, Detachment, MemberEdit, NewMember, change_contact, create, detach_phone, edit, end_sessions,
    revoke_passes,
};
pub(crate) use edit::{audited, open_as_seen, save_edited};
pub use email_block::{EmailBlock, email_block, unblock_email};
pub use identity::{ConsentHistory, PhoneConfirmation, confirm_phone, consent_history};
pub use search::{Members, find};

use crate::access::scope::AdminScope;
use crate::access::session::Session;
use crate::base::cards::{CardSummary, RewardView};
use crate::base::ids::{BranchId, MemberId};
use crate::features::profile::MemberView;
use crate::features::sessions::{self, SessionView};
use crate::model::cards::Card;
use crate::model::member::{Folder, Member};
use crate::model::pass::HeldPass;
use crate::store::db::{Cursor, Revision, Stored, revision_of};
use crate::store::paging::Paging;
use crate::{Ctx, Error, Result, Timestamp};

#[derive(Serialize, ToSchema)]
pub struct MemberRecord {
    /// It also moves on when the member signs in or is stamped.
    pub revision: Revision,
    #[serde(flatten)]
    pub member: MemberView,
    /// Where they joined, if that is known.
    #[schema(required)]
    pub branch_id: Option<BranchId>,
    pub disposable_email: bool,
    #[schema(required)]
    pub card: Option<CardSummary>,
    #[schema(required)]
    pub card_expires_at: Option<Timestamp>,
    /// Held for later. A full card is not among them.
    pub rewards: Vec<RewardView>,
    #[schema(required)]
    pub last_stamp_at: Option<Timestamp>,
    /// Set while a code to their phone opens only the card, because the number may have passed to someone else.
    #[schema(required)]
    pub card_only_since: Option<Timestamp>,
    /// Their passes in Apple Wallet and Google Wallet.
    pub passes: Vec<HeldPass>,
    pub has_printed_card: bool,
}

fn record(ctx: &Ctx, scope: &AdminScope, member: &Stored<Member>) -> Result<MemberRecord> {
    let loyalty = member.loyalty_at(&scope.vendor, ctx.now)?;
    Ok(MemberRecord {
        revision: revision_of(member)?,
        member: MemberView::from(&**member),
        branch_id: member.branch_id,
        disposable_email: member.disposable_email,
        card: loyalty.card.as_ref().map(Card::summary),
        card_expires_at: loyalty.card_expires_at(&scope.vendor)?,
        rewards: loyalty.reward_views(),
        last_stamp_at: member.loyalty.last_stamp_at,
        card_only_since: member.card_only_since(),
        passes: member.passes.clone(),
        has_printed_card: !member.printed_cards.is_empty(),
    })
}

pub(crate) async fn open(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<Stored<Member>> {
    read(ctx, scope, [id]).await?.remove(&id).ok_or(Error::NotFound("member"))
}

/// Those of `ids` who exist and have not been erased.
async fn read(
    ctx: &Ctx,
    scope: &AdminScope,
    ids: impl IntoIterator<Item = MemberId>,
) -> Result<HashMap<MemberId, Stored<Member>>> {
    let keys: HashMap<_, _> =
        ids.into_iter().map(|id| (id, Member::key(scope.vendor.vendor_id, id))).collect();
    let mut found = ctx.db().read(keys.values().map(|key| key.raw()).collect()).await?;
    let mut members = HashMap::new();
    for (id, key) in keys {
        members
            .extend(found.take(&key)?.filter(|member| member.erased_at.is_none()).map(|member| (id, member)));
    }
    Ok(members)
}

pub async fn view(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<MemberRecord> {
    record(ctx, scope, &open(ctx, scope, id).await?)
}

#[derive(Serialize, ToSchema)]
pub struct MemberSessions {
    pub sessions: Vec<SessionView>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn sessions(
    ctx: &Ctx,
    scope: &AdminScope,
    id: MemberId,
    paging: &Paging,
) -> Result<MemberSessions> {
    let member = open(ctx, scope, id).await?;
    let page = paging.page(ctx, Session::of_member(Folder::of(&member))).await?;
    let sessions = sessions::live_sessions(ctx, &member, &page.items, None);
    Ok(MemberSessions { sessions, next_cursor: page.next_cursor })
}
