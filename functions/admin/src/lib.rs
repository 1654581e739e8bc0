//! The API of the vendor console (`/admin`) and of the platform console (`/platform`).

mod console;
mod download;
mod platform;
mod portal;

use regulars_http::Routes;

pub fn router() -> Routes {
    console::router().merge(platform::router()).merge(portal::router())
}
