//! What a file says in passing, in a note, a cell or another sheet, against a consent or an address.

use super::formats::zipped;
use super::*;

async fn ana_with(app: &TestApp, consent: &str, note: &str) -> Value {
    let file =
        format!("Name;Mobile;Email;Marketing consent;Notes\nAna;2025550101;ana@example.com;{consent};{note}");
    preview(app, CAFE, file).await[0].take()
}

#[tokio::test]
async fn a_note_or_a_qualified_yes_narrows_consent() {
    let app = TestApp::start().await;
    for (consent, note, right) in [
        ("yes", "remove from mailing list", json!([])),
        ("yes", "take off the list", json!([])),
        ("yes", "aus dem Verteiler löschen", json!([])),
        ("yes", "wants no more emails", json!(["sms"])),
        ("yes", "no longer wants texts", json!(["email"])),
        ("yes (email only)", "", json!([])),
        ("Yes, by email", "", json!(["email"])),
        ("Yes, please", "10% off on Fridays", json!(["email", "sms"])),
    ] {
        assert_eq!(ana_with(&app, consent, note).await["consents"], right, "{consent}: {note}");
    }
}

#[tokio::test]
async fn an_address_is_left_out_if_a_note_speaks_against_it_or_it_stands_for_none() {
    let app = TestApp::start().await;
    for (note, has_phone, has_email) in [
        ("wrong number", false, true),
        ("number is her daughter's", false, true),
        ("uses husband's email", true, false),
        ("falsche Nummer", false, true),
        ("comes with her daughter", true, true),
        ("mother's phone is 202 555 0199", true, true),
    ] {
        let row = ana_with(&app, "no", note).await;
        assert_eq!(
            [row["phone_e164"].is_string(), row["email"].is_string()],
            [has_phone, has_email],
            "{note}"
        );
        assert_eq!(
            row["reason"].to_string().contains("speaks against it"),
            !(has_phone && has_email),
            "{row}"
        );
    }

    let rows = preview(
        &app,
        CAFE,
        "Name,Phone,Email\nN/A,2025550101,no-email@example.com\nNan,2025550102,nan@example.com",
    )
    .await;
    assert_eq!(table(&rows, "name email"), json!([[null, null], ["Nan", "nan@example.com"]]));
    assert_reason(&rows[0], "stands for having no address");
    let layout = layout_of(&app, CAFE, "Name,Phone\nN1,2025550101\nN2,2025550102").await;
    assert_eq!(table(&layout["questions"], "doubt fields"), json!([["odd_values", ["name"]]]));
}

#[tokio::test]
async fn a_sheet_of_opt_outs_counts_though_another_sheet_is_chosen() {
    let app = TestApp::start().await;
    let sheet = |name: &str, csv: &str| {
        let cells = |line: &str| {
            line.split(',')
                .map(|it| ["<table-cell><p>", it, "</p></table-cell>"].concat())
                .collect::<String>()
        };
        let rows: String =
            csv.lines().map(|line| ["<table-row>", &cells(line), "</table-row>"].concat()).collect();
        format!(r#"<table name="{name}">{rows}</table>"#)
    };
    let customers = sheet("Customers", "Name,Phone,Marketing\nAna,2025550101,yes\nBo,2025550102,yes");
    let content = format!(
        "<document>{customers}{}</document>",
        sheet("Unsubscribed", "Who,Reach\nBo,(202) 555-0102\nCy,2025550103")
    );
    let file =
        zipped(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)]);

    let rows = go_through(&app, CAFE, &file, json!({"sheet": "Customers"}), false).await.unwrap();

    assert_eq!(table(&rows, "name consents"), json!([["Ana", ["sms"]], ["Bo", []]]));
    assert_reason(&rows[1], "opt-out");
}
