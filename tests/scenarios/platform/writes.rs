//! One successful call of each of this area's writes, exports and sign-ins.

use regulars::demo::{PASSWORD, SUPER_ADMIN};
use serde_json::json;

use super::*;

/// Arranges what the operation needs, then calls it. That call is the last request made.
pub async fn perform(app: &TestApp, operation_id: &str) -> Option<Reply> {
    if operation_id.starts_with("owner_") {
        return sign_owner_in(app, operation_id).await;
    }
    let (boss, vendor) = (app.super_admin().await, app.platform_path(ACME).await);
    let act = |verb| app.post(&format!("{vendor}/{verb}"), json!({"reason": "Support"})).bearer(&boss.token);
    let call = match operation_id {
        "console_logout" => {
            return Some(app.post("/admin/logout", json!({})).bearer(&app.owner(ACME).await).await);
        }
        "export_vendor_audit_log" => {
            return Some(app.get("/admin/audit/export").bearer(&app.owner(ACME).await).await);
        }
        "export_platform_audit_log" => app.get("/platform/audit/export"),
        "platform_verify_code" => {
            let pending = app.receive("", app.platform_login(SUPER_ADMIN, PASSWORD)).await;
            app.enter_code("/platform/login/verify", &pending, json!({}))
        }
        "platform_logout" => app.post("/platform/logout", json!({})),
        "set_feature_flags" => return Some(set_flags(app, &boss, false, false).await),
        "create_platform_admin" => {
            let admin = json!({"email": "new@regulars.example", "name": "Sam", "role": "ADMIN", "password": PASSWORD});
            app.post("/platform/admins", admin)
        }
        "update_platform_admin" => change_admin(app, &boss, &boss, json!({"password": NEW_PASSWORD})).await,
        "remove_platform_admin" => {
            app.delete(&format!("/platform/admins/{}", app.platform_admin("ADMIN").await.admin_id))
        }
        "create_platform_vendor" => {
            app.post("/platform/vendors", new_vendor("Bike Shed", "kim@bikes.example"))
        }
        "update_platform_vendor" => {
            let seen = app.get(&vendor).bearer(&boss.token).await.ok();
            app.patch(&vendor, json!({"revision": seen["revision"], "billing_plan": "pro"}))
        }
        "delete_platform_vendor" => app.delete(&format!("{vendor}?slug={ACME}")),
        "suspend_vendor" => act("suspend"),
        "reactivate_vendor" => {
            act("suspend").await.ok();
            act("reactivate")
        }
        "resume_vendor_email" => {
            let stop = json!({"since": app.now(), "reason": "bounces"});
            app.edit_vendor(ACME, |vendor| vendor["email_stop"] = stop).await;
            act("email/resume")
        }
        "start_impersonation" => act("impersonate"),
        "stop_impersonation" => {
            act("impersonate").await.ok();
            app.delete(&format!("/platform/impersonations/{}", boss.admin_id))
        }
        _ => return None,
    };
    Some(call.bearer(&boss.token).await)
}

async fn sign_owner_in(app: &TestApp, operation_id: &str) -> Option<Reply> {
    let ask = |path| app.receive("", app.post(path, json!({"email": ACME_OWNER})));
    let call = match operation_id {
        "owner_sign_up" => {
            set_flags(app, &app.super_admin().await, true, true).await.ok();
            app.post("/owners/signup", application("zoe@bakery.example"))
        }
        "owner_password_login" => app.owner_login(ACME_OWNER, PASSWORD),
        "owner_verify_code" => {
            app.enter_code("/owners/otp/verify", &ask("/owners/otp/request").await, json!({}))
        }
        "owner_verify_link" => {
            ask("/owners/otp/request").await;
            app.post("/owners/link/verify", json!({"link_token": app.outbox.latest_link_token()}))
        }
        "owner_confirm_reset" => {
            let pending = ask("/owners/password/reset/request").await;
            app.enter_code("/owners/password/reset/confirm", &pending, json!({"password": NEW_PASSWORD}))
        }
        _ => return None,
    };
    Some(call.await)
}
