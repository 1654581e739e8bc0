//! What tokens and userinfo say.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::jwt;
use super::keys::Keys;
use crate::base::ids::{ClientId, GrantId, MemberId, SessionId, VendorId};
use crate::base::language::Language;
use crate::model::member::Member;
use crate::{Ctx, Result};

/// `offline_access` is taken and changes nothing: every app gets a refresh token.
pub(super) const SCOPES: [&str; 5] = ["openid", "profile", "email", "phone", "offline_access"];

/// Whether a list with spaces between its words has this one.
pub(super) fn lists(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

#[derive(Serialize, ToSchema)]
pub struct UserInfo {
    /// The member's id.
    sub: MemberId,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    preferred_username: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    locale: Option<Language>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email_verified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    phone_number: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    phone_number_verified: Option<bool>,
}

impl UserInfo {
    /// An address that the member has not proven is left out. Many apps match accounts by email without reading
    /// `email_verified`, and whoever can add a member could then choose whose account to open.
    pub(super) fn of(member: &Member, scope: &str) -> Self {
        let email = member.email.as_ref().filter(|it| lists(scope, "email") && it.verified_at.is_some());
        let phone = member.phone.as_ref().filter(|it| {
            lists(scope, "phone") && it.verified_at.is_some() && member.card_only_since().is_none()
        });
        let (email, profile) = (email.map(|it| it.address.as_str().to_owned()), lists(scope, "profile"));
        let made_up = || format!("member-{}", member.member_id.0.simple());
        Self {
            sub: member.member_id,
            name: member.name.clone().filter(|_| profile),
            preferred_username: profile.then(|| email.clone().unwrap_or_else(made_up)),
            locale: member.language.filter(|_| profile),
            email_verified: email.is_some().then_some(true),
            email,
            phone_number: phone.map(|it| it.address.as_str().to_owned()),
            phone_number_verified: phone.map(|_| true),
        }
    }
}

/// What both kinds of token say.
#[derive(Serialize)]
pub(super) struct Common {
    pub iss: String,
    pub aud: ClientId,
    pub iat: i64,
    pub exp: i64,
    pub auth_time: i64,
}

#[derive(Serialize)]
pub(super) struct IdToken<'a> {
    #[serde(flatten)]
    pub common: &'a Common,
    #[serde(flatten)]
    pub member: UserInfo,
    pub token_use: &'static str,
    pub sid: SessionId,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonce: Option<&'a str>,
}

/// As RFC 9068 has it. It names the member only by id, so a backend's log of it holds no contact details.
#[derive(Serialize)]
pub(super) struct AccessToken<'a> {
    #[serde(flatten)]
    pub common: &'a Common,
    pub token_use: &'static str,
    pub sub: MemberId,
    pub client_id: ClientId,
    pub scope: &'a str,
    pub jti: Uuid,
    pub grant_id: GrantId,
}

/// An access token that has come back to us.
#[derive(Deserialize)]
pub(super) struct Access {
    pub sub: MemberId,
    pub grant_id: GrantId,
    pub scope: String,
    exp: i64,
}

impl Access {
    pub async fn read(ctx: &Ctx, vendor: VendorId, token: &str) -> Result<Option<Self>> {
        let keys = Keys::as_stored(ctx, vendor).await?;
        let access = jwt::read::<Self>(token, jwt::ACCESS_TOKEN, keys.published(ctx.now));
        Ok(access.filter(|access| ctx.now.seconds() < access.exp))
    }
}

/// An ID token that has come back as an `id_token_hint`. It may have expired long ago.
#[derive(Deserialize)]
pub(super) struct Hint {
    pub aud: ClientId,
    pub sub: MemberId,
    pub sid: SessionId,
}

impl Hint {
    pub async fn read(ctx: &Ctx, vendor: VendorId, token: Option<&str>) -> Result<Option<Self>> {
        let Some(token) = token else { return Ok(None) };
        let keys = Keys::as_stored(ctx, vendor).await?;
        Ok(jwt::read(token, jwt::ID_TOKEN, keys.all()))
    }
}
