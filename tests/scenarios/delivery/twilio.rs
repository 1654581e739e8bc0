//! SMS and WhatsApp through Twilio.

use data_encoding::BASE64;
use regulars_core::messaging::sender::FailureKind::{Provider, Recipient};
use regulars_core::messaging::sender::Sender;
use serde_json::{Value, json};

use super::loopback::*;
use super::*;

/// Checks the address and the credentials, and returns the form.
async fn sent(settings: Settings<'_>, message: &Message, token: &str) -> Value {
    let server = Loopback::start().await;
    server.reply(201, TWILIO_ACCEPTS);
    server.providers(&[TWILIO, settings].concat()).await.send(message).await.unwrap();
    let request = server.only_request();
    assert_eq!(request.target, "POST /2010-04-01/Accounts/ACaccount0001/Messages.json");
    let credentials = BASE64.encode(format!("ACaccount0001:{token}").as_bytes());
    assert_eq!(request.headers["authorization"], format!("Basic {credentials}"));
    json!(request.form())
}

fn callback(message: &Message) -> String {
    let (channel, vendor) = (message.channel.as_str(), message.brand.vendor_id.unwrap());
    format!("https://cards.example.com/api/v1/callbacks/twilio/{channel}/{vendor}_{}", message.id)
}

#[tokio::test]
async fn an_sms_is_a_form_that_expires_with_its_code() {
    let message = message(Channel::Sms);
    let expected = json!({
        "To": PHONE, "From": "+12025550100", "Body": SIGN_IN_SMS,
        "ValidityPeriod": "300", "StatusCallback": callback(&message),
    });
    assert_eq!(sent(&[], &message, "twilio-token").await, expected);

    let local_service = [("TWILIO_SMS_FROM", "MGservice0001"), ("PUBLIC_URL", "http://127.0.0.1:8080")];
    let expected = json!({"To": PHONE, "MessagingServiceSid": "MGservice0001", "Body": SIGN_IN_SMS, "ValidityPeriod": "300"});
    assert_eq!(sent(&local_service, &message, "twilio-token").await, expected);
}

#[tokio::test]
async fn whatsapp_gets_the_template_of_the_members_language() {
    let message = Message { language: Language::Es, ..message(Channel::Whatsapp) };
    let expected = json!({
        "To": "whatsapp:+27821234567", "From": "whatsapp:+12025550101",
        "ContentSid": "HXspanish0001", "ContentVariables": r#"{"1":"048213"}"#,
        "ValidityPeriod": "300", "StatusCallback": callback(&message),
    });
    assert_eq!(sent(&[], &message, "twilio-token").await, expected);
    assert_eq!(sent(&[("WHATSAPP_API_TOKEN", "its-own")], &message, "its-own").await, expected);
}

#[tokio::test]
async fn twilio_errors_are_judged() {
    let server = Loopback::start().await;
    let providers = server.providers(TWILIO).await;
    for channel in [Channel::Sms, Channel::Whatsapp] {
        for (status, code, kind) in [
            (400, 21211, Recipient),
            (400, 21408, Recipient),
            (400, 21610, Recipient),
            (400, 21614, Recipient),
            (401, 20003, Provider),
            (429, 20429, Provider),
            (400, 99999, Provider),
        ] {
            let body =
                json!({"code": code, "message": format!("The number {PHONE} will not do"), "status": status});
            assert_eq!(
                server.refuse(&providers, channel, status, body).await,
                (kind, format!("Twilio: {code}"))
            );
        }
        let problem = json!({"title": "Forbidden", "detail": PHONE});
        assert_eq!(
            server.refuse(&providers, channel, 403, problem).await,
            (Provider, "Twilio: HTTP 403".to_owned())
        );
        let failed_at_once = json!({"sid": "SM1", "status": "failed", "error_code": 63024});
        assert_eq!(server.refuse(&providers, channel, 201, failed_at_once).await.0, Recipient);
        survives_outages(TWILIO, channel).await;
    }
}
