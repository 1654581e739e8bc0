//! What anyone may see: the web app, and the public data it starts from.

mod assets;
mod domains;
mod icon;
mod install;
mod pages;
mod preview;
mod public;
mod reference;

use regulars_http::Routes;

pub fn router() -> Routes {
    public::router()
        .merge(reference::router())
        .merge(domains::router())
        .merge(pages::router())
        .merge(assets::router())
        .merge(install::router())
}
