//! A provider's settings.

use regulars_core::messaging::sender::{FailureKind, Sender};
use serde_json::json;

use super::loopback::*;
use super::*;
use crate::support::{ACME, TestApp, recipient};

const SMTP: Settings = &[
    ("EMAIL_PROVIDER", "smtp"),
    ("SMTP_HOST", "mail.example.com"),
    ("SMTP_USERNAME", "user"),
    ("SMTP_PASSWORD", "password"),
];
const GRAPH: Settings =
    &[("WHATSAPP_PROVIDER", "META_CLOUD"), ("WHATSAPP_API_TOKEN", "t"), ("WHATSAPP_API_BASE_URL", "")];

#[tokio::test]
async fn a_bad_or_missing_setting_stops_the_start_and_names_itself() {
    let server = Loopback::start().await;
    let cases: &[(Settings, Settings)] = &[
        (&[], &[("SMS_PROVIDER", "pigeon"), ("EMAIL_PROVIDER", "pigeon"), ("WHATSAPP_PROVIDER", "META")]),
        (&[], &[("SEND_TIMEOUT_MS", "0"), ("SEND_TIMEOUT_MS", "5s"), ("SEND_TIMEOUT_MS", "60000")]),
        (
            &[],
            &[("SNS_SENDER_ID", "Far too long a name"), ("SNS_SENDER_ID", "12345"), ("EMAIL_FROM", "codes")],
        ),
        (&[], &[("SNS_ORIGINATION_NUMBER", "+1 202"), ("SNS_MAX_PRICE", "$1"), ("SNS_MAX_PRICE", "NaN")]),
        (META, &[("WHATSAPP_API_TOKEN", ""), ("WHATSAPP_PHONE_NUMBER_ID", "+12025550100")]),
        (META, &[("WHATSAPP_TEMPLATE_NAME", "My Code"), ("WHATSAPP_TEMPLATE_LANGUAGES", "pt-BR")]),
        (META, &[("WHATSAPP_API_BASE_URL", "http://api.example.com"), ("WHATSAPP_API_BASE_URL", "graph")]),
        (
            TWILIO,
            &[("TWILIO_ACCOUNT_SID", ""), ("TWILIO_ACCOUNT_SID", "SKaccount0001"), ("TWILIO_AUTH_TOKEN", "")],
        ),
        (TWILIO, &[("TWILIO_SMS_FROM", ""), ("TWILIO_WHATSAPP_FROM", "Acme")]),
        (TWILIO, &[("TWILIO_CONTENT_SIDS", ""), ("TWILIO_CONTENT_SIDS", "en=otp")]),
        (
            SMTP,
            &[
                ("EMAIL_FROM", ""),
                ("SMTP_HOST", ""),
                ("SMTP_HOST", "mail.example.com:587"),
                ("SMTP_PORT", "70000"),
            ],
        ),
        (
            SMTP,
            &[
                ("SMTP_PASSWORD", ""),
                ("SMTP_TLS", "maybe"),
                ("SMTP_TLS", "NONE"),
                ("SMTP_CA_FILE", "Cargo.toml"),
            ],
        ),
    ];
    for (good, changes) in cases {
        server.providers(good).await;
        for change in *changes {
            let error = server.load(&[*good, &[*change]].concat()).await.err();
            assert_eq!(error.map(|error| error.name).as_deref(), Some(change.0), "{change:?}");
        }
    }
    assert_eq!(server.load(GRAPH).await.err().unwrap().to_string(), "WHATSAPP_PHONE_NUMBER_ID: is not set");
    assert!(server.received().is_empty());
}

#[tokio::test]
async fn a_channel_that_is_not_set_up_says_what_it_lacks() {
    let providers = Loopback::start().await.providers(&[("EMAIL_FROM", "")]).await;
    for (channel, name) in [(Channel::Email, "EMAIL_FROM"), (Channel::Whatsapp, "WHATSAPP_PROVIDER")] {
        assert_eq!(
            failure(&providers, channel).await,
            (FailureKind::Provider, format!("{name}: is not set"))
        );
    }
}

#[tokio::test]
async fn a_token_may_come_from_secrets_manager() {
    let server = Loopback::start().await;
    let by_arn = [META, &[("WHATSAPP_API_TOKEN", ""), ("WHATSAPP_API_TOKEN_ARN", "arn:token")]].concat();
    server.reply(200, json!({"SecretString": "stored-token\n"}));
    let providers = server.providers(&by_arn).await;
    assert_eq!(server.only_request().json(), json!({"SecretId": "arn:token"}));
    server.reply(200, META_ACCEPTS);
    providers.send(&message(Channel::Whatsapp)).await.unwrap();
    assert_eq!(server.only_request().headers["authorization"], "Bearer stored-token");

    server.reply(400, json!({"__type": "ResourceNotFoundException"}));
    assert_eq!(server.load(&by_arn).await.err().unwrap().name, "WHATSAPP_API_TOKEN_ARN");
}

#[tokio::test]
async fn an_installation_with_no_email_provider_offers_no_email() {
    let providers = Loopback::start().await.providers(&[("EMAIL_FROM", "")]).await;
    let app = TestApp::with_sender(&[], Some(std::sync::Arc::new(providers))).await;

    assert_eq!(app.get("/vendors/acme-carwash/public").await.ok()["sign_in"]["channels"], json!(["sms"]));
    let by_email = app.request_code(ACME, recipient("ana@example.com")).await;
    by_email.refused_because("VALIDATION_FAILED", "channel_not_allowed");
    assert_eq!(app.get("/platform/trial").await.ok()["for_new_members"]["emails"], 0);
    let settings = app.get("/admin/vendor").bearer(&app.owner(ACME).await).await.ok();
    assert_eq!(settings["available_channels"], json!(["sms"]));
}
