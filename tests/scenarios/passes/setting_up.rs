//! The operator's credentials, the vendor's switch, and the demo.

use std::process::Command;
use std::time::Duration;

use regulars_core::features::passes::examine;
use regulars_core::messaging::providers::Finding;
use serde_json::json;

use super::ANA;
use crate::console::{BAKERY, Console};
use crate::support::emulator::{Function, Moto};
use crate::support::host::Host;
use crate::support::wallets::*;
use crate::support::*;

#[tokio::test]
async fn nothing_is_offered_without_credentials_or_before_the_owner_chooses() {
    let (wallets, app) = (Wallets::start().await, TestApp::start().await);
    let assert_none_offered = async |app: &TestApp, slug| {
        let ana = app.sign_in(slug, ANA).await;
        assert_eq!(app.wallet(&ana).await.get("passes_offered"), None);
        assert_eq!(app.get("/me/passes").bearer(&ana.token).await.ok()["offered"], json!([]));
        for path in ["/me/passes/apple", "/me/passes/google"] {
            app.get(path).bearer(&ana.token).await.refused_because("CONFLICT", "passes_off");
        }
        ana
    };
    assert_none_offered(&app, ACME).await;
    assert_eq!(Console::owner(&app, ACME).await.vendor().await["available_passes"], json!([]));

    let app = app.restarted_with(&wallets.settings(&[])).await;
    let owner = Console::of_new_shop(&app).await;
    let terms = json!({"program": {"stamps_required": 8, "reward_title": "A bun"}});
    assert_eq!(
        owner.post("/programs", owner.fresh(terms).await).await.ok()["available_passes"],
        json!(["APPLE", "GOOGLE"])
    );
    let ana = assert_none_offered(&app, BAKERY).await;
    owner.edit("counter", json!({"wallet_passes": true})).await.ok();
    app.apple_pass(&ana).await.assert_valid(&credential("root.pem"));
    assert_eq!(wallets.save_to_google(&app, &ana).await["loyaltyPoints"]["balance"]["string"], "0/8");
}

#[tokio::test]
async fn the_doctor_names_each_fault_and_warns_before_the_certificate_expires() {
    let wallets = Wallets::start().await;
    let today = regulars_core::base::time::Clock::now(&regulars_core::base::time::SystemClock);
    let report = async |changes: &[(&str, &str)], days: u64| {
        let (env, aws) = (env(&wallets.settings(changes)), aws_config::SdkConfig::builder().build());
        let line = |finding| match finding {
            Finding::Fine(what) => format!("ok {what}\n"),
            Finding::Warning { what, .. } => format!("warning {what}\n"),
            Finding::Problem { what, .. } => format!("PROBLEM {what}\n"),
        };
        examine(&env, &aws, today + Duration::from_hours(24 * days))
            .await
            .into_iter()
            .map(line)
            .collect::<String>()
    };
    for (days, verdict) in [(7250, "ok Apple's"), (7260, "warning Apple's"), (7301, "PROBLEM Apple's")] {
        let report = report(&[], days).await;
        assert!(report.starts_with(verdict) && report.contains("ok Google lets"), "{report}");
    }
    let pem = |names: &[&str]| names.iter().map(|name| credential_text(name)).collect::<String>();
    for (setting, value, expected) in [
        ("APPLE_PASS_CERTIFICATE", pem(&["pass.pem", "wwdr.pem"]), "no private key"),
        ("APPLE_PASS_CERTIFICATE", pem(&["pass.pem", "pass.key"]), "WWDR G4"),
        (
            "APPLE_PASS_CERTIFICATE",
            pem(&["pass.pem", "wwdr.pem", "apns.key"]),
            "no certificate for its private key",
        ),
        (
            "APPLE_PASS_CERTIFICATE",
            pem(&["apns.pem", "apns.key", "root.pem"]),
            "not a Pass Type ID certificate",
        ),
        ("APPLE_PASS_CERTIFICATE", String::new(), "APPLE_PASS_CERTIFICATE"),
        ("APPLE_PASS_TYPE_ID", String::new(), "expected pass.example.cards"),
        ("GOOGLE_WALLET_SERVICE_ACCOUNT", "{}".to_owned(), "JSON key file"),
        ("GOOGLE_WALLET_ISSUER_ID", "BCR2DN4T".to_owned(), "the issuer's number"),
        ("PUBLIC_URL", "http://cards.example.com".to_owned(), "not an https address"),
    ] {
        let report = report(&[(setting, &value)], 0).await;
        assert!(
            report.lines().any(|line| line.starts_with("PROBLEM") && line.contains(expected)),
            "{report}"
        );
    }

    wallets.google.refuse(&[403]);
    let mut doctor = Command::new(process::built("regulars"));
    doctor
        .args(["doctor", "--channels", "whatsapp"])
        .env_clear()
        .envs(process::aws_environment(process::free_address()));
    doctor.envs(wallets.settings(&[("PUBLIC_URL", PUBLIC_URL)]));
    let output = tokio::task::spawn_blocking(move || doctor.output()).await.unwrap().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(!output.status.success() && printed.contains("cannot be used. Google Wallet: 403"), "{printed}");
}

