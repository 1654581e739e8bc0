//! What changes a pass, and what does not.

use serde_json::{Value, json};

use super::ANA;
use crate::console::{Console, path_of};
use crate::support::wallets::*;
use crate::support::*;

/// A member with a pass in each wallet.
pub struct Holder<'a> {
    wallets: &'a Wallets,
    app: &'a TestApp,
    pub member: Member,
    pub phone: Phone<'a>,
    pub object: Value,
}

impl<'a> Holder<'a> {
    pub async fn new(wallets: &'a Wallets, app: &'a TestApp, contact: &str) -> Self {
        let member = app.sign_in(ACME, contact).await;
        let phone = Phone::holding(app, "a1", &app.apple_pass(&member).await).await;
        let object = wallets.save_to_google(app, &member).await;
        app.run_jobs().await;
        wallets.google.take();
        Self { wallets, app, member, phone, object }
    }

    /// A change of the vendor's spreads its jobs out in time.
    async fn work(&self) -> (Vec<String>, usize) {
        for _ in 0..2 {
            self.app.run_jobs().await;
            self.app.advance_seconds(1);
        }
        (
            self.wallets.apns.take(),
            self.wallets.google.take().iter().filter(|it| it.contains("Object")).count(),
        )
    }

    /// Each wallet must be told once. Gives what they then show.
    pub async fn updated(&mut self) -> (ApplePass, Value) {
        assert_eq!(self.work().await, (vec!["a1".to_owned()], 1));
        (self.phone.update().await, self.wallets.google.now(&self.object))
    }

    pub async fn assert_shows(&mut self, count: &str) -> (ApplePass, Value) {
        let (pass, object) = self.updated().await;
        assert_eq!([pass.field("stamps"), object["loyaltyPoints"]["balance"]["string"].text()], [count; 2]);
        (pass, object)
    }

    async fn assert_undisturbed(&mut self) {
        assert_eq!((self.work().await, self.phone.changed().await.len()), ((Vec::new(), 0), 0));
    }
}

#[tokio::test]
async fn stamps_redemptions_and_undos_reach_both_wallets_and_a_burst_is_one_update() {
    let (wallets, app) = Wallets::with_app().await;
    let (mut thandi, staff) = (Holder::new(&wallets, &app, ALMOST_THERE).await, app.stamper(ACME).await);
    let undo = |done: Value| {
        let entry = json!({"member_id": done["member"]["member_id"], "sequence": done["sequence"]});
        app.post("/staff/undo", entry).bearer(&staff)
    };

    app.visit(&staff, &thandi.member).await.ok();
    let (pass, object) = thandi.assert_shows("10/10").await;
    assert_eq!(
        (pass.field("ready"), &object["secondaryLoyaltyPoints"]["balance"]["int"]),
        ("1".to_owned(), &json!(1))
    );

    app.redeem(&staff, &app.qr(&thandi.member).await).await.ok();
    assert_eq!(thandi.assert_shows("0/10").await.0.field("ready"), "");

    let stamped = app.visit(&staff, &thandi.member).await.ok();
    undo(stamped).await.ok();
    thandi.assert_undisturbed().await;

    let mut stamped = Value::Null;
    for _ in 0..3 {
        stamped = app.visit(&staff, &thandi.member).await.ok();
        // Reading the report reads the log, and leaves the job waiting.
        app.get("/admin/report").bearer(&app.admin_staff(ACME).await).await.ok();
    }
    assert_eq!(app.stored("job").await.len(), 2);
    thandi.assert_shows("3/10").await;
    undo(stamped).await.ok();
    thandi.assert_shows("2/10").await;
}

#[tokio::test]
async fn only_a_holders_stamp_wakes_the_worker_and_it_writes_no_more_items() {
    let (wallets, app) = Wallets::with_app().await;
    let (ana, staff) = (Holder::new(&wallets, &app, ANA).await, app.stamper(ACME).await);
    let bo = app.sign_in(ACME, "bo@example.com").await;
    let stamp = async |member| {
        let qr = app.qr(member).await;
        app.proxy.take_calls();
        let (reply, round_trips) = app.counting_round_trips(app.stamp(&staff, &qr)).await;
        reply.ok();
        let written = app.proxy.take_calls().pop().unwrap().1["TransactItems"].take();
        (round_trips, written.as_array().unwrap().len(), written.to_string().contains("PROMPT#"))
    };
    assert_eq!([stamp(&bo).await, stamp(&ana.member).await], [(2, 4, false), (2, 4, true)]);
}

