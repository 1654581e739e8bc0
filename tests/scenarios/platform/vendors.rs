use regulars::demo::PASSWORD;
use regulars_core::base::tables::Table;
use serde_json::json;

use super::*;

#[tokio::test]
async fn the_owner_of_a_vendor_made_by_an_admin_signs_in_by_code() {
    let app = TestApp::start().await;
    let admin = app.platform_admin("ADMIN").await;
    let create = |body| app.post("/platform/vendors", body).bearer(&admin.token);
    let vendor = create(new_vendor("Bike Shed", "Kim@Bikes.example")).await.ok();
    assert_eq!([&vendor["slug"], &vendor["owner"]["email"]], ["bike-shed", "kim@bikes.example"]);
    assert_eq!(app.get(&app.platform_path("bike-shed").await).bearer(&admin.token).await.ok(), vendor);

    let pending =
        app.receive("", app.post("/owners/otp/request", json!({"email": "kim@bikes.example"}))).await;
    let signed_in = app.enter_code("/owners/otp/verify", &pending, json!({})).await.ok();
    assert_eq!(console(&app, &signed_in["token"].text()).await.ok()["vendor_slug"], "bike-shed");

    create(new_vendor("Other", "kim")).await.invalid("owner_email");
    assert_eq!(create(new_vendor("Other", ACME_OWNER)).await.refused("CONFLICT")["field"], "owner_email");
    let taken = with(new_vendor("Other", "new@bikes.example"), json!({"slug": ACME}));
    assert_eq!(create(taken).await.refused("CONFLICT")["field"], "slug");
}

#[tokio::test]
async fn suspending_cuts_access_and_reactivating_restores_the_status() {
    let app = TestApp::start().await;
    let (admin, owner, path) =
        (app.super_admin().await, app.owner(ACME).await, app.platform_path(ACME).await);
    let act = |verb| app.post(&format!("{path}/{verb}"), json!({"reason": "Unpaid"})).bearer(&admin.token);
    for status in ["ACTIVE", "TRIAL"] {
        app.edit_vendor(ACME, |vendor| vendor["status"] = json!(status)).await;
        act("reactivate").await.refused("CONFLICT");
        assert_eq!(act("suspend").await.ok()["suspension"]["reason"], "Unpaid");
        act("suspend").await.refused("CONFLICT");
        act("impersonate").await.refused("VENDOR_SUSPENDED");
        console(&app, &owner).await.refused("VENDOR_SUSPENDED");
        app.owner_login(ACME_OWNER, PASSWORD).await.refused("VENDOR_SUSPENDED");
        app.owner_login(ACME_OWNER, NEW_PASSWORD).await.refused("UNAUTHENTICATED");
        assert_eq!(act("reactivate").await.ok()["status"], status);
        console(&app, &owner).await.ok();
    }
}

#[tokio::test]
async fn billing_is_recorded_and_a_ceiling_binds() {
    let app = TestApp::start().await;
    let (admin, path) = (app.super_admin().await, app.platform_path(ACME).await);
    let seen = app.get(&path).bearer(&admin.token).await.ok();
    let edit =
        |changes| app.patch(&path, with(changes, json!({"revision": seen["revision"]}))).bearer(&admin.token);
    let ceilings =
        |emails: u32| json!({"budgets": {"phone_messages": 5, "emails": emails}, "countries": "own"});
    edit(json!({"status": "SUSPENDED"})).await.invalid("status");
    edit(json!({"billing_plan": ""})).await.invalid("billing_plan");
    edit(json!({"ceilings": ceilings(u32::MAX)})).await.invalid("ceilings.budgets.emails");

    let changes = json!({"billing_plan": "pro", "billing_status": "PAID", "ceilings": ceilings(1)});
    let saved = edit(changes.clone()).await.ok();
    assert_eq!(saved, with(with(seen.clone(), changes), json!({"revision": saved["revision"]})));
    app.request_code(ACME, recipient("a@members.example")).await.ok();
    app.request_code(ACME, recipient("b@members.example"))
        .await
        .refused_because("RATE_LIMITED", "vendor_budget");
}

#[tokio::test]
async fn vendors_are_found_by_name_or_owner_and_a_search_reads_a_bounded_number() {
    let app = TestApp::start().await;
    let admin = app.super_admin().await;
    let list =
        async |query: &str| app.get(&format!("/platform/vendors?{query}")).bearer(&admin.token).await.ok();
    for (query, slug) in
        [("q=CAR+wash", ACME), ("q=aplicaciones", ATLAS), ("q=owner@corner-cafe.example", CAFE)]
    {
        assert_eq!(column(&list(query).await["vendors"], "slug"), [slug]);
    }
    assert_eq!(list("status=SUSPENDED").await["vendors"], json!([]));

    let model = app.stored("vendor").await.remove(0);
    for number in 0..520 {
        let (id, slug) = (uuid::Uuid::new_v4(), format!("shop-{number:03}"));
        let own = json!({"pk": format!("V#{id}"), "vendor_id": id, "slug": slug, "gsi1sk": slug});
        app.put(Table::Data, &with(model.clone(), own)).await;
    }
    let first = list("").await;
    assert_eq!(column(&first["vendors"], "slug").len(), 50);
    assert_eq!(
        list(&format!("cursor={}", first["next_cursor"].text())).await["vendors"][0]["slug"],
        "shop-046"
    );

    let near = list("q=shop-519").await;
    assert_eq!(near["vendors"], json!([]));
    let far = list(&format!("q=shop-519&cursor={}", near["next_cursor"].text())).await;
    assert_eq!(column(&far["vendors"], "slug"), ["shop-519"]);
    assert!(far["next_cursor"].is_null());
}
