//! The lists in tests/cases/import. Their people are invented, and their columns follow real exports.

use super::*;

const SHOWN: &str = "row status name phone_e164 email stamps";

#[tokio::test]
async fn none_of_them_raises_a_question() {
    let app = with_bakery().await;
    for (slug, file) in [
        (CAFE, "square.csv"),
        (CAFE, "shopify.csv"),
        (ACME, "google-contacts.csv"),
        (BAKERY, "excel-de.csv"),
        (BAKERY, "excel-de.xlsx"),
    ] {
        assert_eq!(layout_of(&app, slug, example(file)).await["questions"], json!([]), "{file}");
    }
}

#[tokio::test]
async fn square() {
    let app = TestApp::start().await;

    let rows = apply(&app, CAFE, &example("square.csv")).await;

    let expected = json!([
        [2, "create", "Dana Okafor", "+12025550101", "dana@example.com", 0],
        [3, "create", "Lee", "+12025550102", null, 0],
        [4, "create", null, "+12025550103", null, 0],
        [5, "refused", "Dana O.", "+12025550101", null, 0],
        [6, "refused", "Walk In", null, null, 0],
    ]);
    assert_eq!(table(&rows, SHOWN), expected);
    assert_reason(&rows[3], "duplicate of row 2 (A1)");
    assert_reason(&rows[4], "neither a phone number nor an email");
    let owner = Console::owner(&app, CAFE).await;
    let mut members = Vec::new();
    for phone in ["+12025550101", "+12025550102", "+12025550103"] {
        members.push(owner.holder_of(phone).await);
    }
    let expected = json!([
        [true, "--03-14", "2026-11-02T05:00:00.000Z"],
        [false, null, "2026-10-01T04:00:00.000Z"],
        [false, null, null],
    ]);
    assert_eq!(table(&json!(members), "consent_marketing birthday last_stamp_at"), expected);
    assert_eq!(owner.get(&path_of(&members[0], "/details")).await.ok()["external_id"], "A1");
    assert_eq!(owner.every("/members?", "members").await.as_array().unwrap().len(), 3);
}

#[tokio::test]
async fn shopify() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;

    let import = owner.import(&example("shopify.csv")).await;

    let rows = owner.get(&format!("/imports/{}/rows", import["import_id"].text())).await.ok()["rows"].take();
    let expected = json!([
        [2, "create", "Mia Stone", "+447400123451", "mia@example.com", 0],
        [3, "create", "=1+1 Reed", "+12025550104", "sam@example.com", 0],
    ]);
    assert_eq!(table(&rows, SHOWN), expected);
    let consents = async |email| table(&owner.holder_of(email).await["marketing"], "channel granted source");
    assert_eq!(consents("mia@example.com").await, json!([["email", true, "IMPORT"]]));
    assert_eq!(consents("sam@example.com").await, json!([]));
    let mut names = texts(&parsed(&owner.download("/exports/members").await.0), "name");
    names.sort();
    assert_eq!(names, ["'=1+1 Reed", "Mia Stone"]);
}

#[tokio::test]
async fn google_contacts() {
    let rows = apply(&TestApp::start().await, ACME, &example("google-contacts.csv")).await;

    assert_eq!(
        table(&rows, SHOWN),
        json!([[2, "create", "Zoë Dlamini", "+27821234561", "zoe@example.com", 0]])
    );
    assert_reason(&rows[0], "\"082 123 4562\" is not used");
}

#[tokio::test]
async fn a_german_spreadsheet_whose_members_find_their_stamps() {
    for file in ["excel-de.csv", "excel-de.xlsx"] {
        let app = with_bakery().await;

        let rows = apply(&app, BAKERY, &example(file)).await;

        let expected = json!([
            [4, "create", "Jürgen Weiß", "+4915123456781", 7, "1980-12-24"],
            [5, "refused", "Aylin Öz", null, 3, "1991-02-01"],
            [7, "create", "Björn Maß", "+4915123456783", 12, null],
        ]);
        assert_eq!(table(&rows, "row status name phone_e164 stamps birthday"), expected, "{file}");
        assert_reason(&rows[1], "last digits");
        app.run_jobs().await;
        assert!(app.outbox.all().is_empty());

        let bjorn = app.sign_in(BAKERY, "0151 23456783").await;
        let wallet = app.wallet(&bjorn).await;
        assert_eq!(
            (&wallet["card"]["stamps_count"], texts(&wallet["rewards"], "title")),
            (&json!(2), vec!["Ein Brot".to_owned()])
        );
        assert_eq!(
            table(&wallet["history"], "type stamps identified_by"),
            json!([["STAMP", 2, "IMPORT"], ["STAMP", 10, "IMPORT"]])
        );
        let staff = app.stamper(BAKERY).await;
        let stamped = app.visit(&staff, &bjorn).await.ok();
        assert_eq!(
            app.redeem(&staff, &stamped["redeem_token"].text()).await.ok()["new_card"]["stamps_count"],
            3
        );
        assert_eq!(app.wallet(&app.sign_in(BAKERY, "+4915123456781").await).await["card"]["stamps_count"], 7);
    }
}

#[tokio::test]
async fn mailchimp_gives_consent_only_for_those_who_are_still_subscribed() {
    let app = TestApp::start().await;
    let headings =
        "Email Address,First Name,Last Name,Phone Number,MEMBER_RATING,OPTIN_TIME,CONFIRM_TIME,CC,LEID,EUID";
    let row = "kim@example.com,Kim,Park,,2,2024-03-01 10:00:00,2024-03-01 10:05:00,GB,2025550199,a1b2c3d4e5";

    let subscribed = preview(&app, CAFE, format!("{headings}\n{row}")).await;
    let unsubscribed = preview(&app, CAFE, format!("{headings},UNSUB_TIME\n{row},2025-01-01 09:00:00")).await;

    assert_eq!(table(&subscribed, "name phone_e164 consents"), json!([["Kim Park", null, ["email"]]]));
    assert_eq!(unsubscribed[0]["consents"], json!([]));
}
