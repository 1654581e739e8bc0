//! One cookie per vendor and role, so that a browser can hold several shops' cards:
//! `regulars_{role}_{slug}` for the session, and `regulars_device_{role}_{slug}` for being known.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use axum::response::{IntoResponseParts, ResponseParts};
use cookie::time::Duration;
use cookie::{Cookie, SameSite};
use regulars_core::Ctx;
use regulars_core::access::device::DEVICE_LIFETIME;
use regulars_core::access::session::{IssuedSession, Role};
use regulars_core::model::vendor::Slug;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::extract::{ctx, path_slug};
use crate::{ApiError, ApiResult, AppState};

const SESSION: &str = "regulars";
const DEVICE: &str = "regulars_device";
pub(crate) const SECURE_PREFIX: &str = "__Host-";
const ANY_VENDOR: &str = "-";

/// How a sign-in hands over its session.
#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum SessionMode {
    /// As a token in the reply.
    #[default]
    #[serde(alias = "bearer", alias = "body")]
    Token,
    /// Only as an HttpOnly cookie.
    Cookie,
}

#[derive(Default)]
pub struct SetCookies(Vec<Cookie<'static>>);

impl SetCookies {
    /// Returns the cookies to set, and the session itself if its tokens are to go in the body instead.
    pub fn hand_over(
        ctx: &Ctx,
        session: IssuedSession,
        mode: Option<SessionMode>,
    ) -> (Self, Option<IssuedSession>) {
        let SessionMode::Cookie = mode.unwrap_or_default() else { return (Self::default(), Some(session)) };
        let slug = session.vendor_slug.as_ref().map_or("", Slug::as_str);
        let make = |kind, value, seconds| {
            let mut cookie = build(ctx, name(ctx, kind, session.role, slug), value, seconds);
            cookie.set_same_site(if session.strict_same_site { SameSite::Strict } else { SameSite::Lax });
            cookie
        };
        let mut cookies = vec![make(SESSION, session.token, ctx.now.seconds_until(session.keep_until))];
        cookies.extend(session.device_token.map(|token| make(DEVICE, token, DEVICE_LIFETIME.as_secs())));
        (Self(cookies), None)
    }

    /// The device cookie stays: it opens nothing, and protects the next sign-in.
    pub fn sign_out(ctx: &Ctx, role: Role, vendor: Option<&Slug>) -> Self {
        Self(vec![build(ctx, name(ctx, SESSION, role, vendor.map_or("", Slug::as_str)), String::new(), 0)])
    }
}

impl IntoResponseParts for SetCookies {
    type Error = Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Infallible> {
        for value in self.0.iter().filter_map(|cookie| HeaderValue::try_from(cookie.to_string()).ok()) {
            parts.headers_mut().append(header::SET_COOKIE, value);
        }
        Ok(parts)
    }
}

/// `__Host-` stops a sibling subdomain from planting a cookie. Browsers take it only over HTTPS.
fn name(ctx: &Ctx, kind: &str, role: Role, slug: &str) -> String {
    format!("{}{kind}_{}_{slug}", if ctx.client.https { SECURE_PREFIX } else { "" }, role.as_str())
}

fn build(ctx: &Ctx, name: String, value: String, seconds: u64) -> Cookie<'static> {
    let cookie = Cookie::build((name, value)).path("/").http_only(true).secure(ctx.client.https);
    cookie.same_site(SameSite::Lax).max_age(Duration::seconds(seconds.cast_signed())).build()
}

/// A request's cookies. They are read lossily, so that another application's non-ASCII cookie does not hide ours.
pub(crate) fn sent(headers: &HeaderMap) -> impl Iterator<Item = Cookie<'_>> {
    let lines = headers.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    lines.flat_map(Cookie::split_parse).flatten()
}

fn find(ctx: &Ctx, headers: &HeaderMap, kind: &str, role: Role, slug: &str) -> Option<String> {
    // Only one vendor can sign in on its own domain, so there any slug will do.
    let any_vendor = slug == ANY_VENDOR;
    let wanted = name(ctx, kind, role, &if any_vendor { String::new() } else { slug.to_ascii_lowercase() });

    let matches = |cookie: &Cookie| {
        if any_vendor { cookie.name().starts_with(&wanted) } else { cookie.name() == wanted }
    };
    sent(headers).filter(matches).last().map(|cookie| cookie.value().to_owned())
}

pub(crate) fn session(ctx: &Ctx, headers: &HeaderMap, role: Role, slug: &str) -> Option<String> {
    find(ctx, headers, SESSION, role, slug)
}

/// The device cookies: of members and staff for the vendor in the path, and of those who name no vendor.
pub struct KnownDevice {
    pub member: Option<String>,
    pub staff: Option<String>,
    pub owner: Option<String>,
    pub platform_admin: Option<String>,
}

impl FromRequestParts<AppState> for KnownDevice {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let slug = path_slug(parts, state).await.unwrap_or_default();
        let ctx = ctx(parts)?;
        let cookie = |role, slug| find(ctx, &parts.headers, DEVICE, role, slug);
        Ok(Self {
            member: cookie(Role::Member, &slug),
            staff: cookie(Role::Staff, &slug),
            owner: cookie(Role::Owner, ANY_VENDOR),
            platform_admin: cookie(Role::PlatformAdmin, ""),
        })
    }
}
