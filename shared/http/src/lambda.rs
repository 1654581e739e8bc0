//! Running a router as a Lambda function behind an HTTP API.

use std::sync::Arc;

use aws_config::SdkConfig;
use lambda_http::request::RequestContext;
use lambda_http::{Request, RequestExt};
use regulars_core::delivery::Providers;
use regulars_core::secrets::{Secret, Secrets, read_secret};
use regulars_core::settings::{Env, Settings};
use regulars_core::time::SystemClock;
use regulars_core::{App, db};
use tokio::sync::OnceCell;
use tower::ServiceExt;

use crate::edge::Edge;
use crate::{Peer, Routes, logging};

pub type Outcome<T = ()> = Result<T, lambda_http::Error>;

/// The whole of a function's `main`.
pub fn serve(routes: Routes, secrets: &[Secret]) -> Outcome {
    run(answer(routes, start(secrets)))
}

/// [`serve`], for a function that sends messages.
pub fn serve_with_providers(routes: Routes, secrets: &[Secret]) -> Outcome {
    run(answer(routes, start_with_providers(secrets)))
}

/// An instance handles one request at a time, so more threads would only slow its start.
pub fn run(main: impl Future<Output = Outcome>) -> Outcome {
    logging::init(&Env::process())?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(main)
}

/// Loaded once, so that all of an instance's clients share their connections.
pub async fn aws() -> Outcome<&'static SdkConfig> {
    static LOADED: OnceCell<SdkConfig> = OnceCell::const_new();
    Ok(LOADED.get_or_try_init(async || crate::aws::configuration(&Env::process()).await).await?)
}

pub async fn start(secrets: &[Secret]) -> Outcome<App> {
    let (env, aws) = (Env::process(), aws().await?);
    let secrets = Secrets::load(secrets, &env, aws).await?.long_enough()?;
    let mut database: aws_sdk_dynamodb::config::Builder = aws.into();
    if let Some(endpoint) = env.get("DYNAMODB_ENDPOINT") {
        database.set_endpoint_url(Some(endpoint));
    }
    Ok(App::new(db::client(database), Settings::read(&env)?, secrets, Arc::new(SystemClock)))
}

pub async fn start_with_providers(secrets: &[Secret]) -> Outcome<App> {
    let providers = async { Ok(Providers::load(&Env::process(), aws().await?).await?) };
    let (app, providers) = tokio::try_join!(start(secrets), providers)?;
    Ok(app.with_sender(Arc::new(providers)))
}

/// All of a function's secrets are fetched at once.
pub async fn answer(routes: Routes, app: impl Future<Output = Outcome<App>>) -> Outcome {
    let edge =
        async { Ok(read_secret("ORIGIN_SECRET", &Env::process(), aws().await?).await?.map(Edge::new)) };
    let (app, edge) = tokio::try_join!(app, edge)?;
    let service = crate::service(routes, Arc::new(app));
    lambda_http::run(service.map_request(|request| with_peer(request, edge.as_ref()))).await
}

fn with_peer(mut request: Request, edge: Option<&Edge>) -> Request {
    let mut peer = Peer { https: true, ..Peer::default() };
    if let Some(RequestContext::ApiGatewayV2(gateway)) = request.request_context_ref() {
        peer.ip = gateway.http.source_ip.as_deref().and_then(|ip| ip.parse().ok());
        peer.request_id.clone_from(&gateway.request_id);
    }
    if let Some(edge) = edge {
        edge.vouch(request.headers(), &mut peer);
    }
    request.extensions_mut().insert(peer);
    request
}
