use axum::response::IntoResponse;
use regulars_core::Ctx;
use regulars_core::access::scope::{InPerson, OwnerScope};
use regulars_core::base::ids::LinkId;
use regulars_core::base::input::Email;
use regulars_core::base::language::Language;
use regulars_core::features::owners::outside::{
    self, Outcome, OutsideBegun, OutsideOption, Return, Unlinked,
};
use regulars_core::features::owners::{self, CodeAsk, LinkedAccountView};
use regulars_core::features::signin::CodeSent;
use regulars_core::model::linked_account::OutsideProvider;
use regulars_http::consoles::OwnerSignedIn;
use regulars_http::{ApiResult, Done, Json, KnownDevice, Path, Routes, SessionMode, SetCookies};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(outside_providers))
        .routes(routes!(outside_begin))
        .routes(routes!(outside_finish))
        .routes(routes!(outside_request_link))
        .routes(routes!(list_linked_accounts))
        .routes(routes!(unlink_account))
}

#[derive(Serialize, ToSchema)]
struct OutsideOptions {
    providers: Vec<OutsideOption>,
}

/// Which of Google and Microsoft owners can sign in with
#[utoipa::path(
    get, path = "/api/v1/owners/outside/providers", tag = "owners", security(()),
    responses((status = OK, body = OutsideOptions))
)]
async fn outside_providers(ctx: Ctx) -> Json<OutsideOptions> {
    Json(OutsideOptions { providers: outside::options(&ctx) })
}

#[derive(Deserialize, ToSchema)]
struct OutsideBegin {
    provider: OutsideProvider,
}

/// Begin an owner's sign-in with Google or Microsoft
#[utoipa::path(
    post, path = "/api/v1/owners/outside/begin", tag = "owners", security(()),
    request_body = OutsideBegin, responses((status = OK, body = OutsideBegun))
)]
async fn outside_begin(ctx: Ctx, Json(body): Json<OutsideBegin>) -> ApiResult<Json<OutsideBegun>> {
    Ok(Json(outside::begin(&ctx, body.provider).await?))
}

#[derive(Deserialize, ToSchema)]
struct OutsideFinish {
    provider: OutsideProvider,
    /// From the address that the provider returned to, like `state`.
    code: String,
    state: String,
    /// From the reply that began the sign-in.
    binding: String,
    session: Option<SessionMode>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum OutsideFinishReply {
    SignedIn(OwnerSignedIn),
    Unlinked(Unlinked),
}

/// Finish an owner's sign-in with Google or Microsoft
///
/// Signs in if the account is linked to an owner, or if Google vouches for an owner's address. Otherwise the reply
/// has a `link_ticket`.
#[utoipa::path(
    post, path = "/api/v1/owners/outside/finish", tag = "owners", security(()),
    request_body = OutsideFinish, responses((status = OK, body = OutsideFinishReply))
)]
async fn outside_finish(ctx: Ctx, Json(body): Json<OutsideFinish>) -> ApiResult<impl IntoResponse> {
    let back =
        Return { provider: body.provider, code: &body.code, state: &body.state, binding: &body.binding };
    Ok(match outside::finish(&ctx, back).await? {
        Outcome::Unlinked(unlinked) => (SetCookies::default(), Json(OutsideFinishReply::Unlinked(unlinked))),
        Outcome::SignedIn(signed_in) => {
            let (cookies, Json(reply)) = OwnerSignedIn::reply(&ctx, *signed_in, body.session);
            (cookies, Json(OutsideFinishReply::SignedIn(reply)))
        }
    })
}

#[derive(Deserialize, ToSchema)]
struct OutsideLinkRequest {
    link_ticket: String,
    /// The owner's address here, which need not be the provider's.
    email: String,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    language: Option<Language>,
    device_token: Option<String>,
}

/// Email an owner the code that links a Google or Microsoft account
///
/// Send it to `owners/otp/verify`. The answer is the same whether or not the address has an account.
#[utoipa::path(
    post, path = "/api/v1/owners/outside/link", tag = "owners", security(()),
    request_body = OutsideLinkRequest, responses((status = OK, body = CodeSent))
)]
async fn outside_request_link(
    ctx: Ctx,
    device: KnownDevice,
    Json(body): Json<OutsideLinkRequest>,
) -> ApiResult<Json<CodeSent>> {
    let ask = CodeAsk {
        email: Email::parse(&body.email)?,
        language: body.language.unwrap_or_default(),
        device_token: body.device_token.or(device.owner),
    };
    Ok(Json(outside::request_link(&ctx, &body.link_ticket, &ask).await?))
}

#[derive(Serialize, ToSchema)]
struct LinkedAccountList {
    linked_accounts: Vec<LinkedAccountView>,
}

/// List the owner's Google and Microsoft accounts
#[utoipa::path(
    get, path = "/api/v1/admin/linked-accounts", tag = "owners", security(("owner" = [])),
    responses((status = OK, body = LinkedAccountList))
)]
async fn list_linked_accounts(ctx: Ctx, scope: InPerson<OwnerScope>) -> ApiResult<Json<LinkedAccountList>> {
    Ok(Json(LinkedAccountList { linked_accounts: owners::linked_accounts(&ctx, &scope).await? }))
}

#[derive(Deserialize)]
struct LinkPath {
    link_id: LinkId,
}

/// Unlink a Google or Microsoft account
#[utoipa::path(
    delete, path = "/api/v1/admin/linked-accounts/{link_id}", tag = "owners", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn unlink_account(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(path): Path<LinkPath>,
) -> ApiResult<Json<Done>> {
    owners::unlink_account(&ctx, &scope, path.link_id).await?;
    Ok(Done::REPLY)
}
