use serde_json::{Value, json};

use super::at_the_cafe;
use crate::support::*;

fn without_token(mut view: Value) -> Value {
    assert!(view["rotating_token"].take()["qr_text"].is_string());
    view
}

#[tokio::test]
async fn a_poll_leaves_out_the_history_only_while_the_caller_has_it() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = at_the_cafe(&app).await;
    app.visit(&staff, &member).await.ok();
    let poll = async |version: &str| {
        without_token(app.get(&format!("/me/card?known_version={version}")).bearer(&member.token).await.ok())
    };

    let (plain, first) = (without_token(app.wallet(&member).await), poll("").await);
    let version = first["version"].text();
    assert_eq!((plain.get("version"), plain.get("unchanged")), (None, None));
    assert_eq!(first, with(plain, json!({"version": version, "unchanged": false})));
    assert_eq!(poll(&version).await, with(first, json!({"history": [], "program": null, "unchanged": true})));

    app.patch("/me/profile", json!({"name": "Dana"})).bearer(&member.token).await.ok();
    assert_eq!(poll(&version).await["member"]["name"], "Dana");
    app.visit(&staff, &member).await.ok();
    let changed = poll(&version).await;
    assert_eq!((&changed["unchanged"], changed["history"].as_array().unwrap().len()), (&json!(false), 2));
}
