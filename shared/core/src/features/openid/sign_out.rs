//! An app signing its member out of the vendor's pages too.
//!
//! The session that an ID token names ends here. The browser then goes to our page, which forgets the card that it
//! keeps, and asks before it ends any other session, since anyone can link to this endpoint.

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::apps::Client;
use super::authorize::Onward;
use super::claims::Hint;
use super::discovery;
use super::redirect::with_query;
use crate::access::session::{Principal, Session};
use crate::model::vendor::Vendor;
use crate::{Ctx, Result};

#[derive(Deserialize, ToSchema, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct SignOutRequest {
    /// With it, the member is not asked to confirm. It may have expired.
    id_token_hint: Option<String>,
    client_id: Option<String>,
    /// Exactly one of the app's registered addresses for signing out.
    post_logout_redirect_uri: Option<String>,
    state: Option<String>,
    ui_locales: Option<String>,
}

pub async fn sign_out(ctx: &Ctx, vendor: &Vendor, request: &SignOutRequest) -> Result<Onward> {
    let hint = Hint::read(ctx, vendor.vendor_id, request.id_token_hint.as_deref()).await?;
    let hint = hint.filter(|hint| request.client_id.as_ref().is_none_or(|id| *id == hint.aud.to_string()));
    if let Some(hint) = &hint {
        let mut tx = ctx.db().transaction();
        tx.discard(&Session::key_of(Principal::member(vendor.vendor_id, hint.sub), hint.sid));
        tx.commit().await?;
    }
    let client_id = hint.map(|hint| hint.aud.to_string()).or(request.client_id.clone());
    let for_the_page = [
        ("client_id", client_id.as_deref()),
        ("post_logout_redirect_uri", request.post_logout_redirect_uri.as_deref()),
        ("state", request.state.as_deref()),
        ("ui_locales", request.ui_locales.as_deref()),
    ];
    with_query(&discovery::page(ctx, vendor, "connect/sign-out")?, &for_the_page).map(Onward::to)
}

/// What the page was told, which anyone could have written.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct WayBack {
    client_id: Option<String>,
    post_logout_redirect_uri: Option<String>,
    state: Option<String>,
}

/// Where the page may send the browser afterwards: only to an address that the app has registered.
pub async fn way_back(ctx: &Ctx, vendor: &Vendor, asked: &WayBack) -> Result<Option<String>> {
    let app = Client::named(ctx, vendor.vendor_id, asked.client_id.as_deref()).await?;
    let is_registered =
        |address: &&String| app.as_ref().is_some_and(|it| it.post_logout_redirect_uris.contains(address));
    let address = asked.post_logout_redirect_uri.as_ref().filter(is_registered);
    address.map(|address| with_query(address, &[("state", asked.state.as_deref())])).transpose()
}
