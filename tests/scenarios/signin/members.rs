use serde_json::json;

use super::{EMAIL, PHONE};
use crate::support::*;

#[tokio::test]
async fn nobody_becomes_a_member_before_entering_the_code() {
    let app = TestApp::start().await;
    let before = app.stored("member").await;
    let pending = app
        .pending(ACME, json!({"phone_e164": ALMOST_THERE, "name": "Mallory", "consent_marketing": true}))
        .await;
    app.guess_wrong(&pending).await.refused("OTP_INVALID");
    app.pending(ACME, recipient(PHONE)).await;

    assert_eq!(app.stored("member").await, before);
}

#[tokio::test]
async fn signing_in_again_keeps_the_member_card_name_and_consent() {
    let app = TestApp::start().await;
    let first =
        app.pending(ACME, json!({"phone_e164": PHONE, "name": " Zoë ", "consent_marketing": true})).await;
    let first = app.verify(&first).await.ok();
    app.advance_minutes(5);
    let again = app.pending(ACME, json!({"phone_e164": PHONE, "name": "", "consent_marketing": false})).await;
    let again = app.verify(&again).await.ok();

    assert_eq!(again["card"], first["card"]);
    let me = app.get("/me").bearer(&again["member_token"].text()).await.ok();
    assert_eq!(me["vendor_slug"], ACME);
    assert_eq!(
        me["member"],
        json!({
            "member_id": first["member"]["member_id"], "name": "Zoë", "language": null, "has_password": false,
            "phone_e164": PHONE, "phone_verified": true, "email": null, "email_verified": false,
            "address": null, "birthday": null, "household": [], "fields": [],
            "consent_service": true, "consent_marketing": true,
            "marketing": [{"channel": "sms", "granted": true, "at": "2030-01-15T08:00:00.000Z", "source": "SIGN_IN"}],
            "joined_at": "2030-01-15T08:00:00.000Z",
            "last_sign_in_at": "2030-01-15T08:05:00.000Z", "last_activity_at": "2030-01-15T08:05:00.000Z",
        })
    );
}

#[tokio::test]
async fn one_address_is_a_different_member_at_each_vendor_and_consent_is_off_by_default() {
    let app = TestApp::start().await;
    let (at_acme, at_cafe) = (app.sign_in(ACME, EMAIL).await, app.sign_in(CAFE, EMAIL).await);

    assert_ne!(at_acme.member_id, at_cafe.member_id);
    assert_eq!(app.get("/me").bearer(&at_cafe.token).await.ok()["member"]["consent_marketing"], false);
}

#[tokio::test]
async fn there_is_no_card_until_the_vendor_has_a_program() {
    let app = TestApp::start().await;
    let signed_in = app.verify(&app.pending(ATLAS, recipient(EMAIL)).await).await.ok();
    assert_eq!(signed_in.get("card"), Some(&json!(null)));
    let member = Member::from(signed_in);
    let wallet = app.wallet(&member).await;
    assert_eq!((wallet.get("card"), wallet.get("rotating_token")), (Some(&json!(null)), Some(&json!(null))));

    let program = json!({"version": 1, "stamps_required": 4, "reward_title": "A map", "reward_description": "", "terms_text": ""});
    app.edit_vendor(ATLAS, |vendor| vendor["program"] = program).await;

    assert_eq!(app.visit(&app.admin_staff(ATLAS).await, &member).await.ok()["card"]["stamps_required"], 4);
}

#[tokio::test]
async fn a_vendor_can_restrict_who_signs_up_without_shutting_members_out() {
    let app = TestApp::start().await;
    app.sign_in(ACME, "old+timer@elsewhere.example").await;
    let refusal = async |contact: &str, reason| {
        app.request_code(ACME, recipient(contact)).await.refused_because("VALIDATION_FAILED", reason);
    };

    app.set_policy(ACME, json!({"refuse_plus_addresses": true, "disposable_emails": "refuse"})).await;
    refusal("ana+2@example.com", "plus_address").await;
    refusal("ana@mailinator.com", "disposable_email").await;
    app.set_policy(ACME, json!({"email_domains": ["example.com"]})).await;
    refusal("ana@example.com.elsewhere.example", "domain_not_allowed").await;
    refusal("ana@notexample.com", "domain_not_allowed").await;
    refusal(PHONE, "email_required").await;

    for contact in [EMAIL, "old+timer@elsewhere.example", ALMOST_THERE] {
        app.sign_in(ACME, contact).await;
    }
}

#[tokio::test]
async fn a_vendor_can_flag_throwaway_addresses_instead() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"disposable_emails": "flag"})).await;
    for (contact, flagged) in [("ana@mailinator.com", true), (EMAIL, false), ("ana@bücher.example", false)] {
        let member = app.sign_in(ACME, contact).await;
        assert_eq!(
            app.stored_for("member", &member.member_id).await[0]["disposable_email"],
            flagged,
            "{contact}"
        );
    }
}
