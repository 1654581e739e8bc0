//! What an app calls by itself: the token endpoint, userinfo and revocation.

use std::time::Duration;

use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;
use uuid::Uuid;

use super::apps::Client;
use super::claims::{Access, AccessToken, Common, IdToken, SCOPES, UserInfo, lists};
use super::grant::Grant;
use super::jwt::{ACCESS_TOKEN, ID_TOKEN, Signer};
use super::{discovery, refusal};
use crate::access::scope::MemberScope;
use crate::access::vendor::VendorScope;
use crate::base::ids::ClientId;
use crate::base::secrets::equal_in_constant_time;
use crate::store::db::{Stored, retrying};
use crate::{Ctx, Error, Result};

/// A backend that checks a token by itself cannot learn that it was revoked.
const TOKEN_LIFETIME: Duration = Duration::from_mins(10);
const SESSION_OVER: Error = invalid_grant("The session has ended. Have the member sign in again.");

const fn invalid_grant(why: &'static str) -> Error {
    refusal("invalid_grant", why)
}

/// An app that has proven who it is, as far as its kind can.
pub struct AppScope {
    vendor: VendorScope,
    client_id: ClientId,
}

impl AppScope {
    pub async fn authenticate(
        ctx: &Ctx,
        vendor: VendorScope,
        client_id: Option<&str>,
        secret: Option<&str>,
    ) -> Result<Self> {
        let app = Client::named(ctx, vendor.vendor_id, client_id).await?;
        let app =
            app.ok_or(refusal("invalid_client", "The client_id is not that of an app of this business."))?;
        match (app.accepts(secret), app.is_public()) {
            (true, _) => Ok(Self { vendor, client_id: app.client_id }),
            (false, true) => Err(refusal("invalid_client", "This app has no client secret. Send none.")),
            (false, false) => Err(refusal("invalid_client", "The client secret is missing or wrong.")),
        }
    }

    /// Another app's token is as good as none.
    async fn grant(&self, ctx: &Ctx, token: &str) -> Result<Option<(Stored<Grant>, u32)>> {
        let found = Grant::named_by(ctx, self.vendor.vendor_id, token).await?;
        Ok(found.filter(|(grant, _)| grant.client_id == self.client_id))
    }
}

