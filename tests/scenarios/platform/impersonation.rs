use serde_json::json;

use super::*;

fn stop<'a>(app: &'a TestApp, by: &PlatformAdmin, admin: &PlatformAdmin) -> Call<'a> {
    app.delete(&format!("/platform/impersonations/{}", admin.admin_id)).bearer(&by.token)
}

#[tokio::test]
async fn it_needs_a_reason_shows_itself_and_lasts_half_an_hour_at_most() {
    let app = TestApp::start().await;
    let admin = app.platform_admin("ADMIN").await;
    let path = format!("{}/impersonate", app.platform_path(ACME).await);
    app.post(&path, json!({"reason": " "})).bearer(&admin.token).await.invalid("reason");
    app.post(&path, json!({"reason": "Support", "minutes": 31}))
        .bearer(&admin.token)
        .await
        .invalid("minutes");

    let token = app.impersonate(&admin, ACME).await;
    let session = console(&app, &token).await.ok();
    let banner = &session["impersonation"];
    assert_eq!(
        [&session["role"], &banner["admin_name"], &banner["reason"], &banner["expires_at"]],
        ["OWNER", "Robin", "Helping with a card", "2030-01-15T08:30:00.000Z"]
    );
    let under_way = async || app.get("/platform/impersonations").bearer(&admin.token).await.ok();
    app.advance_seconds(30 * 60 - 1);
    console(&app, &token).await.ok();
    assert_eq!(under_way().await["impersonations"], json!([banner]));
    app.advance_seconds(1);
    console(&app, &token).await.refused("UNAUTHENTICATED");
    assert_eq!(under_way().await["impersonations"], json!([]));
}

#[tokio::test]
async fn an_action_records_both_identities_for_the_owner_to_see() {
    let app = TestApp::start().await;
    let (admin, owner) = (app.super_admin().await, app.owner(ACME).await);
    let token = app.impersonate(&admin, ACME).await;
    app.advance_seconds(1);
    app.get("/admin/audit/export").bearer(&token).await.ok();

    let entry = &app.get("/admin/audit").bearer(&owner).await.ok()["entries"][0];
    assert_eq!([&entry["action"], &entry["impersonated_by"]], ["audit.export", &admin.admin_id]);
    assert_eq!(entry["actor_id"], console(&app, &owner).await.ok()["actor"]["actor_id"]);
}

#[tokio::test]
async fn a_vendor_without_an_owner_can_be_entered() {
    let app = TestApp::start().await;
    app.add_vendor(json!({
        "slug": "seeded", "legal_name": "Seeded", "trading_name": "Seeded", "country": "GB",
        "time_zone": "Europe/London", "branch": "Main",
    }))
    .await;
    let admin = app.super_admin().await;
    let actor = console(&app, &app.impersonate(&admin, "seeded").await).await.ok()["actor"].take();
    assert_eq!(actor, json!({"actor_type": "OWNER", "actor_id": null, "impersonated_by": admin.admin_id}));
}

#[tokio::test]
async fn each_way_of_ending_it_holds_at_once() {
    let app = TestApp::start().await;
    for way in ["leave", "stop", "stopped", "another", "sign out", "demoted", "disabled", "removed"] {
        app.advance_minutes(60);
        let (boss, admin) = (app.super_admin().await, app.platform_admin("ADMIN").await);
        let token = app.impersonate(&admin, ACME).await;
        change_admin(&app, &boss, &admin, json!({"name": "Renamed"})).await.await.ok();
        console(&app, &token).await.ok();
        let ending = match way {
            "leave" => app.post("/admin/logout", json!({})).bearer(&token),
            "stop" => stop(&app, &admin, &admin),
            "stopped" => stop(&app, &boss, &admin),
            "another" => app.get("/admin/session").bearer(&app.impersonate(&admin, ACME).await),
            "sign out" => app.post("/platform/logout", json!({})).bearer(&admin.token),
            "demoted" => change_admin(&app, &boss, &admin, json!({"role": "READ_ONLY"})).await,
            "disabled" => change_admin(&app, &boss, &admin, json!({"status": "DISABLED"})).await,
            _ => app.delete(&format!("/platform/admins/{}", admin.admin_id)).bearer(&boss.token),
        };
        ending.await.ok();
        assert_eq!(console(&app, &token).await.outcome(), "UNAUTHENTICATED", "{way}");
    }
}

#[tokio::test]
async fn an_admin_cannot_stop_another_admins() {
    let app = TestApp::start().await;
    let (boss, admin) = (app.super_admin().await, app.platform_admin("ADMIN").await);
    let token = app.impersonate(&boss, ACME).await;
    stop(&app, &admin, &boss).await.refused("ROLE_FORBIDDEN");
    console(&app, &token).await.ok();
}
