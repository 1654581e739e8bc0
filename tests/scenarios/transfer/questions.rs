//! What an import asks, and what it says when it cannot go on.

use regulars_core::workflows::import::{Layout, RowReport};

use super::*;

#[tokio::test]
async fn each_doubt_is_named_and_stops_the_import_unless_its_column_can_be_left_out() {
    let app = TestApp::start().await;
    for (headings, cells, asked) in [
        ("Stamps,Punches", "14,2", json!(["competing", [1, 2], ["stamps"], true])),
        ("Stamps,Stamps redeemed", "14,12", json!(["running_total", [1], ["stamps"], true])),
        ("Points,Lifetime stamps", "5,14", json!(["running_total", [2], ["stamps"], false])),
        ("Stamps,Balance", "14,2", json!(["unclear_heading", [2], ["stamps", "points"], true])),
        ("Coffee stamps", "2", json!(["unclear_heading", [1], ["stamps"], true])),
        ("Stamps", "3/10", json!(["odd_values", [1], ["stamps"], true])),
        ("Puan", "20", json!(["values_only", [1], ["stamps", "points"], false])),
        ("Landlord phone", "2025550151", json!(["unclear_heading", [1], ["phone"], false])),
        ("Email", "sam@example.com", json!(["competing", [0, 1], ["email"], true])),
        (
            "Next of kin,Relationship,Phone",
            "Sam,Son,2025550151",
            json!(["unclear_heading", [3], ["phone"], false]),
        ),
        ("SMS", "yes", json!(["unclear_heading", [1], ["sms_consent", "sms_opt_out"], false])),
        ("Marketing,Muted", "yes,yes", json!(["values_only", [2], ["consent", "opt_out"], true])),
        ("Valid points", "20", json!(["values_only", [1], ["stamps", "points"], false])),
        ("First name,Soyad", "Ada,Kaya", json!(["values_only", [2], ["last_name"], false])),
        ("Ad", "Ada Kaya", json!(["values_only", [1], ["name"], false])),
    ] {
        let layout = layout_of(&app, CAFE, format!("Email,{headings}\nada@example.com,{cells}")).await;
        assert_eq!(
            table(&layout["questions"], "doubt columns fields required"),
            json!([asked]),
            "{headings}"
        );
    }
}

#[tokio::test]
async fn nothing_starts_until_every_required_question_is_answered() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let import = owner.upload_import(b"Name,Serial,Stamps,Punches\nAda,2025550101,14,2").await;
    let start = async || owner.post(&format!("{import}/start"), json!({})).await;
    let fields = json!(["name", "phone", null, "stamps"]);

    let asked = owner.take_step(&import, "preview", json!({})).await;
    assert_eq!(texts(&asked["layout"]["questions"], "doubt"), ["values_only", "competing"]);
    assert!(start().await.refused("CONFLICT")["message"].text().contains("\"Serial\" (2025550101)"));

    let half = owner.take_step(&import, "preview", json!({"fields": fields, "decided": [3]})).await;
    assert_eq!(texts(&half["layout"]["questions"], "doubt"), ["values_only"]);
    start().await.refused("CONFLICT");

    owner.take_step(&import, "preview", json!({"fields": fields})).await;
    assert_eq!(owner.take_step(&import, "start", json!({})).await["state"], "DONE");
    assert_eq!(owner.holder_of("+12025550101").await["card"]["stamps_count"], 2);
}

#[tokio::test]
async fn a_file_without_a_usable_row_is_a_failure_in_the_vendors_language() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ATLAS).await;
    let import = owner.upload_import(b"Email,Stamps\na@example.com,1\nb@example.com,2").await;

    let failed = owner.take_step(&import, "preview", json!({})).await;

    assert_eq!(failed["state"], "UNUSABLE");
    let problem = failed["problem"].text();
    assert!(
        problem.starts_with("No se puede usar ninguna fila.") && problem.contains("Crea primero la tarjeta"),
        "{problem}"
    );
    assert_eq!(
        texts(&parsed(&owner.download(&format!("{import}/refused")).await.0), "import_row"),
        ["2", "3"]
    );
    assert_eq!(
        owner.take_step(&import, "preview", json!({"fields": ["email", null]})).await["state"],
        "READY"
    );
}

#[tokio::test]
async fn no_sentence_of_a_reason_stays_in_english() {
    let app = with_bakery().await;
    let known = "Email,Phone,Customer ID,Stamps,Points\nk1@example.com,015123456701,k1,1,1\nk2@example.com,015123456702,k2,1,1";
    apply(&app, BAKERY, known.as_bytes()).await;
    let long = "x".repeat(101);
    let rows = [
        ",,,",
        "nobody,12345",
        "é@example.com,call me",
        "a@b,+999123456789",
        "a b@example.com,09001234567",
        "c@example.com,4.47E+11,,,,,,,7.1E+12",
        "d@example.com,4915120000000,2.5",
        "e@example.com,015123456781 / 015123456782,#N/A,3.45",
        "f@example.com,,9999",
        "g@example.com,,600",
        "h@example.com,,-1",
        "i@example.com,,,,01/02/1990,2999-01-01,perhaps",
        "j@example.com,,,,31/31/1990,24 Dec,yes,yes",
        "l@example.com,,,,32946,1800-01-01",
        "m@example.com,,,,1990-02-30,,no,,,,too many",
        "c@example.com",
        "k1@example.com,015123456702",
        "k1@example.com,015123456709,1,1,,,,,k9",
        "n@example.com,,,,,,,,k2",
        &format!("o@example.com,,,,,,,,,{long}"),
    ];
    let file = format!(
        "Email,Phone,Stamps,Points,Birthday,Last visit,Consent,Opt-out,Customer ID,Name\n{}",
        rows.join("\n")
    );
    let reasons = async |language| {
        texts(
            &go_through(&app, BAKERY, file.as_bytes(), json!({"language": language}), false).await.unwrap(),
            "reason",
        )
    };

    let english = reasons("en").await;

    for language in ["es", "pt", "fr", "de", "it"] {
        for (english, translated) in english.iter().zip(reasons(language).await) {
            assert!(english.split(". ").all(|sentence| !translated.contains(sentence)), "{translated}");
        }
    }
}

#[test]
fn an_import_that_was_stored_before_there_were_questions_still_opens() {
    let layout = json!({
        "columns": [{"heading": "Email", "field": "email", "samples": []}], "date_order": "day_first", "decimal_mark": null,
        "country": "US", "assumed_encoding": null, "sheet": null, "sheets": [],
    });
    let report = json!({
        "row": 2, "status": "create", "reason": null, "name": null, "phone_e164": null, "email": null, "stamps": 1,
        "points": 0, "birthday": null, "consents": [],
    });
    let choices = json!({"fields": null, "date_order": null, "decimal_mark": null, "country": null, "encoding": null, "sheet": null});

    assert!(serde_json::from_value::<Layout>(layout).unwrap().questions.is_empty());
    assert_eq!(serde_json::from_value::<RowReport>(report).unwrap().rewards, 0);
    assert!(!serde_json::from_value::<Choices>(choices).unwrap().all_sheets);
}
