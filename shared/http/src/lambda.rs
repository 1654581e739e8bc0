//! Running a router as a Lambda function behind an HTTP API.

use std::sync::Arc;

use aws_config::SdkConfig;
use lambda_http::request::RequestContext;
use lambda_http::{Adapter, Request, RequestExt, lambda_runtime};
use regulars_core::App;
use regulars_core::base::secrets::{Secret, Secrets, fetch_together, read_secret};
use regulars_core::base::settings::{Env, Settings};
use regulars_core::base::time::SystemClock;
use regulars_core::features::passes::Issuers;
use regulars_core::messaging::providers::Providers;
use regulars_core::store::db;
use tokio::sync::OnceCell;
use tower::ServiceExt;

use crate::edge::Edge;
use crate::gateway::{GatewayReply, with_every_cookie};
use crate::{Peer, Routes, logging};

const ORIGIN_SECRET: &str = "ORIGIN_SECRET";

pub type Outcome<T = ()> = Result<T, lambda_http::Error>;

/// The whole of a function's `main`.
pub fn serve(routes: Routes, secrets: &[Secret]) -> Outcome {
    run(answer(routes, secrets, async |app| Ok(app)))
}

/// [`serve`], for a function that sends messages.
pub fn serve_with_providers(routes: Routes, secrets: &[Secret]) -> Outcome {
    run(answer(routes, secrets, with_providers))
}

/// An instance handles one request at a time, so more threads would only slow its start.
pub fn run(main: impl Future<Output = Outcome>) -> Outcome {
    logging::init(&Env::process())?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(main)
}

/// Loaded once, so that all of an instance's clients share their connections.
pub async fn aws() -> Outcome<&'static SdkConfig> {
    static LOADED: OnceCell<SdkConfig> = OnceCell::const_new();
    Ok(LOADED.get_or_try_init(async || crate::aws::configuration(&Env::process())).await?)
}

/// For a function that answers no HTTP.
pub async fn start(secrets: &[Secret]) -> Outcome<App> {
    Ok(start_fetching(secrets, None).await?.0)
}

/// Meets the database while the secrets are on their way. The settings that it returns hold `also_fetched`.
async fn start_fetching(secrets: &[Secret], also_fetched: Option<&'static str>) -> Outcome<(App, Env)> {
    let (env, aws) = (Env::process(), aws().await?);
    let mut database: aws_sdk_dynamodb::config::Builder = aws.into();
    if let Some(endpoint) = env.get("DYNAMODB_ENDPOINT") {
        database.set_endpoint_url(Some(endpoint));
    }
    let (database, settings) = (db::client(database), Settings::read(&env)?);
    let names: Vec<_> = secrets.iter().map(|secret| secret.setting()).chain(also_fetched).collect();
    let (env, ()) = tokio::join!(fetch_together(&names, env, aws), db::connect(&database, &settings));
    let secrets = Secrets::load(secrets, &env, aws).await?.long_enough()?;
    Ok((App::new(database, settings, secrets, Arc::new(SystemClock)), env))
}

pub async fn with_providers(app: App) -> Outcome<App> {
    let env = Env::process();
    let aws = crate::aws::for_sending(aws().await?, &env)?;
    Ok(app.with_sender(Arc::new(Providers::load(&env, &aws).await?)))
}

pub async fn with_pass_issuers(app: App) -> Outcome<App> {
    Ok(app.with_pass_issuers(Issuers::new(Env::process(), aws().await?.clone())))
}

/// `equip` adds what only this function needs.
pub async fn answer(
    routes: Routes,
    secrets: &[Secret],
    equip: impl AsyncFnOnce(App) -> Outcome<App>,
) -> Outcome {
    let (app, env) = start_fetching(secrets, Some(ORIGIN_SECRET)).await?;
    let edge = read_secret(ORIGIN_SECRET, &env, aws().await?).await?.map(Edge::new);
    let app = equip(app).await?;
    let service = crate::service(routes, Arc::new(app));
    let service = service.map_request(|request| with_peer(request, edge.as_ref()));
    lambda_runtime::run(Adapter::from(service.map_response(GatewayReply)).map_request(with_every_cookie))
        .await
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
