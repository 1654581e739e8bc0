//! Look-alike punctuation and invisible joiners, which keyboards put into any field.

use regulars_core::base::input::{Code, Email, Phone, Pin};
use serde_json::json;

use crate::console::{Console, texts};
use crate::support::*;

#[test]
fn addresses_codes_and_pins_are_read_without_them() {
    for (typed, address) in [
        ("o’hara@example.com", "o'hara@example.com"),
        ("o‘hara@example.com", "o'hara@example.com"),
        ("o´hara@example.com", "o'hara@example.com"),
        ("anne–marie@my‑shop.example", "anne-marie@my-shop.example"),
        ("a—b@example.com", "a--b@example.com"),
        ("ana\u{200c}。li@example。com\u{200d}", "ana.li@example.com"),
    ] {
        assert_eq!(Email::parse(typed).unwrap().as_str(), address);
    }
    assert_eq!(Phone::parse("‘+44\u{200c}7400—123\u{200d}456", None).unwrap().as_str(), "+447400123456");
    assert_eq!(Code::parse("042\u{200c}917\u{fe0f}").unwrap().expose(), "042917");
    assert_eq!(Pin::parse("\u{200d}482–915").unwrap().expose(), "482915");
}

#[tokio::test]
async fn a_shop_signs_up_and_is_set_up_and_found_despite_them() {
    let app = TestApp::start().await;
    let form = json!({
        "email": "owner@example.com", "password": "a long enough phrase", "business_name": "O‘Hara’s Café",
        "slug": "o–hara\u{200c}", "country": "ＩＥ", "time_zone": "Europe/Dublin",
    });
    let pending = app.receive("", app.post("/owners/signup", form)).await;
    assert_eq!(app.enter_code("/owners/otp/verify", &pending, json!({})).await.ok()["vendor_slug"], "o-hara");
    app.get("/vendors/o%E2%80%93hara/public").await.ok();
    let operator = app.super_admin().await;
    let found = app.get("/platform/vendors?q=o%27hara%27s+cafe").bearer(&operator.token).await.ok();
    assert_eq!(texts(&found["vendors"], "trading_name"), ["O‘Hara’s Café"]);

    let owner = Console::owner(&app, ACME).await;
    owner.add_branch("King’s Road").await;
    assert_eq!(owner.post("/branches", json!({"name": "King's Road"})).await.json["error"]["field"], "name");
    let policy = owner.edit("sign_in", json!({"allowed_origins": ["https://my–shop.example"]})).await.ok();
    assert_eq!(policy["sign_in"]["allowed_origins"], json!(["https://my-shop.example"]));
    let member = json!({"email": "ana@example.com", "phone_e164": "\u{200e}", "name": "\u{200d}", "birthday": "—12–24"});
    let member = owner.post("/members", member).await.ok();
    assert_eq!([&member["name"], &member["birthday"]], [&json!(null), &json!("--12-24")]);
}
