use std::collections::BTreeSet;

use regulars_core::base::tables::Table;
use serde_json::json;

use super::*;

/// Every part of an export.
async fn export(app: &TestApp, token: &str, path: &str) -> Vec<String> {
    let (mut parts, mut query) = (Vec::new(), String::new());
    for _ in 0..10 {
        let reply = app.get(&format!("{path}{query}")).bearer(token).await;
        reply.ok();
        parts.push(String::from_utf8(reply.bytes.to_vec()).unwrap());
        let Some(cursor) = reply.header("x-next-cursor") else { return parts };
        query = format!("&cursor={cursor}");
    }
    panic!("the export does not end");
}

/// Copies the one owner's sign-in in the log, with `changes`.
async fn add_entries(app: &TestApp, count: usize, changes: Value) {
    let model = with(entries(app, "owner.sign_in").await.remove(0), changes);
    for _ in 0..count {
        let id = uuid::Uuid::new_v4();
        let position = format!("{}#{id}", model["at"].text());
        let own =
            json!({"pk": format!("AUDIT#{id}"), "entry_id": id, "gsi1sk": position, "gsi2sk": position});
        app.put(Table::Data, &with(model.clone(), own)).await;
    }
}

#[tokio::test]
async fn an_owner_reads_their_own_log_by_their_own_days() {
    let app = TestApp::start().await;
    app.owner(CAFE).await;
    app.admin_staff(ACME).await;
    // Midnight in Johannesburg, and still the 15th in UTC.
    app.advance_minutes(14 * 60);
    let (owner, admin) = (app.owner(ACME).await, app.super_admin().await.token);
    let actions =
        async |token: &str, path: &str| column(&app.get(path).bearer(token).await.ok()["entries"], "action");

    assert_eq!(actions(&owner, "/admin/audit").await, ["owner.sign_in", "staff.sign_in"]);
    assert_eq!(actions(&owner, "/admin/audit?to=2030-01-15").await, ["staff.sign_in"]);
    assert_eq!(actions(&owner, "/admin/audit?from=2030-01-16&to=2030-01-16").await, ["owner.sign_in"]);
    assert!(actions(&admin, "/platform/audit?from=2030-01-16").await.is_empty());
    assert_eq!(
        actions(&admin, "/platform/audit?to=2030-01-15").await.len(),
        app.stored("audit_entry").await.len()
    );
    for (query, field) in [
        ("from=soon", "from"),
        ("to=9999-12-31", "to"),
        ("from=2030-01-16&to=2030-01-15", "to"),
        ("cursor=*", "cursor"),
    ] {
        app.get(&format!("/admin/audit?{query}")).bearer(&owner).await.invalid(field);
    }
}

#[tokio::test]
async fn a_long_log_comes_whole_in_pages_and_in_parts_that_fit_a_reply() {
    let app = TestApp::start().await;
    let (owner, admin) = (app.owner(ACME).await, app.super_admin().await.token);
    add_entries(&app, 110, json!({"payload": {"note": "x".repeat(12_000)}})).await;
    let first = app.get("/admin/audit").bearer(&owner).await.ok();
    let second =
        app.get(&format!("/admin/audit?cursor={}", first["next_cursor"].text())).bearer(&owner).await.ok();
    let ids: BTreeSet<_> =
        [first, second].iter().flat_map(|page| column(&page["entries"], "entry_id")).collect();
    assert_eq!(ids.len(), 100);

    let stored: BTreeSet<_> =
        column(&app.stored("audit_entry").await.into(), "entry_id").into_iter().collect();
    app.advance_seconds(1);
    let parts = export(&app, &admin, "/platform/audit/export?format=jsonl").await;
    assert!(parts.len() == 2 && parts.iter().all(|part| part.len() < 2_000_000));
    let lines: Vec<Value> = parts.concat().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines.len(), stored.len());
    assert_eq!(column(&lines.into(), "entry_id").into_iter().collect::<BTreeSet<_>>(), stored);
    assert_eq!(entries(&app, "audit.export").await.len(), 2);

    let parts = export(&app, &owner, "/admin/audit/export?format=csv").await;
    assert_eq!((parts.len(), parts.concat().lines().count()), (2, 1 + 111));
}

#[tokio::test]
async fn an_exported_cell_that_begins_like_a_formula_stays_text() {
    let app = TestApp::start().await;
    let owner = app.owner(ACME).await;
    app.advance_seconds(1);
    add_entries(&app, 1, json!({"at": app.now(), "action": "=1+1", "payload": {"reason": "a, b"}})).await;
    let file = export(&app, &owner, "/admin/audit/export?format=csv").await.concat();
    let lines: Vec<_> = file.lines().collect();
    assert_eq!(lines[0], "\u{feff}at,entry_id,vendor_id,actor_type,actor_id,impersonated_by,action,payload");
    assert!(lines[1].ends_with(r#",,'=1+1,"{""reason"":""a, b""}""#), "{}", lines[1]);
}

#[tokio::test]
async fn an_export_that_cannot_be_audited_is_not_handed_over() {
    let app = TestApp::start().await;
    let owner = app.owner(ACME).await;
    for _ in 0..4 {
        app.proxy.inject("PutItem", Fault::ServerError);
    }
    app.get("/admin/audit/export").bearer(&owner).await.refused("UNAVAILABLE");
}
