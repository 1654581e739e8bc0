//! An installation on data that is already there.

use std::sync::Arc;

use regulars::database::LocalDatabase;
use regulars_core::Timestamp;

use super::{TestApp, TestClock};

impl TestApp {
    pub async fn on(database: Arc<LocalDatabase>, now: Timestamp, settings: &[(&str, &str)]) -> Self {
        Self::assemble(settings, database, Arc::new(TestClock(now.millis().into())), None).await
    }
}