#[derive(Deserialize, ToSchema)]
pub struct TokenRequest {
    /// `authorization_code` or `refresh_token`.
    grant_type: Option<String>,
    code: Option<String>,
    redirect_uri: Option<String>,
    code_verifier: Option<String>,
    refresh_token: Option<String>,
    /// With a refresh token: fewer scopes than were granted.
    scope: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Tokens {
    access_token: String,
    /// `Bearer`.
    token_type: &'static str,
    expires_in: i64,
    id_token: String,
    /// Use it in place of the one that you sent.
    refresh_token: String,
    scope: String,
}

pub async fn exchange(ctx: &Ctx, app: &AppScope, request: &TokenRequest) -> Result<Tokens> {
    match (request.grant_type.as_deref(), &request.code, &request.refresh_token) {
        (Some("authorization_code"), Some(code), _) => retrying(|| redeem(ctx, app, code, request)).await,
        (Some("refresh_token"), _, Some(token)) => {
            retrying(|| refresh(ctx, app, token, request.scope.as_deref())).await
        }
        (Some("authorization_code"), ..) => Err(refusal("invalid_request", "Send the code.")),
        (Some("refresh_token"), ..) => Err(refusal("invalid_request", "Send the refresh_token.")),
        (Some(_), ..) => Err(refusal("unsupported_grant_type", "Use authorization_code or refresh_token.")),
        (None, ..) => Err(refusal("invalid_request", "Send a grant_type.")),
    }
}

async fn redeem(ctx: &Ctx, app: &AppScope, code: &str, request: &TokenRequest) -> Result<Tokens> {
    let Some((mut grant, 0)) = app.grant(ctx, code).await? else {
        return Err(invalid_grant("The code is unknown, has expired, or is for another app."));
    };
    if request.redirect_uri.as_ref() != Some(&grant.redirect_uri) {
        return Err(invalid_grant("The redirect_uri must be that of the authorization request."));
    }
    // Before the check for reuse, so that someone who has only seen the code cannot sign the member out.
    check_verifier(grant.code_challenge.as_deref(), request.code_verifier.as_deref())?;
    if grant.generation > 0 {
        grant.end(ctx, app.vendor.vendor_id).await?;
        return Err(invalid_grant("The code was used before. The tokens that it gave are now revoked."));
    }
    let member = grant.member(ctx, app.vendor.vendor_id).await?.ok_or(SESSION_OVER)?;
    let nonce = grant.nonce.take();
    grant.generation = 1;
    grant.expires_at = member.session.expires_at;
    let tokens = issue(ctx, &member, &grant, &grant.scope, nonce.as_deref()).await?;
    ctx.db().save(&grant).await.map(|_| tokens)
}

fn check_verifier(challenge: Option<&str>, verifier: Option<&str>) -> Result<()> {
    let fits = |challenge: &str, verifier: &str| {
        equal_in_constant_time(BASE64URL_NOPAD.encode(&Sha256::digest(verifier)), challenge)
    };
    match (challenge, verifier) {
        (None, None) => Ok(()),
        // Someone may have taken the challenge out of the request on its way.
        (None, Some(_)) => Err(invalid_grant("The authorization request had no code_challenge.")),
        (Some(_), None) => Err(invalid_grant("Send the code_verifier.")),
        (Some(_), Some(verifier)) if !(43..=128).contains(&verifier.len()) => {
            Err(invalid_grant("A code_verifier has 43 to 128 characters."))
        }
        (Some(challenge), Some(verifier)) if fits(challenge, verifier) => Ok(()),
        (Some(_), Some(_)) => Err(invalid_grant("The code_verifier does not match the code_challenge.")),
    }
}

async fn refresh(ctx: &Ctx, app: &AppScope, token: &str, narrower: Option<&str>) -> Result<Tokens> {
    let Some((mut grant, generation @ 1..)) = app.grant(ctx, token).await? else {
        return Err(invalid_grant("The refresh token is unknown, has ended, or is for another app."));
    };
    let is_newest = generation == grant.generation;
    if !is_newest && !grant.was_just_replaced(generation, ctx.now) {
        // Two parties hold this family, and nothing tells which of them is the member's app.
        grant.end(ctx, app.vendor.vendor_id).await?;
        return Err(invalid_grant(
            "The refresh token was used before. Those that followed it are now revoked.",
        ));
    }
    let member = grant.member(ctx, app.vendor.vendor_id).await?.ok_or(SESSION_OVER)?;
    let scope = narrowed(&grant.scope, narrower)?;
    if !is_newest {
        // The second tab gets the same refresh token as the first, so it does not matter which is kept.
        return issue(ctx, &member, &grant, &scope, None).await;
    }
    grant.rotate(ctx.now);
    let tokens = issue(ctx, &member, &grant, &scope, None).await?;
    ctx.db().save(&grant).await.map(|_| tokens)
}

/// Unknown scopes are ignored, as they were when the member signed in.
fn narrowed(granted: &str, asked: Option<&str>) -> Result<String> {
    let asked = asked.unwrap_or(granted);
    let kept: Vec<_> = SCOPES.into_iter().filter(|scope| *scope == "openid" || lists(asked, scope)).collect();
    if kept.iter().all(|scope| lists(granted, scope)) {
        Ok(kept.join(" "))
    } else {
        Err(refusal("invalid_scope", "A refresh cannot add a scope."))
    }
}

async fn issue(
    ctx: &Ctx,
    member: &MemberScope,
    grant: &Grant,
    scope: &str,
    nonce: Option<&str>,
) -> Result<Tokens> {
    let signer = Signer::of(ctx, member.vendor.vendor_id).await?;
    let common = &Common {
        iss: discovery::issuer(ctx, &member.vendor)?,
        aud: grant.client_id,
        iat: ctx.now.seconds(),
        exp: member.session.expires_at.min(ctx.now + TOKEN_LIFETIME).seconds(),
        auth_time: member.session.signed_in_at.seconds(),
    };
    let access = AccessToken {
        common,
        token_use: "access",
        sub: grant.member_id,
        client_id: grant.client_id,
        scope,
        jti: Uuid::new_v4(),
        grant_id: grant.grant_id,
    };
    let id = IdToken {
        common,
        member: UserInfo::of(&member.member, scope),
        token_use: "id",
        sid: grant.session_id,
        nonce,
    };
    Ok(Tokens {
        access_token: signer.sign(ACCESS_TOKEN, &access)?,
        token_type: "Bearer",
        expires_in: common.exp - common.iat,
        id_token: signer.sign(ID_TOKEN, &id)?,
        refresh_token: grant.token(ctx, member.vendor.vendor_id)?,
        scope: scope.to_owned(),
    })
}

/// Unlike a backend's own check, this one sees at once that the grant, the session or the app has gone.
pub async fn user_info(ctx: &Ctx, vendor: &VendorScope, access_token: &str) -> Result<UserInfo> {
    const REFUSED: Error =
        refusal("invalid_token", "The access token is unknown, has expired or was revoked.");
    let id = vendor.vendor_id;
    let access = Access::read(ctx, id, access_token).await?.ok_or(REFUSED)?;
    let grant = Grant::get(ctx, id, access.sub, access.grant_id).await?.ok_or(REFUSED)?;
    let (member, app) = futures::try_join!(grant.member(ctx, id), Client::get(ctx, id, grant.client_id))?;
    let member = member.filter(|_| app.is_some()).ok_or(REFUSED)?;
    Ok(UserInfo::of(&member.member, &access.scope))
}

#[derive(Deserialize, ToSchema)]
pub struct Revocation {
    /// A refresh token or an access token.
    token: Option<String>,
}

/// Ends the token's whole family. As RFC 7009 asks, a token that is worth nothing is no error.
pub async fn revoke(ctx: &Ctx, app: &AppScope, request: &Revocation) -> Result<()> {
    let token = request.token.as_deref().ok_or(refusal("invalid_request", "Send the token."))?;
    let vendor = app.vendor.vendor_id;
    let grant = match Access::read(ctx, vendor, token).await? {
        Some(access) => Grant::get(ctx, vendor, access.sub, access.grant_id).await?,
        None => Grant::named_by(ctx, vendor, token)
            .await?
            .filter(|(_, generation)| *generation > 0)
            .map(|it| it.0),
    };
    match grant {
        Some(grant) if grant.client_id == app.client_id => grant.end(ctx, vendor).await,
        Some(_) => Err(invalid_grant("The token is for another app.")),
        None => Ok(()),
    }
}
