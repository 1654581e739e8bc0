//! Runs jobs. The jobs table's stream announces new ones; a schedule picks up those that are due later.

use std::sync::Arc;
use std::time::{Duration, Instant};

use regulars_core::base::ids::JobId;
use regulars_core::store::app::Client;
use regulars_core::store::jobs;
use regulars_core::{App, Result};
use serde::Deserialize;
use serde_json::Value;

/// A stream delivers nothing more while its batch is being handled, so the rest of a long job is left to the schedule.
const HOLDING_UP_THE_STREAM: Duration = Duration::from_secs(5);

/// Takes any JSON: an event without stream records is the schedule. No step begins after `stop_at`.
pub async fn handle(app: &Arc<App>, event: &Value, stop_at: Instant) -> Result<()> {
    let Some(records) = event.get("Records").and_then(Value::as_array) else {
        return drain(app, stop_at).await;
    };
    let id = |record: &Value| JobId::deserialize(record.pointer("/dynamodb/Keys/pk/S")?).ok();
    let announced = records.iter().filter_map(id).collect();
    let stop_at = stop_at.min(Instant::now() + HOLDING_UP_THE_STREAM);
    while Instant::now() < stop_at && jobs::run(&app.begin(Client::default()), &announced).await? > 0 {}
    Ok(())
}

/// Runs jobs until none is due.
pub async fn drain(app: &Arc<App>, stop_at: Instant) -> Result<()> {
    while Instant::now() < stop_at && jobs::run_due(&app.begin(Client::default())).await? > 0 {}
    Ok(())
}
