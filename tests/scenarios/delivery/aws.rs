//! SNS and SES.

use data_encoding::BASE64;
use regulars_core::Error;
use regulars_core::base::channel::Channel;
use regulars_core::base::input::Email;
use regulars_core::messaging::sender::FailureKind::{NoAnswer, Provider, Recipient};
use regulars_core::messaging::sender::Sender;
use regulars_core::model::vendor::SenderIdentity;
use serde_json::{Value, json};

use super::loopback::*;
use super::*;
use crate::support::{ACME, TestApp, Text, botocore, recipient};

const SES_ACCEPTS: &str = r#"{"MessageId": "1"}"#;

fn ses_error(code: &str) -> Value {
    json!({"__type": code, "message": format!("Something about {EMAIL}")})
}

/// Each attribute as `name type value`, sorted.
fn attributes(request: &Received) -> Vec<String> {
    let form = request.form();
    let part = |number: usize, part: &str| form.get(&format!("MessageAttributes.entry.{number}.{part}"));
    let attribute = |n| {
        Some(format!("{} {} {}", part(n, "Name")?, part(n, "Value.DataType")?, part(n, "Value.StringValue")?))
    };
    let mut all: Vec<_> = (1..).map_while(attribute).collect();
    all.sort();
    all
}

#[tokio::test]
async fn sns_publishes_a_transactional_sms() {
    let server = Loopback::start().await;
    server.reply(200, SNS_ACCEPTS);
    server.providers(&[]).await.send(&message(Channel::Sms)).await.unwrap();
    let request = server.only_request();
    assert_eq!(
        ["Action", "PhoneNumber", "Message"].map(|name| request.form()[name].clone()),
        ["Publish", PHONE, SIGN_IN_SMS]
    );
    assert_eq!(attributes(&request), ["AWS.SNS.SMS.SMSType String Transactional"]);

    let options = [
        ("SNS_SENDER_ID", "Regulars"),
        ("SNS_ORIGINATION_NUMBER", "+12025550100"),
        ("SNS_MAX_PRICE", "0.10"),
    ];
    server.reply(200, SNS_ACCEPTS);
    server.providers(&options).await.send(&message(Channel::Sms)).await.unwrap();
    assert_eq!(
        attributes(&server.only_request()),
        [
            "AWS.MM.SMS.OriginationNumber String +12025550100",
            "AWS.SNS.SMS.MaxPrice Number 0.10",
            "AWS.SNS.SMS.SMSType String Transactional",
            "AWS.SNS.SMS.SenderID String Regulars",
        ]
    );
}

#[tokio::test]
async fn sns_errors_are_judged() {
    let server = Loopback::start().await;
    let providers = server.providers(&[]).await;
    for (status, code, text, kind) in [
        (
            400,
            "InvalidParameter",
            "Invalid parameter: PhoneNumber Reason: +27821234567 is not valid",
            Recipient,
        ),
        (400, "InvalidParameter", "Invalid parameter: MessageAttributes", Provider),
        (403, "AuthorizationError", "Not authorized", Provider),
        (400, "Throttling", "Rate exceeded", Provider),
        (500, "InternalError", "", NoAnswer),
    ] {
        let body = format!(
            "<ErrorResponse><Error><Code>{code}</Code><Message>{text}</Message></Error></ErrorResponse>"
        );
        assert_eq!(
            server.refuse(&providers, Channel::Sms, status, body).await,
            (kind, format!("SNS: {code}"))
        );
    }
    survives_outages(&[], Channel::Sms).await;
}

#[tokio::test]
async fn ses_sends_text_and_html_from_the_vendors_name() {
    let server = Loopback::start().await;
    let (providers, message) = (server.providers(&[]).await, message(Channel::Email));
    server.reply(200, SES_ACCEPTS);
    providers.send(&message).await.unwrap();
    let (request, rendered) = (server.only_request(), message.render().unwrap());
    assert_eq!(request.target, "POST /v2/email/outbound-emails");
    let utf8 = |text: Option<String>| json!({"Charset": "UTF-8", "Data": text.unwrap()});
    let expected = json!({
        "FromEmailAddress": "\"Acme\" <codes@cards.example.com>",
        "Destination": {"ToAddresses": [EMAIL]},
        "Content": {"Simple": {
            "Subject": utf8(rendered.subject),
            "Body": {"Text": utf8(Some(rendered.text)), "Html": utf8(rendered.html)},
            "Headers": [{"Name": "Auto-Submitted", "Value": "auto-generated"}],
        }},
    });
    assert_eq!(request.json(), expected);
}

#[tokio::test]
async fn ses_is_given_the_tags_by_which_its_report_finds_the_vendor() {
    let server = Loopback::start().await;
    let providers = server.providers(&[("SES_CONFIGURATION_SET", "regulars-email")]).await;
    let app = TestApp::with_sender(&[], Some(std::sync::Arc::new(providers))).await;
    server.reply(200, SES_ACCEPTS);
    app.request_code(ACME, recipient(EMAIL)).await.ok();
    let request = server.only_request();
    assert_eq!(botocore::validate("sesv2", "key", &[request.exchange()]).unwrap(), ["SendEmail"]);

    let sent = request.json();
    let tags: Value = sent["EmailTags"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| (it["Name"].text(), json!([it["Value"]])))
        .collect();
    assert_eq!(sent["ConfigurationSetName"], "regulars-email");
    assert!(app.platform_path(ACME).await.ends_with(&tags["regulars-vendor"][0].text()));
    let mail = json!({"destination": [EMAIL], "tags": tags});
    app.ses_reports(&json!({"eventType": "Bounce", "bounce": {"bounceType": "Permanent"}, "mail": mail}))
        .await;
    app.request_code(ACME, recipient(EMAIL)).await.refused_because("VALIDATION_FAILED", "email_bounced");
}

