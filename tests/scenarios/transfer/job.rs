//! An import in the console.

use regulars_core::base::tables::Table;
use regulars_core::workflows::jobs;

use super::*;

#[tokio::test]
async fn a_sheet_is_mapped_previewed_and_imported_and_its_refused_rows_go_round_again() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let import = owner.upload_import(b"Wie,Hoe,Soveel\nAna,0821234561,4\n=Bo,082,2\nCy,08,1\n").await;

    let unmapped = owner.take_step(&import, "preview", json!({})).await;
    assert_eq!(unmapped["state"], "UNUSABLE");
    assert_eq!(
        unmapped["layout"]["columns"][2],
        json!({"heading": "Soveel", "field": null, "samples": ["4", "2", "1"]})
    );
    owner.post(&format!("{import}/start"), json!({})).await.refused("CONFLICT");
    let twice = owner.take_step(&import, "preview", json!({"fields": ["name", "phone", "phone"]})).await;
    assert_eq!(twice["problem"], "Two columns are \"phone\".");

    let fields = json!({"fields": ["name", "phone", "stamps"]});
    let ready = owner.take_step(&import, "preview", fields).await;
    let counts = json!({"created": 1, "matched": 0, "refused": 2, "noted": 0});
    assert_eq!((&ready["state"], &ready["counts"]), (&json!("READY"), &counts));
    assert_eq!(owner.holder_of("+27821234561").await, Value::Null);
    let refused = owner.every(&format!("{import}/rows?status=refused"), "rows").await;
    assert_eq!(table(&refused, "row name"), json!([[3, "=Bo"], [4, "Cy"]]));

    let done = owner.take_step(&import, "start", json!({})).await;
    assert_eq!(table(&json!([done]), "state rows rows_done counts"), json!([["DONE", 3, 3, counts]]));
    assert_eq!(owner.holder_of("+27821234561").await["card"]["stamps_count"], 4);
    for step in ["start", "preview"] {
        owner.post(&format!("{import}/{step}"), json!({})).await.refused("CONFLICT");
    }

    let file = String::from_utf8(owner.download(&format!("{import}/refused")).await.0).unwrap();
    assert_eq!(
        table(&parsed(file.as_bytes()), "import_row Wie Hoe"),
        json!([["3", "'=Bo", "082"], ["4", "Cy", "08"]])
    );
    let corrected = file.replace(",082,", ",0821234562,").replace("Wie,Hoe,Soveel", "Name,Phone,Stamps");
    assert_eq!(owner.import(corrected.as_bytes()).await["counts"]["created"], 1);
    assert_eq!(owner.holder_of("+27821234562").await["name"], "=Bo");
    assert_eq!(owner.get("/imports").await.ok()["imports"].as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn a_file_beyond_one_request_goes_up_in_parts_in_any_order() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let rows = (0..45).map(|number| format!("m{number}@example.com,{}\n", "long memo ".repeat(3000)));
    let file: String = std::iter::once("Email,Memo\n".to_owned()).chain(rows).collect();
    let (import, (first, second)) =
        (owner.begin_import(file.as_bytes()).await, file.as_bytes().split_at(1 << 20));

    assert_eq!(owner.upload_part(&import, 1, second).await.ok()["parts_missing"], json!([0]));
    owner.post(&format!("{import}/preview"), json!({})).await.refused("CONFLICT");
    owner.upload_part(&import, 0, second).await.invalid("file");
    owner.upload_part(&import, 2, second).await.refused("NOT_FOUND");
    owner.upload_part(&import, 0, file.as_bytes()).await.refused("PAYLOAD_TOO_LARGE");
    for _ in 0..2 {
        owner.upload_part(&import, 0, first).await.ok();
    }

    assert_eq!(owner.take_step(&import, "preview", json!({})).await["counts"]["created"], 45);
    assert_eq!(owner.every(&format!("{import}/rows?"), "rows").await.as_array().unwrap().len(), 45);
    owner.upload_part(&import, 0, first).await.refused("CONFLICT");
    owner.post("/imports", json!({"file_name": "a.csv", "bytes": (64 << 20) + 1})).await.invalid("file");
}

