//! A signed-in member's own profile, card and portal.

mod documents;
mod session;

use axum::response::IntoResponse;
use regulars_core::access::scope::MemberCredential;
use regulars_core::access::session::Role;
use regulars_core::base::ids::VendorId;
use regulars_core::features::card_view::{self, CardView};
use regulars_core::features::portal::{self, Dashboard};
use regulars_core::model::vendor::Slug;
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Done, Json, Query, Routes, SetCookies};
use serde::Deserialize;
use serde::Serialize;
use utoipa::IntoParams;
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(me))
        .routes(routes!(my_card))
        .routes(routes!(member_logout))
        .merge(documents::router())
        .merge(session::router())
}

#[derive(Serialize, ToSchema)]
struct Me {
    vendor_id: VendorId,
    vendor_slug: Slug,
    #[serde(flatten)]
    dashboard: Dashboard,
    /// When this session ends, unless it renews itself.
    expires_at: Timestamp,
    /// This session opens only the card, so the member's details and portal are left empty.
    card_only: bool,
}

/// Who is signed in, with their appointments and points
#[utoipa::path(get, path = "/api/v1/me", tag = "member", security(("member" = [])), responses((status = OK, body = Me)))]
async fn me(ctx: Ctx, member: MemberCredential) -> ApiResult<Json<Me>> {
    let scope = member.authorize_and_renew(&ctx).await?;
    Ok(Json(Me {
        vendor_id: scope.vendor.vendor_id,
        vendor_slug: scope.vendor.slug.clone(),
        dashboard: portal::dashboard(&ctx, &scope).await?,
        expires_at: scope.session.expires_at,
        card_only: scope.is_card_only(),
    }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct CardPoll {
    /// For polling: the `version` of your last reply, or empty the first time. The history is then read only if it has changed.
    known_version: Option<String>,
}

/// The card, its history and a fresh rotating token
#[utoipa::path(
    get, path = "/api/v1/me/card", tag = "member", security(("member" = [])),
    params(CardPoll), responses((status = OK, body = CardView))
)]
async fn my_card(
    ctx: Ctx,
    member: MemberCredential,
    Query(poll): Query<CardPoll>,
) -> ApiResult<Json<CardView>> {
    Ok(Json(match poll.known_version {
        Some(known_version) => card_view::poll_card(&ctx, &member, &known_version).await?,
        None => card_view::view_card(&ctx, &member).await?,
    }))
}

/// End this session
#[utoipa::path(
    post, path = "/api/v1/me/logout", tag = "member", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn member_logout(ctx: Ctx, member: MemberCredential) -> ApiResult<impl IntoResponse> {
    let scope = member.authorize_for_card(&ctx).await?;
    scope.sign_out(&ctx).await?;
    Ok((SetCookies::sign_out(&ctx, Role::Member, Some(&scope.vendor.slug)), Done::REPLY))
}
