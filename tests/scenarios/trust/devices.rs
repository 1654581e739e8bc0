use data_encoding::BASE64URL_NOPAD;
use hmac::{Hmac, KeyInit, Mac};
use regulars_core::base::secrets::Secret;

use super::*;

const JORDAN: &str = "591837";
const CASEY: &str = "264908";

fn login<'a>(app: &'a TestApp, pin: &str, device: &Value) -> Call<'a> {
    app.post("/vendors/corner-cafe/staff/login", json!({"pin": pin, "device_token": device}))
}

async fn device_of(app: &TestApp, pin: &str) -> Value {
    login(app, pin, &Value::Null).header("user-agent", pin).await.ok()["device_token"].take()
}

/// Guesses until the allowance that `device` draws on is spent.
async fn guess(app: &TestApp, device: &Value) {
    for n in 0..30 {
        login(app, &format!("{n:06}"), device).network(n).await.refused("UNAUTHENTICATED");
    }
    login(app, "000030", device).network(30).await.refused_because("RATE_LIMITED", "pin_failures");
}

async fn listed(owner: &Console<'_>) -> Vec<Value> {
    owner.every("/devices?limit=1", "devices").await.as_array().unwrap().clone()
}

/// As the first release made them.
async fn token_without_id(app: &TestApp, days_left: i64) -> Value {
    let shop = format!("V#{}", app.platform_path(CAFE).await.rsplit('/').next().unwrap());
    let expiry = app.now().seconds() + days_left * 86_400;
    let mut mark = Hmac::<sha2::Sha256>::new_from_slice(test_secret(Secret::PinPepper).as_bytes()).unwrap();
    for part in [&b"known device"[..], shop.as_bytes(), &expiry.to_be_bytes()] {
        mark.update(&(part.len() as u64).to_be_bytes());
        mark.update(part);
    }
    json!(format!("{expiry}.{}", BASE64URL_NOPAD.encode(&mark.finalize().into_bytes())))
}

#[tokio::test]
async fn a_revoked_device_or_a_dismissed_employees_cannot_lock_the_till_out() {
    for way in ["revoke", "disable", "delete", "revoke all"] {
        let app = TestApp::start().await;
        let (phone, mut till) = (device_of(&app, JORDAN).await, device_of(&app, CASEY).await);
        let owner = Console::owner(&app, CAFE).await;
        let jordan = owner.named("staff", "Jordan").await;
        let theirs =
            listed(&owner).await.into_iter().find(|it| it["staff_id"] == jordan["staff_id"]).unwrap();
        match way {
            "revoke" => owner.delete(&format!("/devices/{}", theirs["device_id"].text())),
            "disable" => owner.post(&path_of(&jordan, "/disable"), json!({})),
            "delete" => owner.delete(&path_of(&jordan, "")),
            _ => owner.delete("/devices"),
        }
        .await
        .ok();
        till = login(&app, CASEY, &till).await.ok()["device_token"].take();

        guess(&app, &phone).await;

        login(&app, CASEY, &till).await.ok();
        let left = listed(&owner).await;
        assert!(left.len() == 1 && left[0]["device_id"] != theirs["device_id"], "{way}: {left:?}");
    }
}

#[tokio::test]
async fn a_token_from_the_first_release_works_is_listed_once_used_and_can_be_revoked() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let (guesser, unused) = (token_without_id(&app, 100).await, token_without_id(&app, 200).await);
    guess(&app, &Value::Null).await;

    login(&app, "000001", &guesser).await.refused("UNAUTHENTICATED");
    let seen = listed(&owner).await.remove(0);
    assert_eq!((&seen["staff_id"], &seen["last_wrong_pin_at"]), (&Value::Null, &json!(app.now())));
    login(&app, JORDAN, &guesser).await.ok();

    owner.delete(&format!("/devices/{}", seen["device_id"].text())).await.ok();
    for respelled in [guesser.clone(), json!(format!("+0{}", guesser.text()))] {
        login(&app, JORDAN, &respelled).await.refused_because("RATE_LIMITED", "pin_failures");
    }
    owner.delete("/devices").await.ok();
    login(&app, JORDAN, &unused).await.refused_because("RATE_LIMITED", "pin_failures");
}
