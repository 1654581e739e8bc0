use regulars::demo::PASSWORD;
use regulars_core::base::tables::Table;
use regulars_core::store::app::Client;
use regulars_core::workflows::jobs;
use serde_json::json;

use super::*;

/// The items that mention the vendor, or that do not.
async fn items(app: &TestApp, vendor_id: &str, mentioning: bool) -> Vec<Value> {
    let all = app.everything_stored().await.into_iter().map(|(_, item)| item);
    all.filter(|item| item.to_string().contains(vendor_id) == mentioning).collect()
}

async fn put_unknown_kind(app: &TestApp, table: Table, pk: String, vendor_id: Option<&str>) {
    app.put(table, &json!({"pk": pk, "sk": "THING", "kind": "added_later", "vendor_id": vendor_id})).await;
}

#[tokio::test]
async fn only_the_audit_trail_remains_of_a_deleted_vendor() {
    let app = TestApp::start().await;
    let (admin, path) = (app.super_admin().await, app.platform_path(ACME).await);
    let id = path.rsplit('/').next().unwrap();
    let (member, stamper) = (app.sign_in(ACME, "ana@members.example").await, app.stamper(ACME).await);
    app.visit(&stamper, &member).await.ok();
    app.visit(&app.stamper(CAFE).await, &app.sign_in(CAFE, "bo@members.example").await).await.ok();
    app.pending(ACME, recipient("+27821110001")).await;
    app.post("/owners/otp/request", json!({"email": ACME_OWNER})).await.ok();
    app.run_jobs().await;
    let consoles = [app.owner(ACME).await, app.admin_staff(ACME).await, app.impersonate(&admin, ACME).await];
    for table in Table::ALL {
        put_unknown_kind(&app, table, format!("V#{id}#NEW"), None).await;
        put_unknown_kind(&app, table, "CLAIM#new".to_owned(), Some(id)).await;
    }

    for wrong in ["", "?slug=corner-cafe"] {
        app.delete(&format!("{path}{wrong}")).bearer(&admin.token).await.invalid("slug");
    }
    app.delete(&format!("{path}?slug={ACME}")).bearer(&admin.token).await.ok();
    for token in &consoles {
        console(&app, token).await.refused("UNAUTHENTICATED");
    }
    app.get("/me").bearer(&member.token).await.refused("UNAUTHENTICATED");
    app.get("/staff/me").bearer(&stamper).await.refused("UNAUTHENTICATED");
    app.get("/vendors/acme-carwash/public").await.refused("NOT_FOUND");
    app.owner_login(ACME_OWNER, PASSWORD).await.refused("UNAUTHENTICATED");

    let others = items(&app, id, false).await;
    app.run_jobs().await;
    // A write that was in flight lands behind the first pass.
    put_unknown_kind(&app, Table::Data, format!("V#{id}#LATE"), None).await;
    app.advance_minutes(5);
    app.run_jobs().await;

    let left = items(&app, id, true).await;
    assert!(left.iter().all(|item| item["kind"] == "audit_entry"), "{left:?}");
    assert_eq!(items(&app, id, false).await, others);
    for trace in ["ana@members.example", "+27821110001", ALMOST_THERE, ACME_OWNER, "Acme Car Wash"] {
        assert!(!app.is_stored_anywhere(trace).await, "{trace}");
    }
    let trail = app.get(&format!("/platform/audit?vendor_id={id}")).bearer(&admin.token).await.ok();
    let actions = column(&trail["entries"], "action");
    assert_eq!((actions.len(), actions[0].as_str()), (left.len(), "vendor.purge"));
    assert!(["owner.sign_in", "vendor.delete"].iter().all(|action| actions.iter().any(|it| it == action)));
}

#[tokio::test]
async fn the_job_resumes_after_a_failure_and_spares_the_slugs_next_holder() {
    let app = TestApp::start().await;
    let (admin, path) = (app.super_admin().await, app.platform_path(ACME).await);
    let id = path.rsplit('/').next().unwrap();
    for number in 0..520 {
        put_unknown_kind(&app, Table::Data, format!("V#{id}#{number}"), None).await;
    }
    app.delete(&format!("{path}?slug={ACME}")).bearer(&admin.token).await.ok();
    let successor = with(new_vendor("Acme Again", ACME_OWNER), json!({"slug": ACME}));
    app.post("/platform/vendors", successor).bearer(&admin.token).await.ok();

    for _ in 0..2 {
        jobs::run_due(&app.app.begin(Client::default())).await.unwrap();
    }
    let halfway = app.stored("added_later").await.len();
    assert!((1..520).contains(&halfway), "{halfway}");
    for _ in 0..4 {
        app.proxy.inject("Scan", Fault::ServerError);
    }
    app.run_jobs().await;
    assert_eq!(app.stored("added_later").await.len(), halfway);

    let app = app.restarted_with(&[]).await;
    for _ in 0..2 {
        app.advance_minutes(5);
        app.run_jobs().await;
    }
    assert!(items(&app, id, true).await.iter().all(|item| item["kind"] == "audit_entry"));
    assert_eq!(app.get("/vendors/acme-carwash/public").await.ok()["status"], "TRIAL");
}
