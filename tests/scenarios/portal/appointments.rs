use super::*;

async fn titles(app: &TestApp, member: &Member) -> [Vec<String>; 2] {
    let me = me(app, member).await;
    ["upcoming_appointments", "recent_appointments"].map(|list| texts(&me[list], "title"))
}

#[tokio::test]
async fn appointments_move_from_upcoming_to_recent_when_they_are_over() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    shop.book("Later", 48, json!({})).await.ok();
    shop.book("Soon", 1, json!({"ends_at": hours_from_now(&app, 3)})).await.ok();
    shop.book("Called off", 2, json!({"status": "CANCELLED"})).await.ok();
    shop.book("Missed", -2, json!({"status": "NO_SHOW"})).await.ok();
    shop.book("Done", -24, json!({"status": "COMPLETED"})).await.ok();
    let ana = app.sign_in(ACME, ANA).await;

    for _ in ["before", "at its start", "under way"] {
        assert_eq!(titles(&app, &ana).await, [vec!["Soon", "Later"], vec!["Done"]]);
        app.advance_minutes(60);
    }
    assert_eq!(titles(&app, &ana).await, [vec!["Later"], vec!["Soon", "Done"]]);
}

#[tokio::test]
async fn an_appointment_is_moved_and_deleted_only_under_its_own_member() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let booked = shop.book("Wax", 5, json!({})).await.ok();
    let rest = format!("/appointments/{}", booked["appointment_id"].text());
    let moved = with(booked, json!({"starts_at": hours_from_now(&app, 9)}));
    let other = shop.owner.add_member("Ben", "ben@example.com").await;

    shop.owner.put(&path_of(&other, &rest), moved.clone()).await.refused("NOT_FOUND");
    shop.owner.delete(&path_of(&other, &rest)).await.refused("NOT_FOUND");
    shop.owner.put(&shop.path(&rest), moved.clone()).await.ok();
    shop.owner.put(&shop.path(&rest), moved.clone()).await.refused("CONFLICT");

    let listed = async || shop.owner.get(&shop.path("/appointments")).await.ok()["appointments"].take();
    assert_eq!(texts(&listed().await, "starts_at"), [moved["starts_at"].text()]);
    shop.owner.delete(&shop.path(&rest)).await.ok();
    assert_eq!(listed().await, json!([]));
    shop.book("Wax", 5, json!({"ends_at": hours_from_now(&app, 4)})).await.invalid("ends_at");
    shop.book("Wax", 5, json!({"starts_at": "1970-01-22T00:00:00Z"})).await.invalid("starts_at");
}

#[tokio::test]
async fn one_external_id_is_one_appointment_whoever_it_is_given_to() {
    let app = TestApp::start().await;
    let (shop, system) = (Shop::open(&app).await, System::of(&app, ACME).await);
    let upsert = |contact, in_hours| {
        let appointment = json!({"title": "Wax", "starts_at": hours_from_now(&app, in_hours)});
        system.put(
            "/appointments",
            json!({"member": recipient(contact), "external_id": "b-1", "appointment": appointment}),
        )
    };
    let count = async || {
        shop.owner.get(&shop.path("/appointments")).await.ok()["appointments"].as_array().unwrap().len()
    };

    let mut ids: Vec<_> = together([3, 3, 4, 5].into_iter().map(|at| upsert(ANA, at)))
        .await
        .iter()
        .map(|it| it.ok()["appointment_id"].text())
        .collect();
    ids.dedup();
    assert_eq!((ids.len(), count().await), (1, 1));

    upsert(ALMOST_THERE, 5).await.ok();
    assert_eq!(count().await, 0);
    assert_eq!(titles(&app, &app.sign_in(ACME, ALMOST_THERE).await).await[0], ["Wax"]);
    upsert("nobody@example.com", 5).await.refused("NOT_FOUND");
}

#[tokio::test]
async fn a_long_cancelled_series_does_not_hide_the_next_appointment() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    for week in 1..=52 {
        shop.book("Weekly", week * 168, json!({"status": "CANCELLED"})).await.ok();
    }
    shop.book("Next year", 53 * 168, json!({})).await.ok();

    assert_eq!(titles(&app, &app.sign_in(ACME, ANA).await).await[0], ["Next year"]);
}
