use super::*;
use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;

async fn subscribe(owner: &Console<'_>, events: &[&str]) -> Receiver {
    let receiver = Receiver::start().await;
    owner.post("/webhooks", json!({"url": receiver.url(), "events": events})).await.ok();
    receiver
}

/// The one event that has come, as its `data` with its `type`.
async fn only_event(app: &TestApp, receiver: &Receiver, member: &Member) -> Value {
    app.run_jobs().await;
    let mut bodies: Vec<_> = receiver.take().iter().map(|it| it.json()).collect();
    assert_eq!(bodies.len(), 1, "{bodies:?}");
    let mut data = bodies[0]["data"].take();
    let fields = data.as_object_mut().unwrap();
    assert_eq!(fields.remove("member_id").unwrap(), member.member_id);
    fields.remove("vendor_id").unwrap();
    with(data, json!({"type": bodies[0]["type"]}))
}

#[tokio::test]
async fn each_way_of_signing_in_is_announced() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let receiver = subscribe(&Console::owner(&app, ATLAS).await, &["member.signed_in"]).await;
    let by = |method| json!({"type": "member.signed_in", "method": method, "card_only": false});
    let login = json!({"email": ANA, "password": "correct horse battery"});

    let pending =
        app.receive(ATLAS, app.post("/vendors/atlas-app/members/password/signup", login.clone())).await;
    app.guess_wrong(&pending).await.refused("OTP_INVALID");
    let ana = Member::from(app.verify(&pending).await.ok());
    assert_eq!(only_event(&app, &receiver, &ana).await, by("code"));

    app.post("/vendors/atlas-app/members/password/login", login).await.ok();
    assert_eq!(only_event(&app, &receiver, &ana).await, by("password"));

    crate::passkeys::add_and_use(&app, ATLAS, &ana).await.ok();
    assert_eq!(only_event(&app, &receiver, &ana).await, by("passkey"));

    app.post("/me/session/rotate", json!({})).bearer(&ana.token).await.ok();
    app.pending(ATLAS, json!({"email": ANA, "method": "link"})).await;
    open_link(&app, ATLAS, &app.outbox.latest_link_token()).await.ok();
    assert_eq!(only_event(&app, &receiver, &ana).await, by("link"));
}

#[tokio::test]
async fn a_sign_in_writes_an_event_only_for_a_vendor_that_wants_it() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let owner = Console::owner(&app, CAFE).await;
    let writes_an_event = async || {
        app.proxy.take_calls();
        app.sign_in(CAFE, ANA).await;
        app.proxy.take_calls().iter().any(|(_, body)| body.to_string().contains("event_entry"))
    };
    app.sign_in(CAFE, ANA).await;

    subscribe(&owner, &["member.joined"]).await;
    assert!(!writes_an_event().await);
    subscribe(&owner, &["member.signed_in"]).await;
    assert!(writes_an_event().await);
}

#[tokio::test]
async fn a_change_of_consent_or_contact_and_an_erasure_are_announced_without_an_address() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let kinds = ["member.consent_changed", "member.contact_changed", "member.erased"];
    let receiver = subscribe(&Console::of_new_shop(&app).await, &kinds).await;
    let ana = app.sign_in(BAKERY, ANA).await;

    for granted in [true, false] {
        app.patch("/me/profile", json!({"marketing": {"email": granted}})).bearer(&ana.token).await.ok();
        let expected = json!({"type": kinds[0], "channel": "email", "granted": granted});
        assert_eq!(only_event(&app, &receiver, &ana).await, expected);
    }

    let ask = app.post("/me/contact/request", recipient("+447400123456")).bearer(&ana.token);
    let pending = app.receive(BAKERY, ask).await;
    app.enter_code("/me/contact/verify", &pending, json!({})).bearer(&ana.token).await.ok();
    let expected = json!({"type": kinds[1], "phone_changed": true, "email_changed": false});
    assert_eq!(only_event(&app, &receiver, &ana).await, expected);

    app.delete("/me/account").bearer(&ana.token).await.ok();
    assert_eq!(only_event(&app, &receiver, &ana).await, json!({"type": kinds[2]}));
}
