//! The daily retention run. Whatever it leaves undone, the worker finishes.

use std::sync::Arc;
use std::time::Instant;

use regulars_core::store::app::Client;
use regulars_core::workflows::retention::{self, Summary};
use regulars_core::{App, Result};

/// Begins a run, or takes up an unfinished one. No step begins after `stop_at`.
pub async fn run(app: &Arc<App>, stop_at: Instant) -> Result<Summary> {
    let mut summary = retention::begin(&app.begin(Client::default())).await?;
    while summary.finished_at.is_none() && Instant::now() < stop_at {
        summary = retention::advance(&app.begin(Client::default())).await?;
    }
    Ok(summary)
}
