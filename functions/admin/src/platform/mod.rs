//! Owners signing up and in, and running the installation.

use regulars_http::Routes;

pub fn router() -> Routes {
    Routes::new()
}
