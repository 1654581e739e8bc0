use super::*;

const FACTS: &str = "name phone email language birthday email_consent sms_consent whatsapp_consent external_id joined_at \
    last_visit stamps rewards reward_titles points address household fields";

async fn members_of(owner: &Console<'_>) -> (Vec<u8>, Vec<Value>) {
    let (file, _) = owner.download("/exports/members").await;
    let mut rows = table(&parsed(&file), FACTS).as_array().unwrap().clone();
    rows.sort_by_key(Value::to_string);
    (file, rows)
}

#[tokio::test]
async fn the_member_export_imports_back_unchanged_here_and_elsewhere() {
    let app = TestApp::without_cooldown().await;
    let (owner, staff) = (Console::owner(&app, CAFE).await, app.stamper(CAFE).await);
    owner.edit("counter", json!({"stamps_per_visit": 5, "birthday_reward": "=A muffin"})).await.ok();
    for (contact, stamps) in [("+12025550111", 5), ("full@example.com", 3)] {
        let member = app.sign_in(CAFE, contact).await;
        app.stamp_several(&staff, &app.qr(&member).await, stamps).await.ok();
    }
    let everything = json!({
        "name": "-Zoë \"Z\", 't Hooft", "phone_e164": "+447400123451", "email": "zoe@example.com", "language": "fr",
        "birthday": "--01-02", "marketing": {"whatsapp": true, "email": true},
    });
    let zoe = owner.post("/members", everything).await.ok();
    owner.post(&path_of(&zoe, "/points"), json!({"points": 1234, "reason": "Sale"})).await.ok();
    let fields = json!([{"label": "Car", "value": "Polo;=\"blue\""}]);
    let details = json!({"external_id": "@007", "address": "1 Long St\nCape Town", "household": ["Rui", "+1"], "fields": fields});
    owner.put(&path_of(&zoe, "/details"), details).await.ok();
    let (file, rows) = members_of(&owner).await;
    let balances: Vec<_> = rows.iter().map(|row| [11, 12, 14].map(|column| row[column].text())).collect();
    assert_eq!(balances, [["3", "0", "0"], ["2", "1", "0"], ["0", "1", "1234"]]);

    let members = app.stored("member").await;
    assert_eq!(
        owner.import(&file).await["counts"],
        json!({"created": 0, "matched": 3, "refused": 0, "noted": 0})
    );
    let edited = String::from_utf8(file.clone()).unwrap().replace("--01-02", "--01-03");
    assert_eq!(owner.import(edited.as_bytes()).await["counts"]["noted"], 1);
    assert_eq!(app.stored("member").await, members);

    // The car wash, made into a shop with the same card and no members.
    let elsewhere = Console::owner(&app, ACME).await;
    elsewhere.delete(&path_of(&elsewhere.holder_of(ALMOST_THERE).await, "")).await.ok();
    let terms = json!({"program": {"stamps_required": 3, "reward_title": "A wash"}});
    elsewhere.post("/programs", elsewhere.fresh(terms).await).await.ok();
    assert_eq!(
        elsewhere.import(&file).await["counts"],
        json!({"created": 3, "matched": 0, "refused": 0, "noted": 0})
    );
    assert_eq!(members_of(&elsewhere).await.1, rows);

    owner.delete(&path_of(&zoe, "")).await.ok();
    assert_eq!(owner.import(&file).await["counts"]["refused"], 1);
}

