//! Running a shop.

mod activity;
mod branding;
mod domains;
mod email_block;
mod exports;
mod identity;
mod imports;
mod members;
mod passes;
mod printed_cards;
mod settings;
mod sign_in_email;
mod team;

use regulars_http::Routes;

pub fn router() -> Routes {
    Routes::new()
        .merge(settings::router())
        .merge(sign_in_email::router())
        .merge(branding::router())
        .merge(team::router())
        .merge(members::router())
        .merge(identity::router())
        .merge(passes::router())
        .merge(printed_cards::router())
        .merge(imports::router())
        .merge(exports::router())
        .merge(domains::router())
        .merge(email_block::router())
        .merge(activity::router())
}
