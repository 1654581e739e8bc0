//! Counts for dashboards and alarms. They leave as log events, which Lambda's logger writes in CloudWatch's
//! embedded format. Every name and channel is billed as a metric, so vendors are never a dimension.

use crate::base::channel::Channel;

/// The log target of metric events.
pub const TARGET: &str = "regulars::metrics";

/// Those that alarms watch at the `essential` level of monitoring. The others are then plain log lines.
pub const ESSENTIAL: [&str; 4] = ["DeliveryFailures", "JobBacklogSeconds", "JobsGivenUp", "RetentionRuns"];

#[derive(Clone, Copy, Debug)]
pub enum Metric {
    CodesSent,
    CodesVerified,
    DeliveryFailures,
    RateLimits,
    BudgetStops,
    Stamps,
    Redemptions,
    Replays,
    FraudFlags,
    TransactionRetries,
    /// How long the longest-waiting job has been due.
    JobBacklogSeconds,
    JobsGivenUp,
    /// Jobs that only another version can read.
    JobsSetAside,
    RetentionRuns,
    MembersRetired,
}

impl Metric {
    pub fn count(self) {
        self.record(1);
    }

    pub fn record(self, value: u64) {
        tracing::info!(target: TARGET, metric = ?self, value);
    }

    pub fn count_for(self, channel: Channel) {
        tracing::info!(target: TARGET, metric = ?self, value = 1, Channel = channel.as_str());
    }
}
