use regulars_core::Ctx;
use regulars_core::access::scope::InPerson;
use regulars_core::access::scope::{AdminScope, OwnerScope};
use regulars_core::base::ids::MemberId;
use regulars_core::features::ledger::{self, Ledger};
use regulars_core::features::members::{
    self, ContactEdit, Detachment, MemberEdit, MemberRecord, MemberSessions, Members, NewMember, Reversal,
};
use regulars_core::store::paging::Paging;
use regulars_core::workflows::erase;
use regulars_core::workflows::merge::{self, Merger};
use regulars_http::{ApiResult, Done, Json, Path, Query, Routes};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new()
        .routes(routes!(find_members, create_member))
        .routes(routes!(view_member, edit_member, erase_member))
        .routes(routes!(member_history))
        .routes(routes!(member_sessions, end_member_sessions))
        .routes(routes!(change_member_contact))
        .routes(routes!(detach_member_phone))
        .routes(routes!(undo_entry))
        .routes(routes!(merge_members))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Search {
    /// A whole phone number, a whole email address, or the beginnings of words of a name.
    q: Option<String>,
}

/// List members, newest first, or search them
#[utoipa::path(
    get, path = "/api/v1/admin/members", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    params(Search, Paging), responses((status = OK, body = Members))
)]
async fn find_members(
    ctx: Ctx,
    scope: AdminScope,
    Query(search): Query<Search>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Members>> {
    Ok(Json(members::find(&ctx, &scope, search.q.as_deref(), &paging).await?))
}

/// Add a member
#[utoipa::path(
    post, path = "/api/v1/admin/members", tag = "console", security(("owner" = []), ("admin_staff" = [])),
    request_body = NewMember, responses((status = OK, body = MemberRecord))
)]
async fn create_member(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Json(body): Json<NewMember>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::create(&ctx, &scope, body).await?))
}

/// A member and their card
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MemberRecord))
)]
async fn view_member(ctx: Ctx, scope: AdminScope, Path(id): Path<MemberId>) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::view(&ctx, &scope, id).await?))
}

/// Change a member's name, language, birthday or marketing consent
#[utoipa::path(
    patch, path = "/api/v1/admin/members/{member_id}", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = MemberEdit, responses((status = OK, body = MemberRecord))
)]
async fn edit_member(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Json(body): Json<MemberEdit>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::edit(&ctx, &scope, id, body).await?))
}

/// Erase a member
///
/// Their ledger entries stay, without a name.
#[utoipa::path(
    delete, path = "/api/v1/admin/members/{member_id}", tag = "console", security(("owner" = [])),
    responses((status = OK, body = Done))
)]
async fn erase_member(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<Done>> {
    erase::erase_member(&ctx, &scope, id).await?;
    Ok(Done::REPLY)
}

/// A member's ledger entries
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/history", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    params(Paging), responses((status = OK, body = Ledger))
)]
async fn member_history(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<Ledger>> {
    Ok(Json(ledger::history(&ctx, &scope, id, &paging).await?))
}

/// Where a member is signed in
#[utoipa::path(
    get, path = "/api/v1/admin/members/{member_id}/sessions", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    params(Paging), responses((status = OK, body = MemberSessions))
)]
async fn member_sessions(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
    Query(paging): Query<Paging>,
) -> ApiResult<Json<MemberSessions>> {
    Ok(Json(members::sessions(&ctx, &scope, id, &paging).await?))
}

/// End all of a member's sessions
#[utoipa::path(
    delete, path = "/api/v1/admin/members/{member_id}/sessions", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    responses((status = OK, body = MemberRecord))
)]
async fn end_member_sessions(
    ctx: Ctx,
    scope: AdminScope,
    Path(id): Path<MemberId>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::end_sessions(&ctx, &scope, id).await?))
}

/// Change or add a member's phone or email
///
/// It ends their sessions and tells the old address. A new email also removes their password.
#[utoipa::path(
    put, path = "/api/v1/admin/members/{member_id}/contact", tag = "console", security(("owner" = [])),
    request_body = ContactEdit, responses((status = OK, body = MemberRecord))
)]
async fn change_member_contact(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<MemberId>,
    Json(body): Json<ContactEdit>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::change_contact(&ctx, &scope, id, body).await?))
}

/// Take a recycled number off a member
///
/// It ends their sessions and frees the number. They keep their stamps.
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/detach-phone", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    request_body = Detachment, responses((status = OK, body = MemberRecord))
)]
async fn detach_member_phone(
    ctx: Ctx,
    scope: InPerson<AdminScope>,
    Path(id): Path<MemberId>,
    Json(body): Json<Detachment>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::detach_phone(&ctx, &scope, id, &body).await?))
}

/// Undo a stamp or a redemption, at any time
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/history/{sequence}/undo", tag = "console",
    security(("owner" = []), ("admin_staff" = [])),
    params(("sequence" = u32, Path)), request_body = Reversal, responses((status = OK, body = MemberRecord))
)]
async fn undo_entry(
    ctx: Ctx,
    scope: AdminScope,
    Path(entry): Path<(MemberId, u32)>,
    Json(body): Json<Reversal>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(members::undo(&ctx, &scope, entry, &body).await?))
}

/// Merge another record of the same person into this one
///
/// Stamps, rewards, points, history, appointments and documents are kept. Where both records have a phone, an email or
/// an external id, this one's stands and the other's is freed. It cannot be undone.
#[utoipa::path(
    post, path = "/api/v1/admin/members/{member_id}/merge", tag = "console", security(("owner" = [])),
    request_body = Merger, responses((status = OK, body = MemberRecord))
)]
async fn merge_members(
    ctx: Ctx,
    scope: InPerson<OwnerScope>,
    Path(id): Path<MemberId>,
    Json(body): Json<Merger>,
) -> ApiResult<Json<MemberRecord>> {
    Ok(Json(merge::merge_members(&ctx, &scope, id, &body).await?))
}
