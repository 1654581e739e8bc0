//! Rows that meet members who are there already.

use super::*;

#[tokio::test]
async fn importing_a_file_twice_writes_nothing_the_second_time() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    owner
        .post(
            "/webhooks",
            json!({"url": "https://hooks.invalid/a", "events": ["member.joined", "card.stamped"]}),
        )
        .await
        .ok();
    let file = b"Name,Email,Stamps,Points,Rewards,Newsletter,Customer ID\nAna,a@example.com,4,120,1,yes,c-1\nBo,b@example.com,,,,,c-2";
    assert_eq!(texts(&apply(&app, CAFE, file).await, "status"), ["create"; 2]);
    assert_eq!(app.stored("job").await.len(), 0);
    app.run_jobs().await;
    assert_eq!(app.stored("webhook_delivery").await, Vec::<serde_json::Value>::new());
    let stored = app.everything_stored().await;
    app.advance_minutes(1);

    let again = apply(&app, CAFE, file).await;

    assert_eq!(texts(&again, "status"), ["match"; 2]);
    assert_reason(&again[0], "imported before");
    assert_eq!(app.everything_stored().await, stored);
    let (ana, report) = (owner.holder_of("a@example.com").await, owner.get("/report").await.ok());
    assert_eq!(
        table(&owner.get(&path_of(&ana, "/points")).await.ok()["transactions"], "balance"),
        json!([[120]])
    );
    assert_eq!(report["holdings"], json!({"members": 2, "stamps_on_cards": 1, "rewards_owed": 2}));
    assert_eq!((&report["total"]["joins"], &report["total"]["stamps"]), (&json!(0), &json!(0)));
    app.assert_balances_equal_the_ledger().await;
}

#[tokio::test]
async fn a_member_who_joined_first_gains_the_balance_and_keeps_their_own_word() {
    let app = TestApp::start().await;
    let pending = app
        .pending(ACME, json!({"email": "ana@example.com", "name": "Ana", "consent_marketing": true}))
        .await;
    let ana = Member::from(app.verify(&pending).await.ok());
    app.patch("/me/profile", json!({"marketing": {"email": false}})).bearer(&ana.token).await.ok();
    app.visit(&app.stamper(ACME).await, &ana).await.ok();

    let file =
        b"Name,Email,Phone,Stamps,Consent,Birthday\nA. Silva,ana@example.com,0821234567,4,yes,1980-12-24";
    let rows = apply(&app, ACME, file).await;

    assert_eq!(rows[0]["status"], "match");
    assert_reason(&rows[0], "phone number is not added");
    let record = json!([Console::owner(&app, ACME).await.member(&ana).await]);
    assert_eq!(
        table(&record, "name phone_e164 consent_marketing birthday"),
        json!([["Ana", null, false, "1980-12-24"]])
    );
    assert_eq!(record[0]["card"]["stamps_count"], 5);
}

#[tokio::test]
async fn a_corrected_file_fills_in_what_was_left_out_and_gives_no_welcome_stamps() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    let terms = json!({"program": {"stamps_required": 8, "reward_title": "A wax", "welcome_stamps": 2}});
    owner.post("/programs", owner.fresh(terms).await).await.ok();
    apply(&app, ACME, b"Email,Phone\nana@example.com,2.78212E+10").await;

    apply(&app, ACME, b"Email,Phone,Stamps\nana@example.com,27821234567,3").await;

    assert_eq!(app.wallet(&app.sign_in(ACME, "+27821234567").await).await["card"]["stamps_count"], 3);
}

#[tokio::test]
async fn a_row_never_joins_two_people_or_follows_an_id_alone() {
    let app = TestApp::start().await;
    apply(&app, ACME, b"Email,Phone,Customer ID\na@example.com,0821234561,1\nb@example.com,0821234562,2\nc@example.com,0821234563,3").await;
    let file = "Email,Phone,Customer ID,Stamps\n\
        a@example.com,0821234562,,1\nz@example.com,,2,1\nc@example.com,,9,1\n,0821234563,,1";

    let rows = apply(&app, ACME, file.as_bytes()).await;

    assert_eq!(texts(&rows, "status"), ["refused", "refused", "match", "refused"]);
    for (row, reason) in
        ["two different members", "external id belongs", "keeps their own external id", "duplicate of row 4"]
            .iter()
            .enumerate()
    {
        assert_reason(&rows[row], reason);
    }
}

