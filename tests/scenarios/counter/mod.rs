//! Staff, stamps and rewards.

mod idempotency;
mod look_up;
mod model;
mod offline_codes;
mod polling;
mod printed_cards;
mod queued;
mod rewards;
mod rules;
mod staff;
mod tokens;
mod undo;

use serde_json::Value;

use crate::console::Console;
use crate::support::*;

/// A new member of the cafe, and its stamper.
async fn at_the_cafe(app: &TestApp) -> (Member, String) {
    (app.sign_in(CAFE, "dana@example.com").await, app.stamper(CAFE).await)
}

/// The car wash's member with nine stamps, and its stamper.
async fn one_stamp_short(app: &TestApp) -> (Member, String) {
    (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await)
}

/// The same, after the owner has changed some counter rules.
async fn cafe_with(rules: Value) -> (TestApp, Member, String) {
    let app = TestApp::start().await;
    Console::owner(&app, CAFE).await.edit("counter", rules).await.ok();
    let (member, staff) = at_the_cafe(&app).await;
    (app, member, staff)
}
