//! `regulars retention`, and the daily run of `regulars serve`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use regulars_core::App;
use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::model::vendor::RetentionAction;
use regulars_core::store::app::Client;
use regulars_core::workflows::retention::{self, Preview, WORKING_TIME};

use crate::explain;
use crate::installation::{Location, State};

const LOOK_EVERY: Duration = Duration::from_mins(10);
const REPORT_EVERY: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct RetentionOptions {
    /// Count the members that would go, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    location: Location,
}

pub async fn run(RetentionOptions { dry_run, location }: RetentionOptions) -> Result<()> {
    let installation = location.open().await?;
    let context = || format!("cannot run retention on {location}");
    if dry_run {
        return preview(&installation.app(&[]).await?).await.with_context(context);
    }
    regulars_http::logging::init(&Env::process())?;
    retire(&installation.app(&[Secret::OtpPepper]).await?).await.with_context(context)?;
    if installation.state() == State::Stopped {
        println!("The server's worker clears up after them when it next starts.");
    }
    Ok(())
}

async fn preview(app: &Arc<App>) -> Result<()> {
    let previews = retention::preview(&app.begin(Client::default())).await.map_err(explain)?;
    for Preview { slug, policy, stale_members } in &previews {
        let action = match policy.action {
            RetentionAction::Anonymise => "anonymise",
            RetentionAction::Delete => "delete",
        };
        println!("{slug}: would {action} {stale_members}, inactive for {} months", policy.months);
    }
    let total: usize = previews.iter().map(|preview| preview.stale_members).sum();
    println!("Members due: {total}. Nothing was changed.");
    Ok(())
}

async fn retire(app: &Arc<App>) -> Result<()> {
    let mut summary = retention::begin(&app.begin(Client::default())).await.map_err(explain)?;
    let mut reported = Instant::now();
    while summary.finished_at.is_none() {
        summary = retention::advance(&app.begin(Client::default())).await.map_err(explain)?;
        if reported.elapsed() > REPORT_EVERY {
            eprintln!("{} so far", summary.retired);
            reported = Instant::now();
        }
    }
    println!("Members retired: {}.", summary.retired);
    ensure!(summary.failures == 0, "{} items were passed over after the errors above", summary.failures);
    Ok(())
}

/// The last run's date is in the database, so a server that is switched off at night misses no day.
pub async fn run_daily(app: Arc<App>) {
    loop {
        run_if_due(&app).await.unwrap_or_else(|error| error.log("retention stopped"));
        tokio::time::sleep(LOOK_EVERY).await;
    }
}

pub async fn run_if_due(app: &Arc<App>) -> regulars_core::Result<()> {
    if retention::is_due(&app.begin(Client::default())).await? {
        regulars_retention::run(app, Instant::now() + WORKING_TIME).await?;
    }
    Ok(())
}
