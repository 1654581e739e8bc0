//! WhatsApp through Meta.

use regulars_core::messaging::sender::FailureKind::{NoAnswer, Provider, Recipient};
use regulars_core::messaging::sender::Sender;
use serde_json::json;

use super::loopback::*;
use super::*;

#[tokio::test]
async fn meta_gets_an_authentication_template_with_the_code_in_body_and_button() {
    let server = Loopback::start().await;
    let (base, message) = (format!("{}/v24.0/", server.url()), message(Channel::Whatsapp));
    server.reply(200, META_ACCEPTS);
    let providers = server.providers(&[META, &[("WHATSAPP_API_BASE_URL", &base)]].concat()).await;
    providers.send(&message).await.unwrap();

    let request = server.only_request();
    assert_eq!(request.target, "POST /v24.0/1055/messages");
    assert_eq!(request.headers["authorization"], "Bearer meta-token");
    assert_eq!(request.headers["content-type"], "application/json");
    let parameters = json!([{"type": "text", "text": CODE}]);
    let components = json!([
        {"type": "body", "parameters": parameters},
        {"type": "button", "sub_type": "url", "index": "0", "parameters": parameters},
    ]);
    let expected = json!({
        "messaging_product": "whatsapp", "recipient_type": "individual", "to": PHONE, "type": "template",
        "biz_opaque_callback_data": format!("{}_{}", message.brand.vendor_id.unwrap(), message.id),
        "template": {"name": "verification_code", "language": {"code": "en_US"}, "components": components},
    });
    assert_eq!(request.json(), expected);
}

#[tokio::test]
async fn a_language_without_a_template_gets_the_first_listed() {
    let server = Loopback::start().await;
    let template = [("WHATSAPP_TEMPLATE_NAME", "otp"), ("WHATSAPP_TEMPLATE_LANGUAGES", "es, pt_BR")];
    let providers = server.providers(&[META, &template].concat()).await;
    for (language, code) in [(Language::Pt, "pt_BR"), (Language::De, "es")] {
        server.reply(200, META_ACCEPTS);
        providers.send(&Message { language, ..message(Channel::Whatsapp) }).await.unwrap();
        let sent = server.only_request().json()["template"].take();
        assert_eq!([&sent["name"], &sent["language"]["code"]], ["otp", code]);
    }
}

#[tokio::test]
async fn a_base_address_may_stand_for_the_number() {
    let server = Loopback::start().await;
    let base = format!("{}/v24.0/77", server.url());
    let settings = [META, &[("WHATSAPP_API_BASE_URL", &base), ("WHATSAPP_PHONE_NUMBER_ID", "")]].concat();
    server.reply(200, META_ACCEPTS);
    server.providers(&settings).await.send(&message(Channel::Whatsapp)).await.unwrap();
    assert_eq!(server.only_request().target, "POST /v24.0/77/messages");
}

#[tokio::test]
async fn meta_errors_are_judged() {
    let server = Loopback::start().await;
    let providers = server.providers(META).await;
    let provider_wide =
        [190, 130429, 131042, 131048, 132000, 132001, 132015, 132016].map(|code| (code, Provider));
    for (code, kind) in
        [131026, 131030, 131047, 131056].map(|code| (code, Recipient)).into_iter().chain(provider_wide)
    {
        let body = json!({"error": {"code": code, "message": format!("Not to {PHONE}")}});
        assert_eq!(
            server.refuse(&providers, Channel::Whatsapp, 400, body).await,
            (kind, format!("Meta: {code}"))
        );
    }
    let page = server.refuse(&providers, Channel::Whatsapp, 200, "<html>Welcome</html>").await;
    assert_eq!(page, (NoAnswer, "Meta: the reply was not JSON".to_owned()));
    survives_outages(META, Channel::Whatsapp).await;
}
