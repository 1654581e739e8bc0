//! `regulars serve`.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use aws_config::SdkConfig;
use axum::middleware::{from_fn_with_state, map_request_with_state};
use regulars_core::App;
use regulars_core::base::dns::Resolver;
use regulars_core::base::secrets::{Secret, Secrets};
use regulars_core::base::settings::{Env, Settings};
use regulars_core::base::time::SystemClock;
use regulars_core::features::owners::outside::OutsideProviders;
use regulars_core::features::passes::Issuers;
use regulars_core::messaging::callbacks::CallbackKeys;
use regulars_core::messaging::providers::Providers;
use tokio::net::TcpListener;

use crate::backup::ensure_no_restore_is_unfinished;
use crate::database::{self, LocalDatabase};
use crate::demo::{self, Inbox};
use crate::folder::DataFolder;
use crate::journal::{self, Journal};
use crate::lock::{FolderLock, Occupancy};
use crate::scrub::Scrubber;
use crate::trusted_proxy;

const TIDY_EVERY: Duration = Duration::from_mins(10);

#[derive(clap::Args)]
pub struct ServeOptions {
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 8080)]
    port: u16,
    /// The address to listen on
    #[arg(long, default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// The folder that holds the database and the generated secrets
    #[arg(long, value_name = "DIR", default_value = ".data")]
    data: PathBuf,
    /// The embedded DynamoDB's loopback port; 0 picks a free one
    #[arg(long, default_value_t = 0)]
    db_port: u16,
    /// Believe X-Forwarded-For and X-Forwarded-Proto from these addresses or ranges, comma-separated
    #[arg(long, value_name = "ADDRESS", value_delimiter = ',', value_parser = trusted_proxy::parse)]
    trusted_proxy: Vec<ipnet::IpNet>,
    /// Add the demo vendors, and keep messages in an inbox at /dev/inbox instead of sending them
    #[arg(long)]
    demo: bool,
    /// Serve the demo beyond this machine, where anyone can read every sign-in code
    #[arg(long, requires = "demo")]
    allow_remote_demo: bool,
    /// Add the vendors described in this JSON file, except those whose slugs exist
    #[arg(long, value_name = "FILE")]
    seed: Option<PathBuf>,
}

pub async fn run(options: ServeOptions) -> Result<()> {
    ensure!(
        !options.demo || options.host.is_loopback() || options.allow_remote_demo,
        "--demo shows every sign-in code to anyone who can connect, so it listens on loopback only; \
         add --allow-remote-demo to listen on {} all the same",
        options.host
    );
    regulars_http::logging::init(&Env::process())?;
    let wanted = SocketAddr::new(options.host, options.port);
    let listener = TcpListener::bind(wanted).await.with_context(|| format!("cannot listen on {wanted}"))?;
    let address = listener.local_addr()?;

    let folder = DataFolder::open(&options.data)?;
    let Occupancy::Ours(lock) = FolderLock::take(&options.data).await? else {
        bail!(
            "another regulars process is using {}; stop it, or give another --data",
            options.data.display()
        );
    };
    let env = folder.supply_secrets(Env::process())?.or("PUBLIC_URL", format!("http://{address}"));
    let env = if options.demo { demo::with_test_certificate(env, &folder)? } else { env };
    let settings = Settings::read(&env)?;
    let database = LocalDatabase::start(Some(&folder.database()), options.db_port, &settings.tables).await?;
    let whole = ensure_no_restore_is_unfinished(&database::client(database.address), &settings.tables).await;
    whole.with_context(|| format!("cannot serve {}", options.data.display()))?;
    lock.announce(database.address)?;
    let inbox = if options.demo { Some(Arc::new(Inbox::load(&env).await?)) } else { None };
    let app = Arc::new(build_app(&env, settings, &database, inbox.clone()).await?);

    let mut routes = crate::routes();
    if let Some(inbox) = inbox {
        demo::install(&app).await?;
        routes = routes.merge(inbox.routes());
    }
    if let Some(file) = &options.seed {
        let context = || format!("cannot seed from {}", file.display());
        demo::seed(&app, &std::fs::read_to_string(file).with_context(context)?)
            .await
            .with_context(context)?;
    }

    println!("Listening on http://{address}");
    println!("Data in {}, database on http://{}", options.data.display(), database.address);
    if options.demo {
        print!("{}", demo::directions(&format!("http://{address}"))?);
    }

    let journal = Journal::take_over(&database.engine, &folder.database())?;
    let mut scrubber = Scrubber::new(&app, &database.engine, folder.database());
    tokio::spawn(crate::worker::run(Arc::clone(&app)));
    tokio::spawn(journal.clone().sync_regularly());
    tokio::spawn(crate::retention::run_daily(Arc::clone(&app)));
    tokio::spawn(tidy(database));
    let service = regulars_http::service(routes, app);
    let service = service.layer(from_fn_with_state(journal, journal::sync_before_reply));
    let service =
        service.layer(map_request_with_state(options.trusted_proxy.into(), trusted_proxy::identify));
    let server = axum::serve(listener, service.into_make_service_with_connect_info::<SocketAddr>());
    tokio::select! {
        stopped = server.with_graceful_shutdown(stop_signal()) => stopped?,
        () = scrubber.run() => {}
    }
    scrubber.finish().await.context("erased data may still be in the database file until the next start")
}

async fn build_app(
    env: &Env,
    settings: Settings,
    database: &LocalDatabase,
    inbox: Option<Arc<Inbox>>,
) -> Result<App> {
    let app = |secrets| {
        App::new(database::client(database.address), settings.clone(), secrets, Arc::new(SystemClock))
    };
    let secrets = Secrets::load(&Secret::ALL, env, &SdkConfig::builder().build()).await?;
    Ok(match inbox {
        Some(inbox) => {
            let keys = CallbackKeys::load(&demo::without_aws(env), &SdkConfig::builder().build()).await?;
            let outside =
                OutsideProviders::load(&demo::without_aws(env), &SdkConfig::builder().build()).await?;
            let issuers = Issuers::for_demo(demo::without_aws(env)).checked(&settings).await?;
            app(secrets)
                .with_sender(inbox)
                .with_callback_keys(keys)
                .with_outside_providers(outside)
                .with_pass_issuers(issuers)
        }
        None => {
            let aws = aws_config::load_from_env().await;
            let (providers, keys) = (Providers::load(env, &aws).await?, CallbackKeys::load(env, &aws).await?);
            app(secrets.long_enough()?)
                .with_sender(Arc::new(providers))
                .with_callback_keys(keys)
                .with_outside_providers(OutsideProviders::load(env, &aws).await?)
                .with_pass_issuers(Issuers::new(env.clone(), aws).checked(&settings).await?)
                .with_dns(Arc::new(Resolver::load(env)?))
        }
    })
}

async fn tidy(database: LocalDatabase) {
    loop {
        tokio::time::sleep(TIDY_EVERY).await;
        if let Err(error) = database.tidy().await {
            tracing::warn!(%error, "expired items were not dropped");
        }
    }
}

async fn stop_signal() {
    #[cfg(unix)]
    if let Ok(mut terminate) = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate()) {
        return tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        };
    }
    drop(tokio::signal::ctrl_c().await);
}
