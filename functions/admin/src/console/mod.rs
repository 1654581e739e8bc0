//! Running a shop.

mod activity;
mod branding;
mod domains;
mod exports;
mod identity;
mod imports;
mod members;
mod settings;
mod team;

use regulars_http::Routes;

pub fn router() -> Routes {
    Routes::new()
        .merge(settings::router())
        .merge(branding::router())
        .merge(team::router())
        .merge(members::router())
        .merge(identity::router())
        .merge(imports::router())
        .merge(exports::router())
        .merge(domains::router())
        .merge(activity::router())
}