#[tokio::test]
async fn text_that_looks_like_a_formula_a_number_or_nothing_comes_back_as_it_was() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let odd = [
        "'7 Up",
        "=\"x\"",
        "---",
        "?",
        "N/A",
        "none",
        "1001",
        "1E+5",
        "1,234,567",
        "0/0/00",
        "''=1",
        "a;'=b",
        "Yes",
    ];
    for (number, text) in odd.into_iter().enumerate() {
        let member = owner
            .post("/members", json!({"name": text, "email": format!("a|{number}@example.com")}))
            .await
            .ok();
        let details = json!({"external_id": text, "address": text, "household": [text]});
        owner.put(&path_of(&member, "/details"), details).await.ok();
    }
    let (file, rows) = members_of(&owner).await;

    assert_eq!(
        owner.import(&file).await["counts"],
        json!({"created": 0, "matched": 13, "refused": 0, "noted": 0})
    );

    let elsewhere = Console::owner(&app, ACME).await;
    elsewhere.delete(&path_of(&elsewhere.holder_of(ALMOST_THERE).await, "")).await.ok();
    elsewhere.import(&file).await;
    assert_eq!(members_of(&elsewhere).await.1, rows);
}

#[tokio::test]
async fn every_row_is_exported_once_however_the_parts_fall() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    apply(&app, CAFE, numbered_members(60).as_bytes()).await;
    let (first, other) = (owner.holder_of("m7@example.com").await, owner.holder_of("m8@example.com").await);
    for number in 0..20 {
        let content = json!({"title": format!("Report {number}"), "body_markdown": "😀".repeat(20_000)});
        owner
            .post(
                &path_of(&first, "/documents"),
                json!({"doctype": "report", "content": content, "internal_notes": "=Slow payer"}),
            )
            .await
            .ok();
    }
    let booking =
        json!({"title": "Tasting", "starts_at": "2030-03-01T10:00:00Z", "note": "Two, \"maybe\" three"});
    owner.post(&path_of(&other, "/appointments"), booking).await.ok();
    let kept = owner.get(&path_of(&first, "")).await.ok();
    owner
        .post(
            &path_of(&kept, "/merge"),
            json!({"revision": kept["revision"], "other_member_id": other["member_id"]}),
        )
        .await
        .ok();
    app.run_jobs().await;
    let export = async |subject: &str, key: &str| {
        let (file, parts) = owner.download(&format!("/exports/{subject}")).await;
        let rows = parsed(&file);
        let distinct: std::collections::HashSet<_> =
            table(&rows, key).as_array().unwrap().iter().map(Value::to_string).collect();
        assert_eq!(distinct.len(), rows.as_array().unwrap().len(), "{subject}");
        (distinct.len(), parts, rows)
    };

    assert_eq!(export("members", "member_id").await.0, 59);
    assert_eq!(export("ledger", "member_id sequence").await.0, 62);
    let (count, _, points) = export("points", "record_id sequence").await;
    assert_eq!(
        (count, texts(&points, "points").iter().map(|it| it.parse::<i64>().unwrap()).sum::<i64>()),
        (62, 300)
    );
    let appointments = export("appointments", "appointment_id").await.2;
    assert_eq!(
        table(&appointments, "member_name title note"),
        json!([["Member 7", "Tasting", "Two, \"maybe\" three"]])
    );
    let (count, parts, documents) = export("documents", "member_id doc_no").await;
    assert_eq!((count, parts, &documents[0]["internal_notes"]), (20, 2, &json!("'=Slow payer")));
    assert_eq!(documents[19]["body_markdown"], "😀".repeat(20_000));
    owner.get("/exports/documents?cursor=AAAA").await.invalid("cursor");
}

#[tokio::test]
async fn the_ledger_and_its_export_show_each_entrys_token_and_device() {
    let app = TestApp::start().await;
    let (owner, member) = (Console::owner(&app, CAFE).await, app.sign_in(CAFE, "ana@example.com").await);
    let scan = json!({"member_rotating_token": app.qr(&member).await, "device_fingerprint": "till-2"});
    app.post("/staff/stamp", scan).bearer(&app.stamper(CAFE).await).await.ok();
    let stored = app.stored_for("ledger_entry", &member.member_id).await[0]["jti"].text();

    let listed = owner.get("/ledger").await.ok()["entries"].take();
    for entries in [listed, parsed(&owner.download("/exports/ledger").await.0)] {
        assert_eq!(table(&entries, "token_id device_fingerprint"), json!([[stored, "till-2"]]));
    }
}
