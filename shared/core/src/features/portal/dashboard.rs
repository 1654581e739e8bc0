//! A member's portal at a glance, in one round trip. Parts that are off are not read.

use serde::Serialize;
use utoipa::ToSchema;

use super::appointments::AppointmentView;
use super::details::{ClientDetails, ClientFile};
use super::points::PointsSummary;
use super::{appointments, points};
use crate::access::scope::MemberScope;
use crate::base::cards::{CardBalance, CardSummary, RewardView};
use crate::features::profile::MemberView;
use crate::model::member::{Folder, Member};
use crate::model::vendor::{PortalParts, Vendor};
use crate::{Ctx, Result};

#[derive(Serialize, ToSchema)]
pub struct Client {
    #[serde(flatten)]
    pub member: MemberView,
    #[serde(flatten)]
    pub details: ClientDetails,
}

/// A part that is off is empty.
#[derive(Serialize, ToSchema)]
pub struct Dashboard {
    pub member: Client,
    pub portal: PortalParts,
    #[schema(required)]
    pub card: Option<CardSummary>,
    /// Held for later.
    pub rewards: Vec<RewardView>,
    /// Up to ten that are booked and not over, soonest first.
    pub upcoming_appointments: Vec<AppointmentView>,
    /// Up to ten that took place, latest first.
    pub recent_appointments: Vec<AppointmentView>,
    pub loyalty: PointsSummary,
}

pub async fn dashboard(ctx: &Ctx, scope: &MemberScope) -> Result<Dashboard> {
    if scope.is_card_only() {
        return Dashboard::of_parts(ctx, &scope.vendor, &PortalParts::default(), &scope.member.card_only())
            .await;
    }
    let file = read_if(scope.vendor.portal.any(), async {
        Ok(ClientFile::of(ctx, Folder::of(&scope.member)).await?.into_inner())
    });
    let (file, mut dashboard) =
        futures::try_join!(file, Dashboard::without_details(ctx, &scope.vendor, &scope.member))?;
    dashboard.member.details = file.details;
    Ok(dashboard)
}

impl Dashboard {
    pub(crate) async fn without_details(ctx: &Ctx, vendor: &Vendor, member: &Member) -> Result<Self> {
        Self::of_parts(ctx, vendor, &vendor.portal, member).await
    }

    async fn of_parts(ctx: &Ctx, vendor: &Vendor, parts: &PortalParts, member: &Member) -> Result<Self> {
        let folder = Folder::of(member);
        let ((upcoming_appointments, recent_appointments), loyalty) = futures::try_join!(
            read_if(parts.appointments, appointments::around_now(ctx, folder)),
            read_if(parts.points, points::summary(ctx, folder)),
        )?;
        let CardBalance { card, rewards } = CardBalance::of(&member.loyalty_at(vendor, ctx.now)?, vendor);
        Ok(Self {
            member: Client { member: member.into(), details: ClientDetails::default() },
            portal: parts.clone(),
            card,
            rewards,
            upcoming_appointments,
            recent_appointments,
            loyalty,
        })
    }
}

async fn read_if<T: Default>(is_on: bool, read: impl Future<Output = Result<T>>) -> Result<T> {
    if is_on { read.await } else { Ok(T::default()) }
}
