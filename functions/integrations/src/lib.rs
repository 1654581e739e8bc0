//! What other systems call.

mod callbacks;

use regulars_http::Routes;

pub fn router() -> Routes {
    callbacks::router()
}
