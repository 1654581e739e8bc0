//! An installation with as many kinds of item as the API can make, and the proof that it still works.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use regulars::database::LocalDatabase;
use regulars_core::Timestamp;
use regulars_core::store::app::Client;
use regulars_core::workflows::retention;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::console::{Console, from, path_of, texts, writes};
use crate::support::contract::operations;
use crate::support::*;

const PHONE: &str = "+12025550111";
const EMAIL: &str = "ana@example.com";
const PASSWORD: &str = "correct horse battery";
const IMPORTED: &str =
    "Name,Email,External ID,Stamps,Points,Email consent\nIda Berg,ida@example.com,pos-77,6,40,yes";
const SCAN_KEY: &str = "the last scan";

/// What the installation's people hold, which its data does not tell. The fixture keeps it as `known.json`.
#[derive(Serialize, Deserialize)]
pub struct Known {
    now: Timestamp,
    member_id: String,
    member_token: String,
    staff_token: String,
    owner_token: String,
    platform_token: String,
    /// A code that was sent and not yet entered.
    challenge: Value,
    /// A rotating token that was scanned.
    used_token: String,
    image_path: String,
    image_length: usize,
    /// An import that was previewed and not started.
    import: String,
    /// Of the car wash: two records merged, with rewards of every kind.
    collector_id: String,
}

pub async fn fill(app: &TestApp) -> Known {
    for operation in operations().into_iter().filter(|operation| !operation.method.is_safe()) {
        writes::perform(app, &operation.id).await.inspect(|reply| assert!(reply.status.is_success()));
    }
    regulars_retention::run(&app.app, Instant::now()).await.unwrap();
    retention::advance(&app.app.begin(Client::default())).await.unwrap();
    let sign_up = app.post("/vendors/atlas-app/members/password/signup", password_form());
    app.verify(&app.receive(ATLAS, sign_up).await).await.ok();
    let pending = app.pending(CAFE, json!({"phone_e164": PHONE, "name": "Zoë Okonkwo"})).await;
    let (member, staff_token) = (Member::from(app.verify(&pending).await.ok()), app.stamper(CAFE).await);
    for _ in 0..3 {
        app.visit(&staff_token, &member).await.ok();
        app.advance_minutes(31);
    }
    app.redeem(&staff_token, &app.qr(&member).await).await.ok();
    let (owner_token, admin) = (app.owner(ACME).await, app.super_admin().await);
    app.impersonate(&admin, STUDIO).await;
    let console = Console::owner(app, ACME).await;
    let collector_id = collector(&console).await;
    assert_eq!(console.import(IMPORTED.as_bytes()).await["counts"]["created"], 1);
    let import = console.upload_import(b"Name,Email,Stamps\nNoor Costa,noor@example.com,2").await;
    console.take_step(&import, "preview", json!({})).await;
    app.run_jobs().await;

    // These leave jobs undone.
    let used_token = app.qr(&member).await;
    app.stamp(&staff_token, &used_token).header("idempotency-key", SCAN_KEY).await.ok();
    retention::begin(&app.app.begin(Client::default())).await.unwrap();
    retention::advance(&app.app.begin(Client::default())).await.unwrap();
    let pending = app.pending(CAFE, recipient(EMAIL)).await;

    let image_path = app.get("/vendors/acme-carwash/public").await.ok()["branding"]["wordmark_url"].text();
    Known {
        now: app.now(),
        member_id: member.member_id,
        member_token: member.token,
        staff_token,
        owner_token,
        platform_token: admin.token,
        challenge: json!({"otp_id": pending.otp_id, "otp_code": pending.code}),
        used_token,
        image_length: image(app, &image_path).await.len(),
        image_path,
        import,
        collector_id,
    }
}

async fn collector(owner: &Console<'_>) -> String {
    let (app, email) = (owner.app, "collector@example.com");
    let rules = json!({"stamps_per_visit": 5, "bank_rewards": true, "birthday_reward": "A balloon", "card_expiry_months": 6});
    owner.edit("counter", rules).await.ok();
    let milestone = json!({"stamps": 2, "reward_title": "A sponge"});
    let terms = json!({"stamps_required": 4, "reward_title": "A polish", "welcome_stamps": 1, "milestone": milestone});
    owner.post("/programs", owner.fresh(json!({"program": terms})).await).await.ok();
    let birthday = format!("--{}", &app.now().utc_date()[5..]);
    let kept = owner.post("/members", json!({"email": email, "birthday": birthday})).await.ok();
    let other = owner.add_member("Collector", "+27829990001").await;
    owner
        .post(&path_of(&kept, "/merge"), from(&kept, json!({"other_member_id": other["member_id"]})))
        .await
        .ok();
    let staff = app.stamper(ACME).await;
    app.stamp_several(&staff, &app.look_up(&staff, email).await.ok()["look_up_token"].text(), 3).await.ok();
    kept["member_id"].text()
}

