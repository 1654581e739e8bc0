//! Owners signing up and in, and running the installation.

mod admins;
mod audit;
mod flags;
mod impersonation;
mod owners;
mod sessions;
mod vendors;

use regulars_core::store::db::Cursor;
use regulars_http::Routes;
use serde::Deserialize;
use utoipa::IntoParams;

pub fn router() -> Routes {
    let parts = [
        admins::router(),
        audit::router(),
        flags::router(),
        impersonation::router(),
        owners::router(),
        sessions::router(),
        vendors::router(),
    ];
    parts.into_iter().fold(Routes::new(), Routes::merge)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Paging {
    cursor: Option<Cursor>,
}
