//! Passing work on through SQS. A message only wakes a worker for its queue: the table stays the record, so one that
//! is lost or repeated does no harm.

use std::collections::BTreeMap;
use std::time::Duration;

use aws_config::SdkConfig;
use aws_config::timeout::TimeoutConfig;
use aws_sdk_sqs::error::ProvideErrorMetadata;
use regulars_core::base::settings::Env;
use regulars_core::store::queue::Queue;
use regulars_core::store::waiting::Work;
use regulars_core::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(3);
/// The woken worker finds the rest in the index.
const MOST_NAMED: usize = 100;

#[derive(Serialize, Deserialize)]
pub(crate) struct Announcement {
    queue: Queue,
    work: Vec<Work>,
}

impl Announcement {
    pub fn in_record(record: &Value) -> Option<Self> {
        serde_json::from_str(record.get("body")?.as_str()?).ok()
    }

    pub fn into_work(self) -> impl Iterator<Item = (Queue, Work)> {
        self.work.into_iter().map(move |work| (self.queue, work))
    }
}

#[derive(Default)]
pub struct Relay {
    client: Option<aws_sdk_sqs::Client>,
    urls: BTreeMap<Queue, String>,
}

impl Relay {
    pub fn load(env: &Env, aws: &SdkConfig) -> Self {
        let url = |queue: Queue| Some((queue, env.get(&format!("{}_QUEUE_URL", queue.name()))?));
        let timeouts = TimeoutConfig::builder().operation_timeout(PATIENCE).build();
        let config = aws_sdk_sqs::config::Builder::from(aws).timeout_config(timeouts).build();
        let urls = [Queue::Ordinary, Queue::Outbound, Queue::Bulk].into_iter().filter_map(url).collect();
        Self { client: Some(aws_sdk_sqs::Client::from_conf(config)), urls }
    }

    /// False if the queue has no workers of its own.
    pub(crate) async fn announce(&self, queue: Queue, work: &[Work]) -> Result<bool> {
        let Some((client, url)) = self.client.as_ref().zip(self.urls.get(&queue)) else { return Ok(false) };
        let body = json!(Announcement { queue, work: work.iter().copied().take(MOST_NAMED).collect() });
        match client.send_message().queue_url(url).message_body(body.to_string()).send().await {
            Ok(_) => Ok(true),
            Err(error) => {
                Err(Error::Unavailable { cause: format!("SQS: {}", error.code().unwrap_or("no answer")) })
            }
        }
    }
}
