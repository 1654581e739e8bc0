//! Asking the operator for higher ceilings.

use regulars::demo::SUPER_ADMIN;
use serde_json::{Value, json};

use super::{BAKERY, Console, texts};
use crate::support::*;

async fn asking(app: &TestApp, admin: &PlatformAdmin) -> Vec<String> {
    texts(&app.get("/platform/ceiling-requests").bearer(&admin.token).await.ok()["vendors"], "slug")
}

#[tokio::test]
async fn a_request_is_emailed_once_a_day_to_the_admins_who_can_grant_it() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::of_new_shop(&app).await, app.platform_admin("ADMIN").await);
    let reader = app.platform_admin("READ_ONLY").await;
    let ask = |note: &str| owner.post("/ceiling-request", json!({"note": note}));
    let page = app.platform_path(BAKERY).await.replace("/platform", "/platform-admin");
    let told = async || {
        app.run_jobs().await;
        let emails_to = |to| app.outbox.to(to).iter().filter(|it| it.text.contains(&page)).count();
        [SUPER_ADMIN, &admin.email, &reader.email].map(emails_to)
    };

    ask(&"x".repeat(501)).await.invalid("note");
    assert_eq!(ask(" We open on Saturday ").await.ok()["ceiling_request"]["note"], "We open on Saturday");
    ask("Again").await.refused_because("RATE_LIMITED", "ceiling_requests");
    assert_eq!(told().await, [1, 1, 0]);
    assert_eq!(asking(&app, &reader).await, [BAKERY]);
    let vendor = app.get(&app.platform_path(BAKERY).await).bearer(&reader.token).await.ok();
    assert_eq!(
        vendor["ceiling_request"],
        json!({"at": app.now().to_string(), "note": "We open on Saturday"})
    );

    app.advance_minutes(24 * 60);
    ask("").await.ok();
    assert_eq!(told().await, [2, 2, 0]);
}

#[tokio::test]
async fn only_raising_a_ceiling_clears_the_request() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::of_new_shop(&app).await, app.super_admin().await);
    let budgets = |phones: u32, emails: u32| json!({"budgets": {"phone_messages": phones, "emails": emails}});
    for (kept_by, cleared_by) in [
        (budgets(29, 250), budgets(30, 250)),
        (budgets(30, 250), budgets(30, 251)),
        (json!({"countries": {"only": ["GB"]}}), json!({"countries": {"only": ["GB", "IE"]}})),
        (json!({"countries": "own"}), json!({"countries": "all"})),
    ] {
        owner.post("/ceiling-request", json!({})).await.ok();
        app.set_ceilings(&admin, BAKERY, kept_by).await;
        assert_eq!(asking(&app, &admin).await, [BAKERY]);

        app.set_ceilings(&admin, BAKERY, cleared_by).await;
        assert!(asking(&app, &admin).await.is_empty());
        assert_eq!(owner.vendor().await["ceiling_request"], Value::Null);
    }
}

#[tokio::test]
async fn asking_frees_a_budget_that_was_saved_at_its_ceiling_and_no_lower_one() {
    let app = TestApp::start().await;
    let owner = Console::of_new_shop(&app).await;
    app.set_policy(BAKERY, json!({"budgets": {"phone_messages": 30, "emails": 100}})).await;
    let settings = owner.post("/ceiling-request", json!({})).await.ok();
    assert_eq!(settings["follow_ceilings"], json!({"phone_messages": true, "emails": false}));
}
