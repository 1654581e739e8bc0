//! JSON log lines on standard output.

use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

pub fn init() {
    // Libraries stay at warnings: below that, the AWS SDK logs whole requests.
    let levels = Targets::new().with_default(Level::WARN).with_target("regulars", Level::INFO);
    let lines =
        tracing_subscriber::fmt::layer().json().flatten_event(true).with_span_list(false).with_target(false);
    tracing_subscriber::registry().with(lines).with(levels).init();
}
