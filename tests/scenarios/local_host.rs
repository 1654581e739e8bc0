//! The `regulars` binary.

use axum::Router;
use axum::body::Body;
use axum::http::Request;
use axum::middleware::from_fn_with_state;
use regulars::journal::{Journal, sync_before_reply};
use serde_json::{Value, json};
use tower::ServiceExt;

use crate::support::host::{Host, serve};
use crate::support::*;

#[tokio::test]
async fn the_demo_keeps_stamps_sessions_and_pins_through_a_crash() {
    let data = tempfile::tempdir().unwrap();
    let mut host = Host::start(data.path(), &["--demo"]).await;
    let otp_id = host.post("/members/otp/request", recipient("082 111 0009")).await["otp_id"].take();
    let code = host.latest_code(ALMOST_THERE).await;
    let member =
        host.post("/members/otp/verify", json!({"otp_id": otp_id, "otp_code": code})).await["member_token"]
            .take();
    let staff = host.post("/staff/login", json!({"pin": "482915"})).await["staff_token"].take();
    let qr = host.call("/api/v1/me/card", &member, None).await["rotating_token"]["qr_text"].take();
    assert_eq!(
        host.call("/api/v1/staff/stamp", &staff, Some(json!({"member_rotating_token": qr}))).await["result"],
        "STAMPED"
    );
    assert!(host.process.output().contains("482915 (stamper)"));

    host.process.kill();
    let mut host = Host::start(data.path(), &["--demo"]).await;

    assert_eq!(host.call("/api/v1/me/card", &member, None).await["card"]["stamps_count"], 10);
    assert_eq!(host.post("/staff/login", json!({"pin": "482915"})).await["staff"]["name"], "Sipho");
    let qr = host.call("/api/v1/me/card", &member, None).await["rotating_token"]["qr_text"].take();
    let redeemed =
        host.call("/api/v1/staff/redeem", &staff, Some(json!({"member_rotating_token": qr}))).await;
    assert_eq!(redeemed["new_card"]["stamps_count"], 0);
    assert!(host.process.terminate());
}

#[tokio::test]
async fn the_web_app_is_inside_the_binary() {
    let data = tempfile::tempdir().unwrap();
    let host = Host::start(data.path(), &["--demo"]).await;
    let fetch = async |path: &str| {
        loopback_client().get(host.url(path)).send().await.unwrap().error_for_status().unwrap()
    };

    let page = fetch("/v/acme-carwash/card").await.text().await.unwrap();
    let script = page.split('"').find(|text| text.starts_with("/assets/") && text.ends_with(".js")).unwrap();
    assert!(fetch(script).await.headers()["content-type"].to_str().unwrap().contains("javascript"));
}

#[tokio::test]
async fn without_the_demo_there_is_no_inbox_and_no_demo_data() {
    let data = tempfile::tempdir().unwrap();
    let host = Host::start(&data.path().join("new/folder"), &[]).await;

    assert_eq!(host.call("/api/v1/health", &Value::Null, None).await["ok"], true);
    for path in ["/dev/messages", "/dev/inbox", "/api/v1/vendors/acme-carwash/public"] {
        assert_eq!(host.call(path, &Value::Null, None).await["http_status"], 404, "{path}");
    }
    let secrets = std::fs::metadata(data.path().join("new/folder/secrets.json")).unwrap();
    assert_eq!(std::os::unix::fs::PermissionsExt::mode(&secrets.permissions()) & 0o777, 0o600);
}

#[test]
fn a_start_that_would_be_unsafe_or_is_misconfigured_says_why() {
    let data = tempfile::tempdir().unwrap();
    let seed = data.path().join("seed.json");
    std::fs::write(
        &seed,
        regulars::demo::VENDORS.replace("\"stamps_required\": 10", "\"stamps_required\": 31"),
    )
    .unwrap();
    for (flags, (name, value), cause) in [
        // The refusal comes before anything is bound.
        (&["--demo", "--host", "192.0.2.1"][..], ("UNUSED", ""), "--allow-remote-demo"),
        (&[], ("COOLDOWN_MINUTES_DEFAULT", "soon"), "COOLDOWN_MINUTES_DEFAULT: cannot read \"soon\""),
        (&[], ("JWT_SECRET", "short"), "JWT_SECRET: needs at least 32 characters"),
        (
            &["--seed", seed.to_str().unwrap()],
            ("UNUSED", ""),
            "acme-carwash: stamps_required: Use a number from 2 to 30.",
        ),
    ] {
        let output = serve(data.path(), flags).args(["--port", "0"]).env(name, value).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(cause), "{said}");
    }
}

#[tokio::test]
async fn a_write_is_not_confirmed_unless_the_disk_has_it() {
    let (app, folder) = (TestApp::start().await, tempfile::tempdir().unwrap());
    // The kernel refuses to sync a device.
    std::os::unix::fs::symlink("/dev/null", folder.path().join("failing-wal")).unwrap();
    std::fs::write(folder.path().join("sound-wal"), "").unwrap();

    for (disk, method, status) in [("sound", "POST", 200), ("failing", "POST", 503), ("failing", "GET", 200)]
    {
        let journal = Journal::take_over(&app.database.engine, &folder.path().join(disk)).unwrap();
        let server =
            Router::new().fallback(async || ()).layer(from_fn_with_state(journal, sync_before_reply));
        let reply = server.oneshot(Request::builder().method(method).body(Body::empty()).unwrap()).await;
        assert_eq!(reply.unwrap().status(), status, "{method} on a {disk} disk");
    }
}
