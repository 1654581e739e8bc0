//! Staff, stamps and rewards.

mod idempotency;
mod rules;
mod staff;
mod tokens;

use crate::support::*;

/// A new member of the cafe, and its stamper.
async fn at_the_cafe(app: &TestApp) -> (Member, String) {
    (app.sign_in(CAFE, "dana@example.com").await, app.stamper(CAFE).await)
}

/// The car wash's member with nine stamps, and its stamper.
async fn one_stamp_short(app: &TestApp) -> (Member, String) {
    (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await)
}