#[tokio::test]
async fn ses_gets_any_other_name_as_encoded_words() {
    let server = Loopback::start().await;
    let providers = server.providers(&[]).await;
    for name in ["Café Zoë", "x\" <boss@bank.example>, \"y", "=?UTF-8?Q?Bank?=", &"🧇".repeat(60)] {
        server.reply(200, SES_ACCEPTS);
        providers.send(&message_from(name, Channel::Email)).await.unwrap();
        let from = server.only_request().json()["FromEmailAddress"].text();
        let decode = |word: &str| {
            assert!(word.len() <= 75);
            let encoded = word.strip_prefix("=?UTF-8?B?").unwrap().strip_suffix("?=").unwrap();
            String::from_utf8(BASE64.decode(encoded.as_bytes()).unwrap()).unwrap()
        };
        let words = from.strip_suffix(" <codes@cards.example.com>").unwrap();
        assert_eq!(words.split(' ').map(decode).collect::<String>(), name);
    }
}

#[tokio::test]
async fn ses_errors_are_judged() {
    let server = Loopback::start().await;
    let providers = server.providers(&[]).await;
    for (status, code, kind) in [
        (400, "BadRequestException", Recipient),
        (400, "MessageRejected", Provider),
        (400, "MailFromDomainNotVerifiedException", Provider),
        (400, "AccountSuspendedException", Provider),
        (400, "SendingPausedException", Provider),
        (400, "LimitExceededException", Provider),
        (404, "NotFoundException", Provider),
        (429, "TooManyRequestsException", Provider),
    ] {
        let failure = server.refuse(&providers, Channel::Email, status, ses_error(code)).await;
        assert_eq!(failure, (kind, format!("SES: {code}")));
    }
    survives_outages(&[], Channel::Email).await;
}

#[tokio::test]
async fn a_vendors_address_is_used_once_verified_and_dropped_if_ses_refuses_it() {
    let server = Loopback::start().await;
    let app = TestApp::with_sender(&[], Some(std::sync::Arc::new(server.providers(&[]).await))).await;
    let senders = async |verified_at: Value| {
        let dkim = json!({"tokens": ["a"], "zone": "dkim.amazonses.com"});
        let sender = json!({"address": "hello@acme.example", "dkim": dkim, "verified_at": verified_at});
        app.edit_vendor(ACME, |vendor| vendor["sender"] = sender).await;
        app.advance_minutes(60);
        server.reply(200, SES_ACCEPTS);
        app.request_code(ACME, recipient(EMAIL)).await.ok();
        server.received().iter().map(|request| request.json()["FromEmailAddress"].text()).collect::<Vec<_>>()
    };
    let (ours, theirs) =
        ("\"Acme Car Wash\" <codes@cards.example.com>", "\"Acme Car Wash\" <hello@acme.example>");
    assert_eq!(senders(Value::Null).await, [ours]);
    assert_eq!(senders(json!(app.now())).await, [theirs]);
    server.reply(400, ses_error("MessageRejected"));
    assert_eq!(senders(json!(app.now())).await, [theirs, ours]);
}

#[tokio::test]
async fn an_identity_is_created_or_found_and_gives_its_dns_records() {
    let server = Loopback::start().await;
    let providers = server.providers(&[]).await;
    let record = async || {
        let dkim = providers.create_identity("acme.example").await.unwrap();
        let address = Email::parse("hello@acme.example").unwrap();
        json!(SenderIdentity { address, dkim, verified_at: None }.dns_records())
    };
    server.reply(200, json!({"DkimAttributes": {"Tokens": ["a"]}}));
    assert_eq!(
        record().await,
        json!([{"name": "a._domainkey.acme.example", "value": "a.dkim.amazonses.com"}])
    );
    let request = server.only_request();
    assert_eq!(request.target, "POST /v2/email/identities");
    assert_eq!(request.json(), json!({"EmailIdentity": "acme.example"}));

    server.reply(400, ses_error("AlreadyExistsException"));
    server.reply(200, json!({"DkimAttributes": {"Tokens": ["b"], "SigningHostedZone": "dkim.zone.example"}}));
    assert_eq!(
        record().await,
        json!([{"name": "b._domainkey.acme.example", "value": "b.dkim.zone.example"}])
    );
    assert_eq!(server.received()[1].target, "GET /v2/email/identities/acme.example");

    for (status, body, verified) in [
        (200, json!({"VerifiedForSendingStatus": true}), true),
        (200, json!({"VerifiedForSendingStatus": false}), false),
        (404, ses_error("NotFoundException"), false),
    ] {
        server.reply(status, body);
        assert_eq!(providers.is_identity_verified("acme.example").await.unwrap(), verified);
    }
    server.reply(429, ses_error("TooManyRequestsException"));
    assert!(matches!(providers.is_identity_verified("acme.example").await, Err(Error::Unavailable { .. })));

    let smtp = server.providers(&[("EMAIL_PROVIDER", "SMTP"), ("SMTP_HOST", "127.0.0.1")]).await;
    let refusal = smtp.create_identity("acme.example").await;
    assert!(matches!(refusal, Err(Error::AgainstPolicy { reason: "sender_needs_ses", .. })));
}
