//! Each binary starts with what the template gives it, and with the settings for `sam local`.

use serde_json::{Value, json};

use crate::support::emulator::{Function, Moto, settings_from_template};
use crate::support::template::template_functions;
use crate::support::*;

/// Between them, these take every provider's branch of reading settings.
fn provider_choices() -> [Value; 2] {
    let secret = "JWT_SECRET";
    [
        json!({
            "SMS_PROVIDER": "TWILIO", "WHATSAPP_PROVIDER": "TWILIO", "EMAIL_PROVIDER": "SMTP",
            "TWILIO_ACCOUNT_SID": format!("AC{}", "0".repeat(32)), "TWILIO_AUTH_TOKEN_ARN": secret,
            "TWILIO_SMS_FROM": "+12025550100", "TWILIO_WHATSAPP_FROM": "+12025550100",
            "TWILIO_CONTENT_SIDS": format!("HX{}", "0".repeat(32)),
            "SMTP_HOST": "127.0.0.1", "SMTP_USERNAME": "regulars", "SMTP_PASSWORD_ARN": secret,
        }),
        json!({"WHATSAPP_PROVIDER": "META_CLOUD", "WHATSAPP_PHONE_NUMBER_ID": "1", "WHATSAPP_API_TOKEN_ARN": secret}),
    ]
}

/// The audit then compares the settings that each one read with the template. Nothing here sends a message.
#[tokio::test]
async fn every_function_starts_under_every_choice_of_providers() {
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    for (binary, properties) in template_functions() {
        let is_http =
            properties["Events"].as_object().unwrap().values().any(|event| event["Type"] == "HttpApi");
        let chooses = settings_from_template(&binary).contains_key("WHATSAPP_API_TOKEN_ARN");
        for choice in provider_choices().into_iter().take(if chooses { 2 } else { 1 }) {
            let function = Function::run(&binary, moto.address, app.database.address, &choice).await;
            let reply = if is_http {
                function.invoke("site", &[("/vendors/corner-cafe/public", "/nothing")]).await["statusCode"]
                    .take()
            } else {
                function.invoke(&binary, &[]).await["errorType"].take()
            };
            assert_eq!(
                reply,
                if is_http { json!(404) } else { Value::Null },
                "{binary}: {}",
                function.process.output()
            );
            function.record_log(&binary);
        }
    }
}

/// `sam local` cannot run here. This does what it does with the file: overrides variables that the template names.
#[tokio::test]
async fn the_env_file_lets_a_function_use_the_local_database_with_no_aws_account() {
    let mut overrides = emulator::event("env")["Parameters"].take();
    let given = settings_from_template("request-otp");
    assert!(overrides.as_object().unwrap().keys().all(|name| given.contains_key(name)));
    let pepper = overrides["OTP_PEPPER"].text();
    let local_host = [("OTP_PEPPER", pepper.as_str())];
    let (app, moto) = tokio::join!(TestApp::with(&local_host), Moto::start());
    overrides["DYNAMODB_ENDPOINT"] = format!("http://{}", app.database.address).into();
    overrides["SERVICES_ENDPOINT"] = format!("http://{}", moto.address).into();

    let nowhere = process::free_address();
    let function = Function::run("request-otp", nowhere, nowhere, &overrides).await;

    let otp_id = function.ok("request-otp", &[]).await["otp_id"].take();
    assert_eq!(app.stored("challenge").await[0]["challenge_id"], otp_id);
    assert!(moto.state().await["sns"].to_string().contains("+12025550101"));
}
