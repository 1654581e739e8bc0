//! When each channel last succeeded.

use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;
use serde_json::json;

use super::{EMAIL, PHONE};
use crate::support::*;

#[tokio::test]
async fn health_gives_each_channels_last_success_and_shows_no_code_that_goes_only_to_members() {
    let app = TestApp::start().await;
    let last = async || app.get("/health").await.ok()["last_succeeded"].take();
    app.pending(STUDIO, recipient(CLIENT)).await;
    assert_eq!(last().await, json!({"whatsapp": null, "sms": null, "email": null}));

    let first = app.now();
    app.pending(ACME, recipient(PHONE)).await;
    app.advance_minutes(4);
    app.pending(ACME, recipient(PHONE)).await;
    app.pending(ACME, recipient(EMAIL)).await;
    assert_eq!(last().await, json!({"whatsapp": null, "sms": first, "email": app.now()}));

    app.advance_minutes(1);
    app.outbox.fail(Channel::Sms, FailureKind::Provider);
    app.request_code(ACME, recipient(PHONE)).await.refused("OTP_DELIVERY_FAILED");
    assert_eq!(last().await["sms"], json!(first));
    app.outbox.recover();
    app.pending(ACME, recipient(PHONE)).await;
    assert_eq!(last().await["sms"], json!(app.now()));

    let (health, round_trips) = app.counting_round_trips(app.get("/health")).await;
    assert_eq!((health.ok()["degraded"].as_bool(), round_trips), (Some(false), 1));
}
