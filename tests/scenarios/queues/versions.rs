//! What another version, or other settings, left in the tables.

use regulars_core::base::tables::Table;

use super::*;

#[tokio::test]
async fn a_job_that_this_version_cannot_read_stops_nothing_and_runs_once_it_can_be_read() {
    for (path, later) in [
        ("/task/type", json!("send_pigeon")),
        ("/task/channel", json!("pigeon")),
        ("/queue", json!("pigeons")),
        ("/format", json!(2)),
    ] {
        let app = TestApp::start().await;
        app.queue_a_code().await;
        let job = app.jobs_of("send_code_if_member").await.remove(0);
        let mut unknown = job.clone();
        *unknown.pointer_mut(path).unwrap() = later;
        app.put(Table::Jobs, &unknown).await;
        app.post("/owners/otp/request", json!({"email": ACME_OWNER})).await.ok();

        for _ in 0..2 {
            record::as_function("worker", app.restarted_with(&[]).await.run_jobs()).await;
            app.run_jobs().await;
        }
        assert_eq!(
            (app.outbox.to(CLIENT).len(), app.stored("job").await),
            (0, vec![with(unknown, json!({"gsi1pk": "SET_ASIDE"}))])
        );

        app.put(Table::Jobs, &with(job, json!({"gsi1pk": "SET_ASIDE"}))).await;
        let later = app.restarted_with(&[]).await;
        later.run_jobs().await;
        assert_eq!((later.outbox.to(CLIENT).len(), app.stored("job").await.len()), (1, 0), "{path}");
    }
}

#[tokio::test]
async fn events_that_this_version_cannot_read_are_kept_and_the_rest_are_counted() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let members = async || owner.get("/report").await.ok()["holdings"]["members"].take();
    let ana = owner.add_member("Ana", "ana@example.com").await["member_id"].text();
    owner.add_member("Bo", "bo@example.com").await;
    let mut entry =
        app.stored("event_entry").await.into_iter().find(|it| it.to_string().contains(&ana)).unwrap();
    entry["events"][0]["events"].as_array_mut().unwrap().push(json!({"type": "referred"}));
    app.put(Table::Jobs, &entry).await;

    assert_eq!(members().await, 1);
    app.run_jobs().await;
    let mut job = app.jobs_of("put_back_events").await.remove(0);
    assert_eq!((&job["gsi1pk"], &job["task"]["events"]), (&json!("SET_ASIDE"), &entry["events"]));

    job["task"]["events"][0]["events"].as_array_mut().unwrap().pop();
    app.put(Table::Jobs, &job).await;
    app.restarted_with(&[]).await.run_jobs().await;
    assert_eq!(members().await, 2);
}

#[tokio::test]
async fn work_that_was_listed_under_a_higher_job_lists_is_found() {
    let app = TestApp::start().await;
    let wide = app.restarted_with(&[("JOB_LISTS", "256")]).await;
    let owner = Console::owner(&wide, CAFE).await;
    for number in 0..6 {
        let member = owner.add_member("Leaver", &format!("m{number}@example.com")).await;
        owner.delete(&format!("/members/{}", member["member_id"].text())).await.ok();
    }
    let is_stranded = |item: &Value| item["list"].as_u64().is_some_and(|list| list >= 4);
    let waiting = async || {
        [app.stored("job").await, app.stored("event_entry").await].map(|all| all.iter().any(is_stranded))
    };
    assert_eq!(waiting().await, [true, true]);

    app.run_jobs().await;
    assert_eq!((waiting().await, app.stored("job").await.len()), ([false, false], 0));
}

#[tokio::test]
async fn a_save_keeps_what_a_later_version_stored_and_an_erasure_does_not() {
    let app = TestApp::without_cooldown().await;
    let (member, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await);
    let owner = Console::owner(&app, ACME).await;
    let consent = async |choices| {
        app.patch("/me/profile", json!({"marketing": choices})).bearer(&member.token).await.ok()
    };
    consent(json!({"whatsapp": true, "sms": true})).await;
    app.edit_vendor(ACME, |vendor| {
        (vendor["passes"], vendor["counter"]["offline_days"]) = (json!({"apple": true}), 7.into())
    })
    .await;
    app.edit("member", ("member_id", &member.member_id), |stored| {
        stored["nickname"] = "Tandy".into();
        stored["loyalty"]["card"]["pass_serial"] = "A1".into();
        stored["marketing"][1]["wording"] = 3.into();
    })
    .await;
    let stored = async || app.stored_for("member", &member.member_id).await.remove(0);

    owner.edit("counter", json!({"shift_hours": 8})).await.ok();
    let vendor = app.stored("vendor").await.into_iter().find(|vendor| vendor["slug"] == ACME).unwrap();
    assert_eq!(
        json!([vendor["passes"], vendor["counter"]["offline_days"], vendor["counter"]["shift_hours"]]),
        json!([{"apple": true}, 7, 8])
    );

    app.visit(&staff, &member).await.ok();
    consent(json!({"whatsapp": false})).await;
    let later = |it: Value| {
        json!([
            it["nickname"],
            it["loyalty"]["card"]["pass_serial"],
            it["marketing"][0]["wording"],
            it["marketing"][1]["wording"]
        ])
    };
    assert_eq!(later(stored().await), json!(["Tandy", "A1", 3, null]));

    app.redeem(&staff, &app.qr(&member).await).await.ok();
    assert_eq!(later(stored().await), json!(["Tandy", null, 3, null]));

    app.delete("/me/account").bearer(&member.token).await.ok();
    assert!(!app.is_stored_anywhere("Tandy").await);
}
