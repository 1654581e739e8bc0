//! What anyone may see.

mod public;

use regulars_http::Routes;

pub fn router() -> Routes {
    public::router()
}
