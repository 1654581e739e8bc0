//! Owners signing up and in, and running the installation.

mod admins;
mod audit;
mod flags;
mod impersonation;
mod owners;
mod sessions;
mod vendors;

use regulars_core::access::session::IssuedSession;
use regulars_core::store::db::Cursor;
use regulars_core::{Ctx, Timestamp};
use regulars_http::{Routes, SessionMode, SetCookies};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

pub fn router() -> Routes {
    let parts = [
        admins::router(),
        audit::router(),
        flags::router(),
        impersonation::router(),
        owners::router(),
        sessions::router(),
        vendors::router(),
    ];
    parts.into_iter().fold(Routes::new(), Routes::merge)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Paging {
    cursor: Option<Cursor>,
}

#[derive(Serialize, ToSchema)]
struct HandedSession {
    /// Absent when the session is a cookie.
    #[serde(skip_serializing_if = "Option::is_none")]
    token: Option<String>,
    /// Send it with later sign-in requests, for an allowance that strangers cannot use up. Absent with cookies.
    #[serde(skip_serializing_if = "Option::is_none")]
    device_token: Option<String>,
    expires_at: Timestamp,
}

impl HandedSession {
    fn new(ctx: &Ctx, session: IssuedSession, mode: Option<SessionMode>) -> (SetCookies, Self) {
        let expires_at = session.expires_at;
        let (cookies, in_body) = SetCookies::hand_over(ctx, session, mode);
        let (token, device_token) = in_body.map_or((None, None), |it| (Some(it.token), it.device_token));
        (cookies, Self { token, device_token, expires_at })
    }
}