#[tokio::test]
async fn a_worker_that_dies_within_a_batch_is_followed_by_one_that_counts_each_row_once() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let import = owner.upload_import(numbered_members(230).as_bytes()).await;
    owner.take_step(&import, "preview", json!({})).await;
    owner.post(&format!("{import}/start"), json!({})).await.ok();

    app.proxy.take_calls();
    let ctx = app.app.begin(Client::default());
    let some_are_written = async {
        let mut writes = 0;
        while writes < 3 {
            tokio::task::yield_now().await;
            writes += app
                .proxy
                .take_calls()
                .iter()
                .filter(|(operation, _)| operation == "TransactWriteItems")
                .count();
        }
    };
    tokio::select! {
        _ = jobs::run_due(&ctx) => panic!("the batch was over too soon"),
        () = some_are_written => {}
    }
    assert_eq!(table(&json!([owner.get(&import).await.ok()]), "state rows_done"), json!([["IMPORTING", 0]]));
    assert!(owner.holder_of("m0@example.com").await.is_object());

    app.advance_minutes(2);
    app.run_jobs().await;
    assert_eq!(
        owner.get(&import).await.ok()["counts"],
        json!({"created": 230, "matched": 0, "refused": 0, "noted": 0})
    );
    let holdings = owner.get("/report").await.ok()["holdings"].take();
    assert_eq!(holdings, json!({"members": 230, "stamps_on_cards": 690, "rewards_owed": 230}));
}

#[tokio::test]
async fn only_the_latest_choices_are_previewed() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let import = owner.upload_import(b"Email,Old,New\na@example.com,1,2").await;
    owner.post(&format!("{import}/preview"), json!({"fields": ["email", "stamps", null]})).await.ok();
    jobs::run_due(&app.app.begin(Client::default())).await.unwrap();

    owner.take_step(&import, "preview", json!({"fields": ["email", null, "stamps"]})).await;

    owner.post(&format!("{import}/start"), json!({"preview": 1})).await.refused("CONFLICT");
    assert_eq!(table(&owner.get(&format!("{import}/rows")).await.ok()["rows"], "stamps"), json!([[2]]));
}

#[tokio::test]
async fn the_files_go_within_a_day_or_when_the_owner_says_and_an_impersonator_is_kept_out() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let stopped = owner.upload_import(numbered_members(3).as_bytes()).await;
    owner.take_step(&stopped, "preview", json!({})).await;
    let impersonator = app.impersonate(&app.super_admin().await, CAFE).await;
    app.post(&format!("/admin{stopped}/start"), json!({}))
        .bearer(&impersonator)
        .await
        .refused("ROLE_FORBIDDEN");
    for path in
        ["/exports/members", "/imports", &stopped, &format!("{stopped}/rows"), &format!("{stopped}/refused")]
    {
        app.get(&format!("/admin{path}")).bearer(&impersonator).await.refused("ROLE_FORBIDDEN");
    }
    app.delete(&format!("/admin{stopped}")).bearer(&impersonator).await.refused("ROLE_FORBIDDEN");
    let recoverable = app.everything_stored().await.into_iter().filter(|(table, _)| *table == Table::Data);
    assert!(
        recoverable
            .map(|(_, item)| item["kind"].text())
            .all(|kind| kind != "import" && kind != "scratch_part")
    );

    owner.post(&format!("{stopped}/start"), json!({})).await.ok();
    owner.delete(&stopped).await.ok();
    app.run_jobs().await;
    assert!(app.stored("scratch_part").await.is_empty() && !app.is_stored_anywhere("m0@example.com").await);

    owner.import(b"Name,Email\nRefused Person,nobody\nAna,a@example.com").await;
    app.advance_minutes(23 * 60);
    app.run_jobs().await;
    assert!(app.stored("scratch_part").await.is_empty() && !app.is_stored_anywhere("Refused Person").await);
    assert!(app.is_stored_anywhere("a@example.com").await);
}
