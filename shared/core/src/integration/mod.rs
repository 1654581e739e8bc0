//! What a vendor's own systems do with an API key. Writes follow the console's rules and are audited alike.

mod attempt;
pub mod keys;
mod members;
mod reference;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

pub(crate) use attempt::Attempt;
pub use keys::{ApiScope, Permission};
pub use members::{MemberUpsert, UpsertedMember, upsert_member};
pub use reference::MemberReference;

use crate::account::MemberView;
use crate::db::retrying;
use crate::ids::MemberId;
use crate::input::text;
use crate::loyalty::{self, CardSummary, IdempotencyKey, RewardView, Stamped};
use crate::portal::Dashboard;
use crate::portal::appointments::{AppointmentRecord, AppointmentView, Booking, Slot};
use crate::portal::details::DetailsRecord;
use crate::portal::points::{self, PointsChange, PointsPosted, PointsSummary};
use crate::{Ctx, Result, Timestamp, webhooks};

#[derive(Deserialize, ToSchema)]
pub struct AppointmentUpsert {
    pub member: MemberReference,
    /// Your system's id for the appointment.
    pub external_id: String,
    pub appointment: Booking,
}

pub async fn upsert_appointment(
    ctx: &Ctx,
    scope: &ApiScope,
    upsert: &AppointmentUpsert,
) -> Result<AppointmentRecord> {
    let clerk = scope.clerk(Permission::Appointments)?;
    let external_id = text::line("external_id", &upsert.external_id, 200)?;
    retrying(|| async {
        let slot = Slot::by_external_id(ctx, clerk.vendor.vendor_id, external_id.clone());
        let ((member, _), slot) = futures::try_join!(upsert.member.require(ctx, clerk), slot)?;
        slot.book(ctx, clerk, member, &upsert.appointment).await
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct PointsRequest {
    pub member: MemberReference,
    /// Above zero to credit, below zero to debit.
    pub points: i64,
    /// The member sees it.
    pub reason: String,
}

pub async fn post_points(
    ctx: &Ctx,
    scope: &ApiScope,
    request: &PointsRequest,
    key: &IdempotencyKey,
) -> Result<PointsPosted> {
    let clerk = scope.clerk(Permission::Points)?;
    let change = PointsChange { points: request.points, reason: request.reason.clone() };
    retrying(|| async {
        let (member, _) = request.member.require(ctx, clerk).await?;
        points::post_to(ctx, clerk, member, &change, Some(key)).await
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct StampRequest {
    pub member: MemberReference,
    /// 1 by default, and at most the vendor's `stamps_per_visit`.
    pub stamps: Option<u32>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct StampPosted {
    pub member_id: MemberId,
    pub card: CardSummary,
    /// Held for later.
    pub rewards: Vec<RewardView>,
}

pub async fn post_stamp(
    ctx: &Ctx,
    scope: &ApiScope,
    request: &StampRequest,
    key: &IdempotencyKey,
) -> Result<StampPosted> {
    let clerk = scope.clerk(Permission::Stamps)?;
    retrying(|| async {
        let (mut member, _) = request.member.require(ctx, clerk).await?;
        let (member_id, stamps) = (member.member_id, request.stamps.unwrap_or(1));
        let asked = [member_id.0.as_bytes(), &stamps.to_be_bytes()[..]];
        let attempt = Attempt::<StampPosted>::begin(ctx, clerk, Some(key), "stamp", &asked).await?;
        if let Some(answer) = attempt.earlier_answer()? {
            return Ok(answer);
        }
        let Stamped { card, rewards, sequence, .. } =
            loyalty::stamp_from_till(ctx, clerk.vendor, &mut member, stamps)?;
        let mut tx = clerk.audited(ctx, member_id, "card.stamp", json!({"sequence": sequence}));
        webhooks::announce(&mut tx, clerk.vendor, &member, ctx.now);
        tx.save(&member);
        attempt.commit(tx, StampPosted { member_id, card, rewards }).await
    })
    .await
}

/// A part of the portal that is off is empty. Documents are never included.
#[derive(Serialize, ToSchema)]
pub struct CustomerContext {
    pub member: MemberView,
    pub details: DetailsRecord,
    #[schema(required)]
    pub card: Option<CardSummary>,
    pub rewards: Vec<RewardView>,
    #[schema(required)]
    pub last_stamp_at: Option<Timestamp>,
    pub loyalty: PointsSummary,
    #[schema(required)]
    pub last_appointment: Option<AppointmentView>,
    #[schema(required)]
    pub next_appointment: Option<AppointmentView>,
}

pub async fn context(ctx: &Ctx, scope: &ApiScope, reference: &MemberReference) -> Result<CustomerContext> {
    let clerk = scope.clerk(Permission::Context)?;
    let (member, file) = retrying(|| reference.require(ctx, clerk)).await?;
    let dashboard = Dashboard::without_details(ctx, clerk.vendor, &member).await?;
    Ok(CustomerContext {
        member: dashboard.member.member,
        details: file.into(),
        card: dashboard.card,
        rewards: dashboard.rewards,
        last_stamp_at: member.loyalty.last_stamp_at,
        loyalty: dashboard.loyalty,
        last_appointment: dashboard.recent_appointments.into_iter().next(),
        next_appointment: dashboard.upcoming_appointments.into_iter().next(),
    })
}