async fn use_the_collector_and_the_import(app: &TestApp, known: &Known) {
    let owner = Console::owner(app, ACME).await;
    let path = format!("/members/{}", known.collector_id);
    assert_eq!(texts(&owner.get(&path).await.ok()["rewards"], "kind"), ["BIRTHDAY", "MILESTONE", "CARD"]);
    let latest = owner.get(&format!("{path}/history")).await.ok()["entries"][0]["sequence"].take();
    let undone = owner.post(&format!("{path}/history/{latest}/undo"), json!({"reason": "A test"})).await.ok();
    assert_eq!(undone["card"]["stamps_count"], 2);
    assert_eq!(owner.take_step(&known.import, "start", json!({})).await["counts"]["created"], 1);
    app.assert_balances_equal_the_ledger().await;
}

/// Her balance still counts as imported, and her external id as taken.
async fn import_the_same_member_again(app: &TestApp) {
    let owner = Console::owner(app, ACME).await;
    assert_eq!(owner.import(IMPORTED.as_bytes()).await["counts"]["matched"], 1);
    assert_eq!(owner.import(IMPORTED.replace("ida@", "other@").as_bytes()).await["counts"]["refused"], 1);
    let member = owner.get(&path_of(&owner.get("/members?q=ida").await.ok()["members"][0], "")).await.ok();
    assert_eq!(member["card"]["stamps_count"], 2);
    assert_eq!(texts(&member["rewards"], "kind"), ["CARD"]);
}

fn password_form() -> Value {
    json!({"email": EMAIL, "password": PASSWORD})
}

async fn image(app: &TestApp, path: &str) -> Vec<u8> {
    let reply = app.call(axum::http::Method::GET, path).await;
    assert_eq!(reply.header("content-type"), Some("image/png"));
    reply.bytes.to_vec()
}

/// Starts the product on the stored data, at the moment it was left, and uses all of it.
pub async fn use_again(database: Arc<LocalDatabase>, settings: &BTreeMap<String, String>, known: &Known) {
    let settings: Vec<_> = settings.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    let app = TestApp::on(database, known.now, &settings).await;
    let (token, member_id) = (known.member_token.clone(), known.member_id.clone());
    let member = Member { token, member_id, device_token: String::new() };

    assert_eq!(app.wallet(&member).await["card"]["stamps_count"], 1);
    let scan_again = || app.stamp(&known.staff_token, &known.used_token);
    assert_eq!(scan_again().header("idempotency-key", SCAN_KEY).await.ok()["card"]["stamps_count"], 1);
    scan_again().await.refused("TOKEN_REPLAYED");
    app.post("/vendors/corner-cafe/members/otp/verify", known.challenge.clone()).await.ok();
    assert_eq!(image(&app, &known.image_path).await.len(), known.image_length);
    read_every_list(&app, known).await;
    use_the_collector_and_the_import(&app, known).await;
    import_the_same_member_again(&app).await;

    app.post("/vendors/atlas-app/members/password/login", password_form()).await.ok();
    assert_eq!(app.sign_in(CAFE, PHONE).await.member_id, member.member_id);
    app.super_admin().await;
    app.advance_minutes(31);
    assert_eq!(app.visit(&app.stamper(CAFE).await, &member).await.ok()["card"]["stamps_count"], 2);
    app.run_jobs().await;
    // The sample's webhooks lead nowhere, so they wait for another try. An import's files wait for their day.
    let jobs = app.stored("job").await;
    let may_wait = |job: &Value| ["send_webhook", "discard_import"].contains(&&*job["task"]["type"].text());
    assert!(jobs.iter().all(may_wait), "{jobs:?}");

    let owner = app.owner(CAFE).await;
    let console = async |path: &str| app.get(&format!("/admin{path}")).bearer(&owner).await.ok();
    assert_eq!(texts(&console("/members?q=zoe").await["members"], "name"), ["Zoë Okonkwo"]);
    assert_eq!(
        texts(&console("/ledger").await["entries"], "type"),
        ["STAMP", "STAMP", "REDEEM", "STAMP", "STAMP", "STAMP"]
    );
    let report = console("/report").await;
    assert_eq!((&report["total"]["stamps"], &report["holdings"]["members"]), (&json!(5), &json!(2)));

    // Retention finds the members by the index, and erasing them reads the rest of what is theirs.
    app.advance_minutes(11 * 366 * 24 * 60);
    assert_eq!(retention::begin(&app.app.begin(Client::default())).await.unwrap().failures, 0);
    app.advance_minutes(5);
    app.run_jobs().await;
    assert!(app.stored("member").await.iter().all(|member| member["erased_at"].is_string()));
}

/// Whatever the old sessions can read without naming an id.
async fn read_every_list(app: &TestApp, known: &Known) {
    let callers = [
        ("/api/v1/me", &known.member_token),
        ("/api/v1/staff", &known.staff_token),
        ("/api/v1/admin", &known.owner_token),
        ("/api/v1/platform", &known.platform_token),
    ];
    let reads = operations().into_iter().filter(|it| it.method.is_safe() && !it.path.contains('{'));
    let mut answered = 0;
    for read in reads {
        let Some((_, token)) = callers.iter().find(|(area, _)| read.path.starts_with(area)) else { continue };
        let reply = app.call(read.method, &read.path).bearer(token).await;
        // Some need a query, or a feature that this vendor lacks.
        assert!(!reply.status.is_server_error() && reply.status != 401, "{}: {}", read.path, reply.json);
        answered += usize::from(reply.status.is_success());
    }
    assert!(answered >= 20, "only {answered} reads were answered");
}
