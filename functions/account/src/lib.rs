//! Passwords, and what members do to their own account.

mod passwords;
mod printed_card;
mod profile;
mod sessions;

use regulars_core::store::db::Cursor;
use regulars_http::Routes;
use serde::Deserialize;
use utoipa::IntoParams;

pub fn router() -> Routes {
    passwords::router().merge(printed_card::router()).merge(profile::router()).merge(sessions::router())
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Paging {
    /// The `next_cursor` of the previous reply.
    #[param(value_type = Option<String>)]
    cursor: Option<Cursor>,
}
