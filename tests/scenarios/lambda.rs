//! The separate function binaries, as they are deployed, from the gateway's events in `events/`.

use aws_sdk_dynamodb::config::Credentials;
use regulars_core::base::secrets::{Secret, fetch_together};
use regulars_core::base::settings::Env;
use serde_json::{Value, json};

use crate::console::Console;
use crate::support::emulator::{Function, Moto, SENDER};
use crate::support::*;

/// The six digits after the English wording, in the first message of `state` that mentions `to`.
fn code_sent_to(state: &Value, to: &str) -> String {
    let models = ["sns", "ses", "sesv2"]
        .into_iter()
        .filter_map(|service| state[service].as_object())
        .flat_map(|it| it.values());
    let messages = models.flat_map(|items| items.as_array().unwrap()).map(Value::to_string);
    let code = |message: String| Some(message.split_once("code is: ")?.1.chars().take(6).collect());
    messages
        .filter(|message| message.contains(to))
        .find_map(code)
        .unwrap_or_else(|| panic!("no code for {to}: {} {}", state["sns"], state["ses"]))
}

#[tokio::test]
async fn the_whole_journey_runs_through_the_function_binaries() {
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    let start = |binary| Function::start(binary, &moto, app.database.address);
    let (site, request, verify, me) =
        tokio::join!(start("site"), start("request-otp"), start("verify-otp"), start("me"));
    let (staff, stamp, redeem) = tokio::join!(start("staff"), start("stamp"), start("redeem"));
    let (account, worker, keyed) = tokio::join!(start("account"), start("worker"), start("integrations"));
    let document = site.ok("site", &[("/vendors/corner-cafe/public", "/openapi.json")]).await;
    assert_eq!(document["info"]["title"], "Regulars");
    assert_eq!(site.ok("site", &[]).await["trading_name"], "Corner Cafe");

    let otp_id = request.ok("request-otp", &[]).await["otp_id"].text();
    let code = code_sent_to(&moto.state().await, "+12025550101");
    let member_token =
        verify.ok("verify-otp", &[("OTP_ID", &otp_id), ("OTP_CODE", &code)]).await["member_token"].text();
    let as_member = [("MEMBER_TOKEN", member_token.as_str())];
    account.ok("account", &as_member).await;
    let staff_token = staff.ok("staff", &[]).await["staff_token"].text();

    let mut stamped = Value::Null;
    for count in 1..=3 {
        let qr = me.ok("me", &as_member).await["rotating_token"]["qr_text"].text();
        let scan = [("STAFF_TOKEN", staff_token.as_str()), ("ROTATING_TOKEN", &qr)];
        stamped = stamp.ok("stamp", &scan).await;
        assert_eq!(
            (&stamped["card"]["stamps_count"], &stamped["member"]["name"]),
            (&json!(count), &json!("Dana Okafor"))
        );
        assert_eq!(stamp.invoke("stamp", &scan).await["statusCode"], 409);
    }
    let offer = [("STAFF_TOKEN", staff_token.as_str()), ("ROTATING_TOKEN", &stamped["redeem_token"].text())];
    let new_card = redeem.ok("redeem", &offer).await["new_card"].take();
    assert_eq!((&me.ok("me", &as_member).await["card"], &new_card["stamps_count"]), (&new_card, &json!(0)));
    assert!(app.stored("session").await.iter().all(|session| session["ip"] == "192.0.2.10"));

    // By email, and into cookies, which the gateway carries apart from the headers.
    let otp_id = request.ok("request-otp-email", &[]).await["otp_id"].text();
    let state = moto.state().await;
    assert!(state["ses"].to_string().contains(SENDER));
    let code_and_mode = format!(r#"{}\", \"session\": \"cookie"#, code_sent_to(&state, "dana@example.com"));
    let cookies =
        verify.invoke("verify-otp", &[("OTP_ID", &otp_id), ("OTP_CODE", &code_and_mode)]).await["cookies"]
            .take();
    assert!(cookies[0].text().starts_with("__Host-regulars_member_corner-cafe="), "{cookies}");
    let jar =
        format!(r#""cookies": ["a=café", "{}"], "rawPath""#, cookies[0].text().split(';').next().unwrap());
    let by_cookie = [
        (r#""authorization": "Bearer MEMBER_TOKEN""#, r#""x-vendor": "corner-cafe""#),
        (r#""rawPath""#, &jar),
    ];
    assert_eq!(me.ok("me", &by_cookie).await["card"]["stamps_count"], 0);

    // A vendor's server asks with its key.
    let key = format!(
        r#""authorization": "Bearer {}", "accept""#,
        Console::owner(&app, CAFE).await.api_key().await
    );
    let for_a_customer = [
        ("/vendors/corner-cafe/members/", "/integrations/"),
        (r#""accept""#, &key),
        ("dana@example.com", r#"lee@example.com\", \"customer_ip\": \"203.0.113.7"#),
    ];
    keyed.ok("request-otp-email", &for_a_customer).await;
    assert_eq!(code_sent_to(&moto.state().await, "lee@example.com").len(), 6);

    // An invite-only vendor's code is sent by the worker, when the stream announces the job.
    request.ok("request-otp", &[("corner-cafe", STUDIO), ("+12025550101", CLIENT)]).await;
    let is_send = |job: &Value| job["task"]["type"] == "send_code_if_member";
    let job = app.stored("job").await.into_iter().find(is_send).unwrap()["job_id"].text();
    assert_eq!(worker.invoke("worker-stream", &[("JOB_ID", &job)]).await, Value::Null);
    assert_eq!(code_sent_to(&moto.state().await, CLIENT).len(), 6);
    assert_eq!(worker.invoke("worker", &[]).await, Value::Null);

    let logs = [&request, &verify, &me, &staff, &stamp, &redeem, &worker]
        .map(|function| function.process.output())
        .concat();
    assert!(logs.contains("/api/v1/staff/stamp"));
    for private in [member_token.as_str(), &staff_token, "2025550101", "dana@example.com", "Dana"] {
        assert!(!logs.contains(private), "{private} was logged");
    }
}

#[tokio::test]
async fn secrets_come_in_one_call_and_any_that_it_misses_are_left_to_be_asked_for() {
    let moto = Moto::start().await;
    let fetched = async |address: std::net::SocketAddr| {
        let aws = aws_config::from_env().endpoint_url(format!("http://{address}")).region("us-east-1");
        let aws =
            aws.credentials_provider(Credentials::new("local", "local", None, None, "local")).load().await;
        let env = Env::new(|name| name.strip_suffix("_ARN").map(str::to_owned));
        let names = ["JWT_SECRET", "OTP_PEPPER", "NO_SUCH_SECRET"];
        let env = fetch_together(&names, env, &aws).await;
        names.map(|name| env.get(name))
    };

    let expected = [Some(test_secret(Secret::Jwt)), Some(test_secret(Secret::OtpPepper)), None];
    assert_eq!(fetched(moto.address).await, expected);
    assert_eq!(fetched(process::free_address()).await, [None, None, None]);
}
