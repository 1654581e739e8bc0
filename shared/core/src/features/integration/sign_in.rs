//! A vendor's own server asking for its customers' codes, and signing them out.
//!
//! The key vouches for the customer's IP address, and nothing more: every limit applies as if the customer had asked.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::MemberReference;
use crate::access::api_key::Permission;
use crate::access::scope::ApiScope;
use crate::base::channel::Channel;
use crate::base::ids::{ChallengeId, MemberId};
use crate::base::input::{Country, text};
use crate::base::language::Language;
use crate::features::signin::{self, Ask, CodeRequest, CodeSent, Profile, Purpose, Recipient, Resend};
use crate::model::member;
use crate::model::vendor::Method;
use crate::store::db::{Found, retrying};
use crate::{Ctx, Error, Result};

#[derive(Deserialize, ToSchema)]
pub struct KeyedCodeRequest {
    /// The IPv4 or IPv6 address that the customer reached your server from.
    pub customer_ip: String,
    /// As people type it: international, or national in `country`. Give this or `email`.
    pub phone_e164: Option<String>,
    pub email: Option<String>,
    /// The vendor's, by default.
    pub country: Option<Country>,
    #[schema(max_length = 100)]
    pub name: Option<String>,
    pub channel: Option<Channel>,
    pub method: Option<Method>,
    pub consent_marketing: Option<bool>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    pub language: Option<Language>,
    /// From this customer's earlier sign-in.
    pub device_token: Option<String>,
    /// A page on one of the vendor's `allowed_origins`. Giving one asks for a link, unless `method` says otherwise.
    #[schema(max_length = 500)]
    pub link_url: Option<String>,
    /// Such as an order number. It fills `{reference}` in the owner's wording of the email.
    #[schema(max_length = 100)]
    pub reference: Option<String>,
}

fn on_behalf_of(ctx: &Ctx, customer_ip: &str) -> Result<Ctx> {
    let refusal =
        |_| Error::invalid("customer_ip", "Give one IP address, without a port, such as 203.0.113.7.");
    let mut ctx = ctx.clone();
    ctx.client.ip = Some(customer_ip.trim().parse().map_err(refusal)?);
    Ok(ctx)
}

pub async fn request_code(ctx: &Ctx, scope: &ApiScope, keyed: KeyedCodeRequest) -> Result<CodeSent> {
    let vendor = scope.actor_allowed(Permission::SignIn)?.vendor;
    let ctx = &on_behalf_of(ctx, &keyed.customer_ip)?;
    let request = &CodeRequest {
        profile: Profile::new(keyed.name.as_deref(), keyed.consent_marketing, keyed.language)?,
        recipient: Recipient { phone: keyed.phone_e164, email: keyed.email, country: keyed.country },
        channel: keyed.channel,
        method: keyed.method,
        device_token: keyed.device_token,
        link_url: keyed.link_url,
        reference: text::optional_line("reference", keyed.reference.as_deref(), 100)?,
        ..CodeRequest::default()
    };
    retrying(|| signin::begin(ctx, vendor, Found::default(), Ask { request, purpose: &Purpose::SignIn }))
        .await
}

#[derive(Deserialize, ToSchema)]
pub struct KeyedResend {
    pub customer_ip: String,
    pub otp_id: ChallengeId,
    pub channel: Option<Channel>,
    /// Another page for the link, if the code was asked for with one. The earlier links then stop working.
    #[schema(max_length = 500)]
    pub link_url: Option<String>,
}

pub async fn resend_code(ctx: &Ctx, scope: &ApiScope, keyed: KeyedResend) -> Result<CodeSent> {
    let vendor = scope.actor_allowed(Permission::SignIn)?.vendor;
    let ctx = &on_behalf_of(ctx, &keyed.customer_ip)?;
    let request = &Resend { otp_id: keyed.otp_id, channel: keyed.channel, link_url: keyed.link_url };
    retrying(|| signin::resend(ctx, vendor, Found::default(), request)).await
}

#[derive(Deserialize, ToSchema)]
pub struct SessionsToEnd {
    pub member: MemberReference,
}

#[derive(Serialize, ToSchema)]
pub struct SessionsEnded {
    pub member_id: MemberId,
}

/// It is no activity of the member's, so it does not hold off retention.
pub async fn end_sessions(ctx: &Ctx, scope: &ApiScope, request: &SessionsToEnd) -> Result<SessionsEnded> {
    let caller = scope.actor_allowed(Permission::SignIn)?;
    retrying(|| async {
        let (mut member, _) = request.member.require(ctx, caller).await?;
        let mut tx = caller.audited(ctx, member.member_id, "member.end_sessions", json!({}));
        member.session_epoch += 1;
        member::save(&mut tx, caller.vendor, &mut member, ctx.now)?;
        tx.commit().await.map(|_| SessionsEnded { member_id: member.member_id })
    })
    .await
}
