//! Bodies that more than one function takes or gives.

use axum::http::HeaderMap;
use regulars_core::base::cards::CardSummary;
use regulars_core::base::ids::ChallengeId;
use regulars_core::base::input::text;
use regulars_core::features::counter::Scan;
use regulars_core::features::profile::MemberView;
use regulars_core::features::signin::SignedIn;
use regulars_core::store::idempotency::IdempotencyKey;
use regulars_core::{Ctx, Error, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Json, SessionMode, SetCookies};

#[derive(Serialize, ToSchema)]
pub struct Done {
    ok: bool,
}

impl Done {
    pub const REPLY: Json<Self> = Json(Self { ok: true });
}

#[derive(Serialize, ToSchema)]
pub struct MemberSignedIn {
    /// Absent when the session is a cookie.
    #[serde(skip_serializing_if = "Option::is_none")]
    member_token: Option<String>,
    /// Send it with later sign-in requests, for an allowance that strangers cannot use up. Absent with cookies.
    #[serde(skip_serializing_if = "Option::is_none")]
    device_token: Option<String>,
    expires_at: Timestamp,
    member: MemberView,
    #[schema(required)]
    card: Option<CardSummary>,
    /// The path that was given when the code was asked for.
    #[schema(required)]
    next: Option<String>,
    /// The number had long been unused here, so this session opens only the card and `member` is left empty.
    card_only: bool,
}

impl MemberSignedIn {
    pub fn reply(ctx: &Ctx, signed_in: SignedIn, mode: Option<SessionMode>) -> (SetCookies, Json<Self>) {
        let SignedIn { session, member, card, next, card_only } = signed_in;
        let expires_at = session.expires_at;
        let (cookies, in_body) = SetCookies::hand_over(ctx, session, mode);
        let (member_token, device_token) =
            in_body.map_or((None, None), |it| (Some(it.token), it.device_token));
        (
            cookies,
            Json(Self {
                member_token,
                device_token,
                expires_at,
                member: (&member).into(),
                card,
                next,
                card_only,
            }),
        )
    }
}

#[derive(Deserialize, ToSchema)]
pub struct ResetConfirm {
    pub otp_id: ChallengeId,
    pub otp_code: String,
    #[schema(min_length = 10, max_length = 128)]
    pub password: String,
    pub session: Option<SessionMode>,
}

/// From a request's `member_rotating_token` and `device_fingerprint`, and its headers.
pub fn scan(token: String, device_fingerprint: Option<&str>, headers: &HeaderMap) -> Result<Scan, Error> {
    Ok(Scan {
        token,
        device_fingerprint: text::optional_line("device_fingerprint", device_fingerprint, 200)?,
        idempotency_key: idempotency_key(headers)?,
    })
}

pub fn idempotency_key(headers: &HeaderMap) -> Result<Option<IdempotencyKey>, Error> {
    headers.get("idempotency-key").map(|key| IdempotencyKey::parse(key.as_bytes())).transpose()
}
