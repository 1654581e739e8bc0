//! Input as people type or paste it. The numbers are examples: nothing is ever sent to them.

use regulars_core::base::input::{Code, Country, Email, Phone};
use serde_json::{Value, json};

use crate::support::*;

fn cases(kind: &str) -> Vec<Value> {
    let all: Value = serde_json::from_str(include_str!("../../cases/typed-input.json")).unwrap();
    all[kind].as_array().filter(|cases| !cases.is_empty()).unwrap().clone()
}

fn phone(typed: &str, country: &str) -> Result<String, String> {
    let home = Country::try_from(country.to_owned()).unwrap();
    Phone::parse(typed, Some(&home)).map(|phone| phone.as_str().to_owned()).map_err(|error| error.to_string())
}

#[test]
fn phones() {
    for case in cases("phones") {
        assert_eq!(
            phone(&case["typed"].text(), &case["vendor_country"].text()).ok().as_deref(),
            case["e164"].as_str(),
            "{case}"
        );
    }
}

#[test]
fn more_phones() {
    for (country, typed, e164) in [
        ("ZA", "447400123456", "+447400123456"),
        ("IT", "06 1234 5678", "+390612345678"),
        ("IN", "९८७६५ ४३२१०", "+919876543210"),
        ("US", "202–555–0101", "+12025550101"),
        ("BR", "(11) 2345-6789", "+551123456789"),
        // No such area code exists today, but one could open tomorrow.
        ("US", "(299) 555-0101", "+12995550101"),
    ] {
        assert_eq!(phone(typed, country).as_deref(), Ok(e164), "{typed}");
    }
}

#[test]
fn a_refused_phone_is_told_why() {
    for (typed, cause) in [
        ("4.47401E+11", "spreadsheet"),
        ("555-0101", "too short"),
        ("202 555 0101 0101", "too long"),
        ("+1 900 234 5678", "premium-rate"),
        ("+999 123456789", "country code"),
        ("1-800-FLOWERS", "only digits"),
        ("202 555 0101 ext. 4", "only digits"),
        ("", "Enter a phone number"),
    ] {
        let message = phone(typed, "US").unwrap_err();
        assert!(message.contains(cause), "{typed}: {message}");
    }
}

#[test]
fn emails() {
    let more = [
        "a@b@example.com",
        "a b@example.com",
        "ana.@example.com",
        "zoë@example.com",
        "a@192.0.2.1",
        "a@example.com,b@example.com",
    ];
    for case in cases("emails").into_iter().chain(more.map(|typed| json!({"typed": typed}))) {
        let parsed = Email::parse(&case["typed"].text()).ok();
        assert_eq!(parsed.as_ref().map(Email::as_str), case["address"].as_str(), "{case}");
    }
}

#[test]
fn a_disposable_domain_is_matched_by_whole_labels() {
    for (domain, is_disposable) in [
        ("mailinator.com", true),
        ("deep.inbox.Mailinator.com", true),
        ("mailinator.com.example", false),
        ("not-a-mailinator.com", false),
        ("gmail.com", false),
        ("пример.рф", false),
    ] {
        assert_eq!(
            Email::parse(&format!("ana@{domain}")).unwrap().is_disposable(),
            is_disposable,
            "{domain}"
        );
    }
}

#[test]
fn codes() {
    for case in cases("codes") {
        let parsed = Code::parse(&case["typed"].text()).ok();
        assert_eq!(parsed.as_ref().map(Code::expose), case["code"].as_str(), "{case}");
    }
}

#[tokio::test]
async fn two_spellings_are_one_member() {
    let app = TestApp::start().await;
    for pair in cases("same_member") {
        let (first, second) =
            (app.sign_in(ACME, &pair[0].text()).await, app.sign_in(ACME, &pair[1].text()).await);
        assert_eq!(first.member_id, second.member_id, "{pair}");
    }
}

#[tokio::test]
async fn a_national_number_may_name_another_country() {
    let app = TestApp::start().await;
    app.pending(ACME, json!({"phone_e164": "07400 123456", "country": "GB", "email": ""})).await;
    assert_eq!(app.outbox.latest().to, "+447400123456");
}

#[tokio::test]
async fn next_stays_inside_the_vendors_pages() {
    let app = TestApp::start().await;
    let more = [
        "/v/acme-carwash/card",
        "/v/north-studio-two/card",
        "/v/north-studio/../acme-carwash/card",
        "/v/north-studio/%2e%2E/%2e%2e/platform-admin",
        "/v/north-studio/../..//other.example",
        "/card",
        "@other.example",
        "",
    ];
    for case in cases("next").into_iter().chain(more.map(|typed| json!({"typed": typed, "allowed": false}))) {
        let request = app.request_code(STUDIO, json!({"phone_e164": CLIENT, "next": case["typed"]}));
        if case["allowed"] == true {
            assert_eq!(app.verify(&app.receive(STUDIO, request).await).await.ok()["next"], case["typed"]);
        } else {
            request.await.invalid("next");
        }
    }
}
