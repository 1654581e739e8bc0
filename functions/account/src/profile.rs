use axum::http::header;
use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::{MemberCredential, MemberScope};
use regulars_core::access::session::Role;
use regulars_core::base::channel::Channel;
use regulars_core::base::ids::ChallengeId;
use regulars_core::base::input::{Code, Country};
use regulars_core::base::language::Language;
use regulars_core::features::contacts;
use regulars_core::features::profile::{self, MemberView, ProfileChange};
use regulars_core::features::signin::{CodeRequest, CodeSent, Profile, Recipient};
use regulars_core::workflows::erase;
use regulars_core::workflows::member_data::{self, AccountExport};
use regulars_http::{ApiResult, Done, Json, Query, Routes, SetCookies};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::Paging;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(update_profile))
        .routes(routes!(request_contact_change))
        .routes(routes!(confirm_contact_change))
        .routes(routes!(export_account))
        .routes(routes!(delete_account))
}

#[derive(Serialize, ToSchema)]
struct UpdatedMember {
    member: MemberView,
}

/// Change name, language, birthday or marketing consent
#[utoipa::path(
    patch, path = "/api/v1/me/profile", tag = "account", security(("member" = [])),
    request_body = ProfileChange, responses((status = OK, body = UpdatedMember))
)]
async fn update_profile(
    ctx: Ctx,
    member: MemberCredential,
    Json(change): Json<ProfileChange>,
) -> ApiResult<Json<UpdatedMember>> {
    Ok(Json(UpdatedMember { member: profile::update_profile(&ctx, &member, &change).await? }))
}

#[derive(Deserialize, ToSchema)]
struct NewContact {
    phone_e164: Option<String>,
    email: Option<String>,
    country: Option<Country>,
    channel: Option<Channel>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
}

/// Send a code to a new phone or email
///
/// Needs a sign-in within the last 10 minutes.
#[utoipa::path(
    post, path = "/api/v1/me/contact/request", tag = "account", security(("member" = [])),
    request_body = NewContact, responses((status = OK, body = CodeSent))
)]
async fn request_contact_change(
    ctx: Ctx,
    scope: MemberScope,
    Json(body): Json<NewContact>,
) -> ApiResult<Json<CodeSent>> {
    let request = CodeRequest {
        profile: Profile::new(None, None, body.language.or(scope.member.language))?,
        recipient: Recipient { phone: body.phone_e164, email: body.email, country: body.country },
        channel: body.channel,
        ..CodeRequest::default()
    };
    Ok(Json(contacts::request_contact_change(&ctx, &scope, &request).await?))
}

#[derive(Deserialize, ToSchema)]
struct ContactProof {
    otp_id: ChallengeId,
    otp_code: String,
}

/// Take the new phone or email, with its code
#[utoipa::path(
    post, path = "/api/v1/me/contact/verify", tag = "account", security(("member" = [])),
    request_body = ContactProof, responses((status = OK, body = UpdatedMember))
)]
async fn confirm_contact_change(
    ctx: Ctx,
    member: MemberCredential,
    Json(body): Json<ContactProof>,
) -> ApiResult<Json<UpdatedMember>> {
    let member =
        contacts::confirm_contact_change(&ctx, &member, body.otp_id, &Code::parse(&body.otp_code)?).await?;
    Ok(Json(UpdatedMember { member }))
}

/// Download everything held about the member
#[utoipa::path(
    get, path = "/api/v1/me/export", tag = "account", security(("member" = [])), params(Paging),
    responses((status = OK, body = AccountExport))
)]
async fn export_account(
    ctx: Ctx,
    scope: MemberScope,
    Query(paging): Query<Paging>,
) -> ApiResult<impl IntoResponse> {
    let export = member_data::export(&ctx, &scope, paging.cursor.as_ref()).await?;
    let download = format!("attachment; filename=\"{}-my-data.json\"", scope.vendor.slug);
    Ok(([(header::CONTENT_DISPOSITION, download)], Json(export)))
}

/// Delete the account and its stamps
///
/// Needs a sign-in within the last 10 minutes.
#[utoipa::path(
    delete, path = "/api/v1/me/account", tag = "account", security(("member" = [])),
    responses((status = OK, body = Done))
)]
async fn delete_account(ctx: Ctx, member: MemberCredential) -> ApiResult<impl IntoResponse> {
    let vendor = erase::delete_own_account(&ctx, &member).await?;
    Ok((SetCookies::sign_out(&ctx, Role::Member, Some(&vendor.slug)), Done::REPLY))
}