#[tokio::test]
async fn an_expiry_and_a_birthday_show_though_nobody_opens_the_card() {
    let (wallets, app) = Wallets::with_app().await;
    let rules = json!({"card_expiry_months": 2, "birthday_reward": "A wax"});
    Console::owner(&app, ACME).await.edit("counter", rules).await.ok();
    let mut thandi = Holder::new(&wallets, &app, ALMOST_THERE).await;
    app.patch("/me/profile", json!({"birthday": "--05-01"})).bearer(&thandi.member.token).await.ok();
    let go_to = |time: &str| app.set_clock(time.parse().unwrap());

    go_to("2030-03-14T08:00:00Z");
    thandi.assert_undisturbed().await;
    go_to("2030-03-16T08:00:00Z");
    assert_eq!(thandi.assert_shows("0/10").await.0.field("expires"), "");
    go_to("2030-05-01T08:00:00Z");
    assert_eq!(thandi.updated().await.0.field("held"), "A wax");
    go_to("2030-06-01T08:00:00Z");
    assert_eq!(thandi.updated().await.0.field("held"), "");
}

#[tokio::test]
async fn a_change_of_the_vendors_reaches_the_passes_only_if_they_show_it() {
    let (wallets, app) = Wallets::with_app().await;
    let (mut ana, owner) = (Holder::new(&wallets, &app, ANA).await, Console::owner(&app, ACME).await);

    owner.edit("branding", json!({"welcome_text": "Hello"})).await.ok();
    assert!(app.stored("job").await.is_empty());
    // A card keeps the terms that it began on.
    let terms = json!({"program": {"stamps_required": 8, "reward_title": "A wax"}});
    owner.post("/programs", owner.fresh(terms).await).await.ok();
    ana.assert_undisturbed().await;

    owner.edit("branding", json!({"primary_color": "#7c2d12"})).await.ok();
    let (pass, object) = ana.updated().await;
    assert_eq!(pass.json["backgroundColor"], "rgb(124, 45, 18)");
    assert_eq!(wallets.google.class_of(&object)["hexBackgroundColor"], "#7c2d12");
    assert_ne!(object["heroImage"], ana.object["heroImage"]);

    let branch = owner.named("branches", "Main Road").await;
    owner.put(&path_of(&branch, ""), with(branch, json!({"coordinates": "1.5, 2.5"}))).await.ok();
    assert_eq!(ana.work().await, (vec!["a1".to_owned()], 0));
    assert_eq!(ana.phone.update().await.json["locations"][0]["longitude"], 2.5);

    owner.edit("counter", json!({"wallet_passes": false})).await.ok();
    let (paused, object) = ana.updated().await;
    paused.assert_valid(&credential("root.pem"));
    assert_eq!(
        json!([paused.json["barcodes"], paused.json["voided"], object["state"]]),
        json!([null, false, "INACTIVE"])
    );
    owner.edit("counter", json!({"wallet_passes": true})).await.ok();
    let (resumed, object) = ana.assert_shows("0/10").await;
    assert_eq!((resumed.code(), &object["rotatingBarcode"]), (pass.code(), &ana.object["rotatingBarcode"]));
}

#[tokio::test]
async fn more_passes_than_one_step_holds_are_all_restyled_and_all_voided() {
    let (_wallets, app) = Wallets::with_app().await;
    app.apple_pass(&app.sign_in(ACME, ANA).await).await;
    let (first, mut held) = (app.stored("pass").await.remove(0), Vec::new());
    for id in (0..100).map(|_| uuid::Uuid::new_v4()) {
        let copy = with(first.clone(), json!({"pk": format!("PASS#{id}"), "pass_id": id, "gsi1sk": id}));
        app.put(regulars_core::base::tables::Table::Data, &copy).await;
        held.push(json!({"pass_id": id, "kind": "APPLE", "added_at": START}));
    }
    let holder = first["member_id"].text();
    app.edit("member", ("member_id", &holder), |it| it["passes"].as_array_mut().unwrap().extend(held)).await;

    Console::owner(&app, ACME).await.edit("business", json!({"trading_name": "Acme Wash"})).await.ok();
    app.run_jobs().await;
    assert_eq!(app.stored("job").await.len(), 100, "the jobs are spread out");
    app.advance_seconds(20);
    app.run_jobs().await;
    assert!(app.stored("pass").await.iter().all(|pass| pass["version"] != first["version"]));

    let (admin, path) = (app.super_admin().await, app.platform_path(ACME).await);
    app.delete(&format!("{path}?slug={ACME}")).bearer(&admin.token).await.ok();
    app.run_jobs().await;
    assert_eq!(app.stored("pass").await.iter().filter(|pass| pass["voided_at"].is_string()).count(), 101);
}
