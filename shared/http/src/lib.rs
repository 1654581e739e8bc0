//! What every function shares at the edge. Lambda and the local host run the same routers behind the same
//! middleware; they differ only in who supplies the [`Peer`].

mod auth;
mod aws;
mod bodies;
mod changes;
pub mod consoles;
mod cookie_budget;
mod cookies;
mod cors;
mod edge;
mod error;
mod extract;
#[doc(hidden)]
pub mod gateway;
pub mod lambda;
pub mod logging;
mod middleware;
mod navigating;
pub mod openapi;

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::{from_fn, from_fn_with_state};
use regulars_core::{App, Error};
use utoipa_axum::router::OpenApiRouter;

pub use auth::{bearer_token, credential, member_cookie};
pub use bodies::{Done, MemberSignedIn, ResetConfirm, idempotency_key, scan};
pub use changes::Changes;
pub use cookies::{KnownDevice, SessionMode, SetCookies};
pub use error::{ApiError, ApiResult};
pub use extract::{Json, Path, Query, Upload};
pub use middleware::Peer;
pub use navigating::Navigating;

/// A route that takes more says so with its own [`DefaultBodyLimit`].
const BODY_LIMIT: usize = 16 * 1024;

#[derive(Clone)]
pub struct AppState(pub Arc<App>);

/// Handlers together with their OpenAPI description.
pub type Routes = OpenApiRouter<AppState>;

/// Puts the middleware and the JSON fallbacks around `routes`.
pub fn service(routes: Routes, app: Arc<App>) -> Router {
    let state = AppState(app);
    let (router, _) = routes.split_for_parts();
    router
        .fallback(async || ApiError(Error::NotFound("address")))
        .method_not_allowed_fallback(async || ApiError(Error::MethodNotAllowed))
        .layer(DefaultBodyLimit::max(BODY_LIMIT))
        .layer(from_fn(cookie_budget::apply))
        .layer(from_fn_with_state(state.clone(), cors::apply))
        .layer(from_fn_with_state(state.clone(), middleware::frame))
        .with_state(state)
}
