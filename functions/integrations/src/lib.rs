//! What other systems call.

mod callbacks;
mod keyed;

use regulars_http::Routes;

pub fn router() -> Routes {
    callbacks::router().merge(keyed::router())
}
