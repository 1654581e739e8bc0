//! What a vendor's own systems do with an API key. Writes follow the console's rules and are audited alike.

mod members;
mod reference;
mod sign_in;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

pub use members::{MemberUpsert, UpsertedMember, upsert_member};
pub use reference::MemberReference;
pub use sign_in::{
    KeyedCodeRequest, KeyedResend, SessionsEnded, SessionsToEnd, end_sessions, request_code, resend_code,
};

use crate::access::api_key::Permission;
use crate::access::scope::ApiScope;
use crate::base::cards::{CardSummary, RewardView};
use crate::base::ids::MemberId;
use crate::base::input::text;
use crate::features::counter;
use crate::features::portal::Dashboard;
use crate::features::portal::appointments::{AppointmentRecord, AppointmentView, Booking, Slot};
use crate::features::portal::details::DetailsRecord;
use crate::features::portal::points::{self, PointsChange, PointsPosted, PointsSummary};
use crate::features::profile::MemberView;
use crate::model::member::{self, KeyedRequest, Stamped};
use crate::store::db::retrying;
use crate::store::idempotency::IdempotencyKey;
use crate::{Ctx, Result, Timestamp};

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
    let caller = scope.actor_allowed(Permission::Appointments)?;
    let external_id = text::line("external_id", &upsert.external_id, 200)?;
    retrying(|| async {
        let slot = Slot::by_external_id(ctx, caller.vendor.vendor_id, external_id.clone());
        let ((member, _), slot) = futures::try_join!(upsert.member.require(ctx, caller), slot)?;
        match slot.record_for(member.member_id)? {
            // Saving would count as activity.
            Some(same) if same.appointment.booking == upsert.appointment.tidied()? => Ok(same),
            _ => slot.book(ctx, caller, member, &upsert.appointment).await,
        }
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
    let caller = scope.actor_allowed(Permission::Points)?;
    let change = PointsChange { points: request.points, reason: request.reason.clone() };
    retrying(|| async {
        let member = request.member.require(ctx, caller).await.map(|(member, _)| member);
        points::post_to(ctx, caller, member, &change, Some(key)).await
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
    let caller = scope.actor_allowed(Permission::Stamps)?;
    retrying(|| async {
        let stamps = request.stamps.unwrap_or(1);
        let keyed = KeyedRequest {
            caller: caller.ids(),
            key: Some(key),
            operation: "stamp",
            values: &[&stamps.to_be_bytes()],
        };
        let mut member = match request.member.require(ctx, caller).await {
            Ok((member, _)) => member,
            Err(error) => {
                return keyed.answer_from_before_merge(ctx, error, |it: &StampPosted| it.member_id).await;
            }
        };
        let (member_id, attempt) = (member.member_id, keyed.begin::<StampPosted>(ctx, &member).await?);
        if let Some(answer) = attempt.earlier_answer {
            return Ok(answer);
        }
        let Stamped { card, rewards, sequence, .. } =
            counter::stamp_by_api(ctx, caller.vendor, &mut member, stamps)?;
        let mut tx = caller.audited(ctx, member_id, "card.stamp", json!({"sequence": sequence}));
        member::save(&mut tx, caller.vendor, &mut member, ctx.now)?;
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
    let caller = scope.actor_allowed(Permission::Context)?;
    let (member, file) = retrying(|| reference.require(ctx, caller)).await?;
    let dashboard = Dashboard::without_details(ctx, caller.vendor, &member).await?;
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