#[tokio::test]
async fn the_demo_signs_with_a_certificate_of_its_own_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let (data, certificate) = (folder.path(), folder.path().join("demo-pass-certificate.pem"));
    let host = Host::start(data, &["--demo"]).await;
    let token = host.sign_in(ANA, json!({})).await;

    let own = host.call("/api/v1/me/passes", &token, None).await;
    assert_eq!(json!([own["offered"], own["test_certificate"]]), json!([["APPLE"], true]));
    let reply =
        loopback_client().get(host.url("/api/v1/me/passes/apple")).bearer_auth(token.text()).send().await;
    let pass = ApplePass::unzip(&reply.unwrap().bytes().await.unwrap(), "");
    pass.assert_valid(&certificate);
    assert!(pass.field("test").contains("test certificate") && pass.json.get("webServiceURL").is_none());
    assert!(host.process.output().contains("signed with a test certificate"));

    drop(host);
    let _restarted = Host::start(data, &["--demo"]).await;
    pass.assert_valid(&certificate);
}

#[tokio::test]
async fn the_function_binaries_take_the_credentials_from_secrets_manager() {
    let (wallets, moto) = tokio::join!(Wallets::start(), Moto::start());
    let app = TestApp::with(&wallets.settings(&[])).await;
    app.set_clock(regulars_core::base::time::Clock::now(&regulars_core::base::time::SystemClock));
    let (ana, mut settings) = (app.sign_in(ACME, ANA).await, json!({}));
    for (name, value) in wallets.settings(&[]) {
        if ["APPLE_PASS_CERTIFICATE", "GOOGLE_WALLET_SERVICE_ACCOUNT"].contains(&name) {
            moto.secrets_manager("CreateSecret", json!({"Name": name, "SecretString": value})).await;
            settings[format!("{name}_ARN")] = json!(name);
        } else {
            settings[name] = json!(value);
        }
    }
    let start = |binary| Function::run(binary, moto.address, app.database.address, &settings);
    let (passes, worker) = tokio::join!(start("passes"), start("worker"));

    let path = |to| [("MEMBER_TOKEN", ana.token.as_str()), ("/me/passes", to)];
    passes.ok("passes", &path("/me/passes/google")).await;
    let file = passes.invoke("passes", &path("/me/passes/apple")).await["body"].text();
    let pass = ApplePass::unzip(&data_encoding::BASE64.decode(file.as_bytes()).unwrap(), "");
    pass.assert_valid(&credential("root.pem"));

    Phone::holding(&app, "a1", &pass).await;
    wallets.google.take();
    app.delete("/me/passes/apple").bearer(&ana.token).await.ok();
    app.delete("/me/passes/google").bearer(&ana.token).await.ok();
    for job in app.stored("job").await {
        worker.invoke("worker-stream", &[("JOB_ID", &job["job_id"].text())]).await;
    }
    worker.handle(&moto.take_messages("OutboundQueue").await).await;
    assert_eq!([wallets.apns.take(), wallets.google.take()].concat(), ["a1", "PUT loyaltyObject 200"]);
    passes.record_log("passes");
    worker.record_log("worker");
}
