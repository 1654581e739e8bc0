use axum::response::IntoResponse;
use regulars_core::access::scope::{MemberCredential, MemberScope};
use regulars_core::base::ids::SessionId;
use regulars_core::features::sessions::{self, SessionView};
use regulars_core::store::db::Cursor;
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes, SessionMode, SetCookies};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::Paging;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(list_sessions, end_other_sessions))
        .routes(routes!(end_session))
        .routes(routes!(rotate_session))
}

#[derive(Serialize, ToSchema)]
struct Sessions {
    sessions: Vec<SessionView>,
    #[schema(required)]
    next_cursor: Option<Cursor>,
}

/// Where the member is signed in
#[utoipa::path(
    get, path = "/api/v1/me/sessions", tag = "account", security(("member" = [])), params(Paging),
    responses((status = OK, body = Sessions))
)]
async fn list_sessions(
    ctx: Ctx,
    scope: MemberScope,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Sessions>> {
    let (sessions, next_cursor) = sessions::sessions(&ctx, &scope, paging.cursor.as_ref()).await?;
    Ok(Json(Sessions { sessions, next_cursor }))
}

/// End every session but this one
#[utoipa::path(
    delete, path = "/api/v1/me/sessions", tag = "account", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn end_other_sessions(ctx: Ctx, member: MemberCredential) -> ApiResult<Json<Done>> {
    sessions::end_other_sessions(&ctx, &member).await?;
    Ok(Done::REPLY)
}

/// End one session
#[utoipa::path(
    delete, path = "/api/v1/me/sessions/{session_id}", tag = "account", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn end_session(ctx: Ctx, scope: MemberScope, Path(session): Path<SessionId>) -> ApiResult<Json<Done>> {
    sessions::end_session(&ctx, &scope, session).await?;
    Ok(Done::REPLY)
}

#[derive(Serialize, ToSchema)]
struct Rotated {
    /// Absent when the session is a cookie.
    #[serde(skip_serializing_if = "Option::is_none")]
    member_token: Option<String>,
    expires_at: Timestamp,
}

/// Replace the session's token
///
/// The old token stops working at once. The new one comes the way the old one did, and ends when it would have.
#[utoipa::path(
    post, path = "/api/v1/me/session/rotate", tag = "account", security(("member" = [])),
    responses((status = OK, body = Rotated))
)]
async fn rotate_session(
    ctx: Ctx,
    member: MemberCredential,
    mode: SessionMode,
) -> ApiResult<impl IntoResponse> {
    let session = sessions::rotate_session(&ctx, &member).await?;
    let expires_at = session.expires_at;
    let (cookies, in_body) = SetCookies::hand_over(&ctx, session, Some(mode));
    Ok((cookies, Json(Rotated { member_token: in_body.map(|session| session.token), expires_at })))
}
