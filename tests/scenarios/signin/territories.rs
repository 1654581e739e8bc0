//! Numbers that a country dials as national ones. They are examples: nothing is ever sent to them.

use serde_json::json;

use crate::support::*;

/// Signs up a shop in `country`, and returns its slug.
async fn new_shop(app: &TestApp, country: &str) -> String {
    let form = json!({
        "email": format!("owner@{country}.example"), "password": "a long enough phrase",
        "business_name": format!("Shop {country}"), "country": country, "time_zone": "UTC",
    });
    let pending = app.receive("", app.post("/owners/signup", form)).await;
    app.enter_code("/owners/otp/verify", &pending, json!({})).await.ok()["vendor_slug"].text()
}

#[tokio::test]
async fn a_new_shop_texts_its_countrys_territories_under_their_own_calling_codes() {
    let app = TestApp::start().await;
    let shops: [(_, &[_]); _] = [
        (
            "FR",
            &[
                ("06 92 12 34 56", "+262692123456"),
                ("+33 6 93 00 12 34", "+262693001234"),
                ("06 39 01 23 45", "+262639012345"),
                ("06 90 00 12 34", "+590690001234"),
                ("06 94 20 12 34", "+594694201234"),
                ("06 96 20 12 34", "+596696201234"),
                ("07 09 20 12 34", "+262709201234"),
                ("05 08 55 12 34", "+508551234"),
                ("06 95 12 34 56", "+33695123456"),
            ],
        ),
        ("RE", &[("06 12 34 56 78", "+33612345678"), ("0692 12 34 56", "+262692123456")]),
        ("MF", &[("0690 00 12 34", "+590690001234"), ("0696 20 12 34", "+596696201234")]),
        ("PM", &[("55 12 34", "+508551234"), ("06 12 34 56 78", "+33612345678")]),
        ("US", &[("787 234 5678", "+17872345678"), ("671 300 1234", "+16713001234")]),
        ("PR", &[("202 555 0101", "+12025550101"), ("340 642 1234", "+13406421234")]),
        ("GB", &[("07797 712345", "+447797712345"), ("07924 123456", "+447924123456")]),
        ("JE", &[("07400 123456", "+447400123456"), ("07781 123456", "+447781123456")]),
        ("AX", &[("041 2345678", "+358412345678")]),
        ("CX", &[("0412 345 678", "+61412345678")]),
    ];
    for (country, numbers) in shops {
        // Sign-ups from one network are limited.
        app.advance_minutes(24 * 60);
        let shop = new_shop(&app, country).await;
        for (typed, e164) in numbers {
            // So are a trial's messages in a day.
            app.advance_minutes(6 * 60);
            app.pending(&shop, recipient(typed)).await;
            assert_eq!(app.outbox.latest().to, *e164, "{typed} in {country}");
        }
    }
}

#[tokio::test]
async fn another_country_under_the_same_calling_code_stays_abroad() {
    let app = TestApp::start().await;
    for (country, typed) in
        [("US", "506 234 5678"), ("PR", "876 210 1234"), ("CA", "787 234 5678"), ("RU", "8 771 000 9998")]
    {
        app.advance_minutes(24 * 60);
        let reply = app.request_code(&new_shop(&app, country).await, recipient(typed)).await;
        assert_eq!(reply.json["error"]["reason"], "country_not_allowed", "{typed} in {country}");
    }
}
