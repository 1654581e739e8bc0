use super::*;
use crate::support::record::PASSWORDS_HASHED;

const FIRST: &str = "correct horse battery";
const SECOND: &str = "a newer, longer secret";

fn passwords<'a>(app: &'a TestApp, action: &str, email: &str, password: &str) -> Call<'a> {
    let body = json!({"email": email, "password": password, "language": "en"});
    app.post(&format!("/vendors/atlas-app/members/password/{action}"), body)
}

#[tokio::test]
async fn signing_up_again_keeps_the_password_and_the_email_says_so() {
    let app = TestApp::start().await;
    let first = app.receive(ATLAS, passwords(&app, "signup", EMAIL, FIRST)).await;
    assert!(!app.outbox.latest().text.contains("already"));
    let ana = Member::from(app.verify(&first).await.ok());

    for sign_up in ["open", "invite_only"] {
        app.set_policy(ATLAS, json!({"sign_up": sign_up})).await;
        let again = app.receive(ATLAS, passwords(&app, "signup", EMAIL, SECOND)).await;
        assert!(app.outbox.latest().text.contains("that password stays"), "{sign_up}");
        assert_eq!(app.verify(&again).await.ok()["member"]["member_id"], ana.member_id);
    }
    passwords(&app, "login", EMAIL, SECOND).await.refused("UNAUTHENTICATED");
    passwords(&app, "login", EMAIL, FIRST).await.ok();
    assert_eq!(me(&app, &ana).await["member"]["has_password"], true);
}

#[tokio::test]
async fn a_refused_sign_up_hashes_nothing() {
    let app = TestApp::start().await;
    app.set_policy(ATLAS, json!({"sends_per_ip_per_hour": 1, "refuse_plus_addresses": true})).await;
    let before = PASSWORDS_HASHED.get();
    passwords(&app, "signup", "not an address", FIRST).await.invalid("email");
    passwords(&app, "signup", "ana+1@example.com", FIRST).await.invalid("email");
    passwords(&app, "signup", EMAIL, FIRST).await.ok();
    passwords(&app, "signup", "rui@example.com", FIRST).await.refused_because("RATE_LIMITED", "ip");
    assert_eq!(PASSWORDS_HASHED.get() - before, 1);
}

#[tokio::test]
async fn sign_ups_that_are_refused_after_the_hash_run_out_too() {
    let app = TestApp::start().await;
    let body = json!({"email": EMAIL, "password": FIRST, "next": "https://elsewhere.example"});
    let sign_up = || app.post("/vendors/atlas-app/members/password/signup", body.clone());
    sign_up().await.invalid("next");
    let mut window = app.stored("window").await.remove(0);
    assert!(window["pk"].text().contains("NEW_PASSWORDS"));
    window["hits"][0][1] = json!(200);
    app.put(regulars_core::base::tables::Table::Guards, &window).await;

    let before = PASSWORDS_HASHED.get();
    sign_up().await.refused_because("RATE_LIMITED", "ip");
    assert_eq!(PASSWORDS_HASHED.get(), before);
}
