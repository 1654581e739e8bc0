//! A member's session that is in use moves its own end. The token stays the same, so a lost reply signs nobody out.

use std::time::Duration;

use super::Session;
use crate::Timestamp;
use crate::base::time::hours;
use crate::model::vendor::SignInPolicy;

/// Renewing is a write, so it waits for this much to gain, or for half of a shorter lifetime.
const LEAST_GAIN: Duration = Duration::from_hours(24);

impl Session {
    /// For a new session of a member. One that opens only the card may be a stranger's, and is not prolonged.
    pub(crate) fn renewable_under(self, policy: &SignInPolicy) -> Self {
        let renews_until =
            self.limit_under(policy).filter(|limit| !self.card_only && *limit > self.expires_at);
        Self { renews_until, ..self }
    }

    /// Its new end, if one is due. A vendor that lowers the limit binds the sessions that exist.
    pub(crate) fn renewal(&self, policy: &SignInPolicy, now: Timestamp) -> Option<Timestamp> {
        let (lifetime, limit) =
            (hours(policy.session_hours), self.renews_until?.min(self.limit_under(policy)?));
        let is_due = self.expires_at + LEAST_GAIN.min(lifetime / 2) <= now + lifetime;
        (is_due && self.expires_at < limit).then(|| limit.min(now + lifetime))
    }

    fn limit_under(&self, policy: &SignInPolicy) -> Option<Timestamp> {
        policy.session_renewal_days.map(|days| self.signed_in_at + hours(days * 24))
    }
}
