//! A shop's message budgets: what they are at first, how they move, and what the owner hears of them.

use futures::future::join_all;
use serde_json::{Value, json};

use super::{BAKER, BAKERY, Console};
use crate::support::*;

fn budgets(phone_messages: u32, emails: u32) -> Value {
    json!({"phone_messages": phone_messages, "emails": emails})
}

/// The `n`th customer asks for a code by text.
fn ask(app: &TestApp, n: usize) -> Call<'_> {
    app.request_code(BAKERY, recipient(&format!("+447400123{n:03}"))).network(n)
}

/// The subjects of the owner's emails since the sign-up code, oldest first.
async fn warnings(app: &TestApp) -> Vec<String> {
    app.run_jobs().await;
    app.outbox.to(BAKER).into_iter().rev().skip(1).map(|message| message.subject.unwrap()).collect()
}

const LOW: &str = "Bakery is close to today’s limit on texts";
const SPENT: &str = "Bakery has reached today’s limit on texts";

#[tokio::test]
async fn a_new_shop_takes_as_many_customers_as_sign_up_promised() {
    let app = TestApp::start().await;
    let promised = app.get("/platform/trial").await.ok()["for_new_members"].take();
    assert_eq!(promised, budgets(24, 200));
    Console::of_new_shop(&app).await;
    let public = app.get("/vendors/bakery/public").await.ok();
    assert_eq!(public["sign_in"]["channels"], json!(["sms", "email"]));

    for n in 0..24 {
        ask(&app, n).await.ok();
    }
    ask(&app, 24).await.refused_because("RATE_LIMITED", "vendor_budget");
    let by_email = |n| app.request_code(BAKERY, recipient(&format!("c{n}@example.com"))).network(n);
    for n in 0..200 {
        by_email(n).await.ok();
    }
    by_email(200).await.refused_because("RATE_LIMITED", "vendor_budget");
}

#[tokio::test]
async fn an_untouched_budget_follows_the_ceiling_and_a_chosen_one_stays() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::of_new_shop(&app).await, app.super_admin().await);
    owner.edit("sign_in", json!({"budgets": budgets(30, 100)})).await.ok();
    app.set_ceilings(&admin, BAKERY, json!({"budgets": budgets(1, 1000)})).await;
    owner.edit("sign_in", json!({"code_minutes": 6})).await.ok();
    ask(&app, 0).await.ok();
    ask(&app, 1).await.refused_because("RATE_LIMITED", "vendor_budget");

    app.set_ceilings(&admin, BAKERY, json!({"budgets": budgets(2000, 2000)})).await;
    ask(&app, 1).await.ok();
    let settings = owner.vendor().await;
    assert_eq!(settings["sign_in"]["budgets"], budgets(2000, 100));
    assert_eq!(settings["follow_ceilings"], json!({"phone_messages": true, "emails": false}));
}

#[tokio::test]
async fn a_stored_budget_keeps_its_number_until_the_owner_lets_it_follow() {
    let app = TestApp::start().await;
    let (owner, admin) = (Console::of_new_shop(&app).await, app.super_admin().await);
    app.set_policy(BAKERY, json!({"budgets": budgets(30, 500)})).await;
    owner.edit("sign_in", json!({})).await.ok();
    app.set_ceilings(&admin, BAKERY, json!({"budgets": budgets(900, 900)})).await;
    assert_eq!(owner.vendor().await["sign_in"]["budgets"], budgets(30, 500));

    let follow = async |phone_messages: bool| {
        let choice = json!({"follow_ceilings": {"phone_messages": phone_messages, "emails": true}});
        owner.put("/sign-in-policy", with(owner.vendor().await, choice)).await.ok()
    };
    assert_eq!(follow(true).await["sign_in"]["budgets"], budgets(900, 900));
    follow(false).await;
    app.set_ceilings(&admin, BAKERY, json!({"budgets": budgets(950, 950)})).await;
    assert_eq!(owner.vendor().await["sign_in"]["budgets"], budgets(900, 950));
}

#[tokio::test]
async fn the_owner_sees_the_limit_that_applies_and_is_warned_once_before_it_and_once_at_it() {
    let app = TestApp::start().await;
    let owner = Console::of_new_shop(&app).await;
    let mut sent = 0;
    for (up_to, level, emails) in
        [(18, "ok", &[][..]), (19, "low", &[LOW]), (23, "low", &[LOW]), (24, "spent", &[LOW, SPENT])]
    {
        for n in sent..up_to {
            ask(&app, n).await.ok();
        }
        sent = up_to;
        let today = owner.get("/messages/today").await.ok();
        assert_eq!(today["phone_messages"], json!({"sent": sent, "limit": 24, "level": level}));
        assert_eq!(today["emails"], json!({"sent": 0, "limit": 200, "level": "ok"}));
        assert_eq!(today["resets_at"], "2030-01-16T00:00:00.000Z");
        assert_eq!(warnings(&app).await, emails);
    }
    assert!(app.outbox.latest().text.contains(&format!("{PUBLIC_URL}/v/bakery/admin/messages")));
    assert!(app.stored("message_count").await.iter().all(|count| count["ttl"].is_number()));

    app.proxy.take_calls();
    ask(&app, 24).await.refused_because("RATE_LIMITED", "vendor_budget");
    assert!(app.proxy.take_calls().iter().all(|(operation, _)| operation == "BatchGetItem"));
    assert_eq!(warnings(&app).await, [LOW, SPENT]);

    app.advance_minutes(24 * 60);
    for n in 0..19 {
        ask(&app, n).await.ok();
    }
    assert_eq!(warnings(&app).await, [LOW, SPENT, LOW]);
}

#[tokio::test]
async fn refusals_at_once_under_a_lowered_ceiling_warn_the_owner_once() {
    let app = TestApp::start().await;
    Console::of_new_shop(&app).await;
    for n in 0..5 {
        ask(&app, n).await.ok();
    }
    app.set_ceilings(&app.super_admin().await, BAKERY, json!({"budgets": budgets(5, 5)})).await;

    app.proxy.line_up("TransactWriteItems", 4);
    for reply in join_all((5..9).map(|n| ask(&app, n).into_future())).await {
        reply.refused_because("RATE_LIMITED", "vendor_budget");
    }
    assert_eq!(warnings(&app).await, [SPENT]);
}

#[tokio::test]
async fn an_invite_only_shop_has_its_whole_budget_and_is_warned_though_its_emails_are_spent() {
    let app = TestApp::start().await;
    let owner = Console::of_new_shop(&app).await;
    owner.edit("sign_in", json!({"sign_up": "invite_only", "budgets": budgets(10, 1)})).await.ok();
    owner.add_member("Ana", "ana@example.com").await;
    app.sign_in(BAKERY, "ana@example.com").await;

    assert_eq!(owner.get("/messages/today").await.ok()["phone_messages"]["limit"], 10);
    assert_eq!(warnings(&app).await, ["Bakery has reached today’s limit on emails"]);
}

#[tokio::test]
async fn a_budget_of_nothing_is_no_cause_for_a_warning() {
    let app = TestApp::start().await;
    Console::of_new_shop(&app).await.edit("sign_in", json!({"budgets": budgets(0, 250)})).await.ok();
    ask(&app, 0).await.refused_because("RATE_LIMITED", "vendor_budget");
    assert!(warnings(&app).await.is_empty());
}
