//! One successful call of each of this area's writes, for the tests that must hold of them all.

use super::*;

/// Arranges what the operation needs at [`ACME`], then calls it. That call is the last request made.
pub async fn perform(app: &TestApp, id: &str) -> Option<Reply> {
    match id {
        "outside_finish" => return Some(outside::as_acme_owner(app).await),
        "unlink_account" => {
            let token = outside::as_acme_owner(app).await.ok()["token"].text();
            let links = app.get("/admin/linked-accounts").bearer(&token).await.ok();
            let path = format!("/admin/linked-accounts/{}", links["linked_accounts"][0]["link_id"].text());
            return Some(app.delete(&path).bearer(&token).await);
        }
        _ if !id.contains("passkey") => return None,
        _ => {}
    }
    let (area, entrance, token) = match id {
        _ if id.contains("member") => ("/me", AT_ACME, app.sign_in(ACME, "passkeys@example.com").await.token),
        _ if id.contains("owner") => ("/admin", OWNERS, app.owner(ACME).await),
        _ => (PLATFORM, PLATFORM, app.super_admin().await.token),
    };
    let (device, added) = try_adding(app, area, &token).await;
    let path = format!("{area}/passkeys/{}", added.ok()["passkey_id"].text());
    Some(match id.split('_').next()? {
        "add" => added,
        "rename" => app.patch(&path, json!({"name": "Ms Silva’s laptop"})).bearer(&token).await,
        "remove" => app.delete(&path).bearer(&token).await,
        _ => sign_in(app, entrance, &device).await,
    })
}