#[tokio::test]
async fn two_imports_of_one_list_at_once_make_each_member_once() {
    let app = TestApp::start().await;
    let file = numbered_members(30);
    app.proxy.line_up("TransactWriteItems", 2);

    futures::join!(apply(&app, CAFE, file.as_bytes()), apply(&app, CAFE, file.as_bytes()));

    app.run_jobs().await;
    let holdings = Console::owner(&app, CAFE).await.get("/report").await.ok()["holdings"].take();
    assert_eq!(holdings, json!({"members": 30, "stamps_on_cards": 90, "rewards_owed": 30}));
}

#[tokio::test]
async fn the_row_with_the_most_to_write_fits_one_transaction() {
    let app = TestApp::start().await;
    let name: Vec<_> = ('a'..='z').map(|letter| format!("{letter}x")).collect();
    let file = format!(
        "Name,Email,Phone,Customer ID,Stamps,Points\n{},a@example.com,2025550101,1,153,5",
        name.join(" ")
    );

    assert_eq!(table(&apply(&app, CAFE, file.as_bytes()).await, "status reason"), json!([["create", null]]));

    assert_eq!(
        app.wallet(&app.sign_in(CAFE, "a@example.com").await).await["rewards"].as_array().unwrap().len(),
        50
    );
}

#[tokio::test]
async fn a_members_no_stands_though_they_never_said_yes() {
    let app = TestApp::start().await;
    let ana = app.sign_in(ACME, "ana@example.com").await;
    app.patch("/me/profile", json!({"marketing": {"email": false}})).bearer(&ana.token).await.ok();

    apply(&app, ACME, b"Email,Consent\nana@example.com,yes").await;

    assert_eq!(Console::owner(&app, ACME).await.member(&ana).await["consent_marketing"], false);
}

#[tokio::test]
async fn a_wrong_opening_balance_is_undone_whole_and_the_right_one_imported() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    for (email, wrong) in [("a@example.com", "7,4"), ("b@example.com", "0,4")] {
        let import = async |balances| {
            apply(&app, CAFE, format!("Email,Stamps,Rewards\n{email},{balances}").as_bytes()).await
        };
        let holdings =
            |it: Value| (it["card"]["stamps_count"].clone(), it["rewards"].as_array().unwrap().len());
        import(wrong).await;
        let member = owner.holder_of(email).await;

        let undone =
            owner.post(&path_of(&member, "/history/1/undo"), json!({"reason": "Wrong column"})).await.ok();
        import("2,1").await;

        assert_eq!(holdings(undone), (json!(0), 0));
        assert_eq!(holdings(owner.get(&path_of(&member, "")).await.ok()), (json!(2), 1));
    }
    app.run_jobs().await;
    let holdings = owner.get("/report").await.ok()["holdings"].take();
    assert_eq!(holdings, json!({"members": 2, "stamps_on_cards": 4, "rewards_owed": 2}));
    app.assert_balances_equal_the_ledger().await;
}

#[tokio::test]
async fn rewards_are_refused_while_no_program_can_name_them() {
    let app = TestApp::start().await;
    app.sign_in(CAFE, "a@example.com").await;
    app.edit_vendor(CAFE, |vendor| vendor["program"] = Value::Null).await;

    assert_reason(&apply(&app, CAFE, b"Email,Rewards\na@example.com,2").await[0], "no stamp card");
}

/// That keeps the time for a row flat on the embedded database.
#[tokio::test]
async fn members_who_are_imported_one_after_another_are_stored_side_by_side() {
    let app = TestApp::start().await;
    let emails: Vec<_> = (0..10).map(|number| format!("m{number}@example.com")).collect();
    for email in &emails {
        apply(&app, CAFE, format!("Email\n{email}").as_bytes()).await;
        app.advance_seconds(1);
    }

    let imported = app.stored("member").await.into_iter().filter(|it| it["email"]["source"] == "IMPORT");
    assert_eq!(imported.map(|member| member["email"]["address"].text()).collect::<Vec<_>>(), emails);
}
