//! A vendor's own system, which sends the same things night after night.

use std::time::{Duration, Instant};

use super::*;

fn ana() -> Value {
    json!({
        "member": {"email": EMAIL, "external_id": "c-1"}, "name": " Ana ", "language": "pt", "birthday": "--03-04",
        "marketing": {"email": true, "sms": false}, "details": {"household": ["Rui"]},
    })
}

#[tokio::test]
async fn a_sync_that_changes_nothing_is_no_activity_and_does_not_undo_retention() {
    let app = TestApp::start().await;
    let key = Console::owner(&app, CAFE).await.api_key().await;
    let booking = json!({"title": "Tasting ", "starts_at": "2030-02-01T10:00:00Z"});
    let appointment = json!({"member": recipient(EMAIL), "external_id": "a-1", "appointment": booking});
    let sync = async || {
        let id = put_by_key(&app, &key, "/members", ana()).await.ok()["member_id"].text();
        put_by_key(&app, &key, "/appointments", appointment.clone()).await.ok();
        app.stored_for("member", &id).await
    };
    let first = sync().await;
    app.advance_minutes(731 * DAY);
    assert_eq!(sync().await, first);

    regulars_retention::run(&app.app, Instant::now() + Duration::from_mins(5)).await.unwrap();
    put_by_key(&app, &key, "/members", ana()).await.refused_because("CONFLICT", "member_left");
}

#[tokio::test]
async fn a_sync_that_changes_something_is_activity() {
    let app = TestApp::start().await;
    let key = Console::owner(&app, CAFE).await.api_key().await;
    let id = put_by_key(&app, &key, "/members", ana()).await.ok()["member_id"].text();
    for change in [
        json!({"name": "Ana S"}),
        json!({"language": "fr"}),
        json!({"birthday": ""}),
        json!({"marketing": {"email": false}}),
        json!({"details": {"address": "1 Elm St"}}),
    ] {
        app.advance_minutes(1);
        put_by_key(&app, &key, "/members", with(json!({"member": recipient(EMAIL)}), change.clone()))
            .await
            .ok();
        assert_eq!(app.stored_for("member", &id).await[0]["last_activity_at"], json!(app.now()), "{change}");
    }
}

#[tokio::test]
async fn neither_a_sync_nor_an_import_puts_back_someone_who_deleted_their_account() {
    let app = TestApp::start().await;
    let key = Console::owner(&app, CAFE).await.api_key().await;
    put_by_key(&app, &key, "/members", ana()).await.ok();
    app.delete("/me/account").bearer(&app.sign_in(CAFE, EMAIL).await.token).await.ok();
    app.run_jobs().await;

    for member in [
        recipient(EMAIL),
        recipient("ana+shop@example.com"),
        json!({"phone_e164": PHONE, "external_id": "c-1"}),
    ] {
        let upsert = put_by_key(&app, &key, "/members", with(ana(), json!({"member": member})));
        upsert.await.refused_because("CONFLICT", "member_left");
    }
    assert!(!app.is_stored_anywhere(EMAIL).await);
    let list = b"Email\nana@example.com\nana+2@example.com\nrui@example.com";
    let counts = Console::owner(&app, CAFE).await.import(list).await["counts"].take();
    assert_eq!((&counts["created"], &counts["refused"]), (&json!(1), &json!(2)));

    app.sign_in(CAFE, EMAIL).await;
    assert_eq!(put_by_key(&app, &key, "/members", ana()).await.ok()["created"], false);
}

#[tokio::test]
async fn every_keyed_retry_gets_its_first_answer_after_a_merge() {
    let app = TestApp::without_cooldown().await;
    let owner = Console::owner(&app, CAFE).await;
    let (key, staff) = (owner.api_key().await, app.stamper(CAFE).await);
    let (kept, other) = (app.sign_in(CAFE, "kept@example.com").await, app.sign_in(CAFE, PHONE).await);
    change_own_address(&app, &other, EMAIL).await;
    owner
        .edit("counter", json!({"stamps_per_card_per_day": 9, "stamps_per_visit": 2, "bank_rewards": true}))
        .await
        .ok();

    // The merge moves the phone, frees the email, and ends the id.
    let points = json!({"points": 5, "reason": "Sale"});
    let mut requests = vec![
        (format!("/admin/members/{}/points", other.member_id), points.clone(), app.owner(CAFE).await),
        ("/staff/stamp".to_owned(), json!({"member_rotating_token": app.qr(&other).await}), staff),
    ];
    for member in [recipient(PHONE), recipient(EMAIL), json!({"member_id": other.member_id})] {
        let member = json!({"member": member});
        requests.push(("/integrations/points".to_owned(), with(member.clone(), points.clone()), key.clone()));
        requests.push(("/integrations/stamps".to_owned(), member, key.clone()));
    }
    let send = |n: usize, more: Value| {
        let (path, body, token) = &requests[n];
        app.post(path, with(body.clone(), more)).bearer(token).header("idempotency-key", &n.to_string())
    };
    let mut answers = Vec::new();
    for n in 0..requests.len() {
        answers.push(send(n, json!({})).await.ok());
    }
    send(2, json!({"member": recipient("nobody@example.com")})).await.refused("NOT_FOUND");

    let merged =
        write_member(&owner, &kept, Method::POST, "/merge", json!({"other_member_id": other.member_id}))
            .await;

    for (n, answer) in answers.iter().enumerate() {
        assert_eq!(&send(n, json!({})).await.ok(), answer, "request {n}");
        send(n, json!({"points": 6, "stamps": 2})).await.refused("CONFLICT");
    }
    assert_eq!(owner.member(&kept).await, merged.ok());
}
