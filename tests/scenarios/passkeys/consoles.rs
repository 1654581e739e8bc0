//! Owners' and platform admins' passkeys.

use regulars_core::base::channel::Channel;
use regulars_core::messaging::sender::FailureKind;

use super::*;
use crate::platform::{ACME_OWNER, change_admin};
use crate::support::emulator::{Function, Moto};

#[tokio::test]
async fn an_owner_adds_one_in_person_is_told_and_loses_it_at_a_password_reset() {
    let app = TestApp::start().await;
    app.edit_vendor(ACME, |vendor| vendor["language"] = json!("de")).await;
    let impersonator = app.impersonate(&app.super_admin().await, ACME).await;
    options(&app, "/admin", &impersonator).await.refused_because("ROLE_FORBIDDEN", "impersonation");
    let token = app.owner(ACME).await;
    let device = add(&app, "/admin", &token).await;
    app.run_jobs().await;
    assert!(
        app.outbox.to(ACME_OWNER)[0].text.starts_with("Dein Konto bei Regulars hat einen neuen Passkey.")
    );
    app.advance_minutes(10);
    options(&app, "/admin", &token).await.refused_because("ROLE_FORBIDDEN", "recent_sign_in_required");

    let signed_in = sign_in(&app, OWNERS, &device).await.ok();
    let session = app.get("/admin/session").bearer(&signed_in["token"].text()).await.ok();
    assert_eq!([&session["vendor_slug"], &session["email"]], [ACME, ACME_OWNER]);
    assert!(payloads(&app, "owner.sign_in").await.contains(&json!({"method": "passkey"})));

    reset_owners_password(&app, ACME_OWNER).await;
    assert_refused(&sign_in(&app, OWNERS, &device).await, "passkey_removed");
}

#[tokio::test]
async fn whoever_signed_up_with_anothers_address_loses_theirs_when_its_holder_signs_in() {
    let app = TestApp::start().await;
    app.edit("owner", ("email", ACME_OWNER), |owner| owner["email_verified_at"] = Value::Null).await;
    let device = add(&app, "/admin", &app.owner(ACME).await).await;
    app.run_jobs().await;
    let pending = app.receive("", app.post("/owners/otp/request", json!({"email": ACME_OWNER}))).await;
    app.enter_code("/owners/otp/verify", &pending, json!({})).await.ok();
    assert_refused(&sign_in(&app, OWNERS, &device).await, "passkey_removed");
}

#[tokio::test]
async fn it_lets_an_admin_of_any_role_in_while_email_is_down() {
    let app = TestApp::start().await;
    let admin = app.platform_admin("READ_ONLY").await;
    let device = add(&app, PLATFORM, &admin.token).await;
    app.run_jobs().await;
    assert!(app.outbox.to(&admin.email)[0].text.starts_with("A passkey was added to your Regulars account."));

    app.outbox.fail(Channel::Email, FailureKind::Provider);
    app.platform_login(&admin.email, regulars::demo::PASSWORD).await.refused("OTP_DELIVERY_FAILED");
    let body = with(device.get(&challenge(&app, PLATFORM).await), json!({"session": "cookie"}));
    let reply = verify(&app, PLATFORM, body).await;
    assert!(reply.set_cookies()[0].contains("SameSite=Strict"));
    let session =
        app.get("/platform/session").header("cookie", &reply.cookies()).header("x-vendor", "@platform");
    let session = session.await.ok();
    assert_eq!(
        [&session["admin"]["role"], &session["expires_at"]],
        ["READ_ONLY", "2030-01-15T20:00:00.000Z"]
    );
}

#[tokio::test]
async fn an_admins_waits_while_they_are_disabled_and_goes_with_a_replaced_password_or_the_account() {
    let app = TestApp::start().await;
    let (boss, admin) = (app.super_admin().await, app.platform_admin("ADMIN").await);
    let device = add(&app, PLATFORM, &admin.token).await;
    change_admin(&app, &boss, &admin, json!({"status": "DISABLED"})).await.await.ok();
    assert_refused(&sign_in(&app, PLATFORM, &device).await, "account_disabled");
    change_admin(&app, &boss, &admin, json!({"status": "ACTIVE"})).await.await.ok();
    sign_in(&app, PLATFORM, &device).await.ok();
    change_admin(&app, &boss, &admin, json!({"password": NEW_PASSWORD})).await.await.ok();
    assert_refused(&sign_in(&app, PLATFORM, &device).await, "passkey_removed");

    add(&app, PLATFORM, &app.sign_in_admin(&admin.email, NEW_PASSWORD).await.token).await;
    app.delete(&format!("/platform/admins/{}", admin.admin_id)).bearer(&boss.token).await.ok();
    app.run_jobs().await;
    assert!(app.stored("passkeys").await.is_empty());
}

/// The audit then compares the settings that it read with the template.
#[tokio::test]
async fn the_function_binary_gives_a_challenge_and_takes_its_client_secrets_by_arn() {
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    let settings = json!({
        "GOOGLE_CLIENT_ID": "g", "GOOGLE_CLIENT_SECRET_ARN": "JWT_SECRET",
        "MICROSOFT_CLIENT_ID": "m", "MICROSOFT_CLIENT_SECRET_ARN": "JWT_SECRET",
    });
    let function = Function::run("passkeys", moto.address, app.database.address, &settings).await;
    assert_eq!(function.ok("passkeys", &[]).await["rpId"], "cards.example.com");
    let listing = [("/vendors/corner-cafe/members/passkey/challenge", "/owners/outside/providers")];
    assert_eq!(function.ok("passkeys", &listing).await["providers"].as_array().unwrap().len(), 2);
    function.record_log("passkeys");
}
