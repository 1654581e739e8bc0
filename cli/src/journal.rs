//! Puts the embedded database's writes on disk once for each request, before its reply.
//!
//! By itself SQLite would do so for each write, of which a request makes several, and hold up every other request
//! meanwhile. Its file stays consistent either way.

use std::fs::{File, OpenOptions};
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use dynoxide::Database;
use regulars_core::Error;
use regulars_http::ApiError;
use std::time::Duration;

const SYNC_EVERY: Duration = Duration::from_secs(1);

/// The database's write-ahead log, which lasts as long as the database is open.
#[derive(Clone)]
pub struct Journal(Arc<File>);

impl Journal {
    pub fn take_over(engine: &Database, file: &Path) -> anyhow::Result<Self> {
        let path = format!("{}-wal", file.display());
        let log =
            OpenOptions::new().write(true).open(&path).with_context(|| format!("cannot open {path}"))?;
        // The engine's one way to `synchronous = NORMAL`, under which the log is synced only at checkpoints.
        engine.disable_bulk_loading()?;
        Ok(Self(Arc::new(log)))
    }

    /// For what jobs, commands and `GET` requests write.
    pub async fn sync_regularly(self) {
        loop {
            tokio::time::sleep(SYNC_EVERY).await;
            self.clone().sync().await.unwrap_or_else(|error| error.log("writes were not confirmed"));
        }
    }

    pub async fn sync(self) -> Result<(), Error> {
        let synced =
            tokio::task::spawn_blocking(move || self.0.sync_data()).await.map_err(Error::internal)?;
        synced.map_err(|error| Error::Unavailable { cause: format!("cannot write to the disk: {error}") })
    }
}

/// Refusals too, since they count against limits.
pub async fn sync_before_reply(State(journal): State<Journal>, request: Request, next: Next) -> Response {
    let may_write = !request.method().is_safe();
    let response = next.run(request).await;
    if may_write && let Err(error) = journal.sync().await {
        error.log("a write was not confirmed");
        return ApiError(error).into_response();
    }
    response
}
