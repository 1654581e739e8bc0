use std::collections::BTreeSet;

use regulars_core::base::time::{Clock, SystemClock};

use super::receiver::{Received, Receiver};
use super::*;

pub const ALLOW_LOOPBACK: (&str, &str) = ("WEBHOOKS_ALLOW_LOOPBACK", "true");
const ALL_EVENTS: [&str; 5] =
    ["card.stamped", "document.opened", "member.joined", "reward.earned", "reward.redeemed"];

struct Hooked<'a> {
    shop: Shop<'a>,
    receiver: Receiver,
    endpoint: Value,
    path: String,
}

impl<'a> Hooked<'a> {
    async fn to(app: &'a TestApp, events: &[&str]) -> Self {
        let (shop, receiver) = (Shop::open(app).await, Receiver::start().await);
        let endpoint =
            shop.owner.post("/webhooks", json!({"url": receiver.url(), "events": events})).await.ok();
        Self { shop, receiver, path: format!("/webhooks/{}", endpoint["endpoint_id"].text()), endpoint }
    }

    async fn join(&self, name: &str) {
        self.shop.owner.add_member(name, &format!("{name}@example.com")).await;
    }

    async fn deliver(&self) -> Vec<Received> {
        self.shop.app.run_jobs().await;
        self.receiver.take()
    }

    async fn log(&self) -> Value {
        self.shop.owner.get(&format!("{}/deliveries", self.path)).await.ok()["deliveries"].take()
    }

    async fn replay(&self) -> Reply {
        let event = self.log().await[0]["event_id"].text();
        self.shop.owner.post(&format!("{}/deliveries/{event}/replay", self.path), json!({})).await
    }

    async fn edit(&self, change: Value) {
        let current = self.shop.owner.get("/webhooks").await.ok()["endpoints"][0].take();
        self.shop.owner.put(&self.path, with(current, change)).await.ok();
    }
}

#[tokio::test]
async fn the_reference_library_verifies_every_kind_of_event() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    // The library compares the signed time with the real one.
    app.set_clock(SystemClock.now() - Duration::from_mins(1));
    let hooked = Hooked::to(&app, &ALL_EVENTS).await;
    hooked.shop.sent_quote(json!({})).await;
    let (thandi, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.stamper(ACME).await);
    let (ana, newcomer) = (app.sign_in(ACME, ANA).await, app.sign_in(ACME, "new@example.com").await);
    app.sign_in(CAFE, "elsewhere@example.com").await;

    let (reply, stamp) = app.counting_round_trips(app.stamp(&staff, &app.qr(&thandi).await)).await;
    let (_, redeem) = app.counting_round_trips(app.redeem(&staff, &reply.ok()["redeem_token"].text())).await;
    for _ in 0..2 {
        app.get("/me/documents/by-number/quote/1").bearer(&ana.token).await.ok();
    }
    app.set_clock(SystemClock.now());
    let mut received = hooked.deliver().await;

    assert_eq!([stamp, redeem], [2, 2]);
    received.sort_by_key(|it| it.json()["type"].text());
    let events: Value = received.iter().map(Received::json).collect();
    assert_eq!(texts(&events, "type"), ALL_EVENTS);
    let verifier = standardwebhooks::Webhook::new(&hooked.endpoint["secret"].text()).unwrap();
    for (delivery, member) in received.iter().zip([&thandi, &ana, &newcomer, &thandi, &thandi]) {
        verifier.verify(&delivery.body, &delivery.headers).unwrap();
        assert!(verifier.verify(b"{}", &delivery.headers).is_err());
        assert_eq!(delivery.json()["data"]["member_id"], member.member_id);
    }
    assert_eq!((&events[0]["data"]["stamps_count"], &events[1]["data"]["doc_no"]), (&json!(10), &json!(1)));
    assert_eq!(events[4]["data"]["card_id"], events[0]["data"]["card_id"]);
    assert!(
        ["Thandi", "Ana", "+27", "@", "Full detail"].iter().all(|it| !events.to_string().contains(it)),
        "{events}"
    );
    assert_eq!(texts(&hooked.log().await, "status"), ["DELIVERED"; 5]);
    assert!(!hooked.shop.owner.get("/webhooks").await.ok().to_string().contains("whsec_"));
}

#[tokio::test]
async fn an_event_is_written_with_its_cause_and_only_for_an_endpoint_that_wants_it() {
    let app = TestApp::with(&[ALLOW_LOOPBACK, ("COOLDOWN_MINUTES_DEFAULT", "0")]).await;
    let (hooked, till) = (Hooked::to(&app, &["member.joined"]).await, System::of(&app, ACME).await);
    let queued_by_stamp = async |sale| {
        app.proxy.take_calls();
        till.stamp(ANA, sale).await.ok();
        let calls = app.proxy.take_calls().into_iter().map(|(_, body)| body.to_string());
        let queueing: Vec<_> = calls.filter(|body| body.contains("subscribed")).collect();
        assert!(queueing.iter().all(|body| body.contains("ledger_entry")));
        queueing.len()
    };

    assert_eq!(queued_by_stamp("1").await, 0);
    hooked.edit(json!({"events": ["card.stamped"]})).await;
    assert_eq!(queued_by_stamp("2").await, 1);
    hooked.shop.owner.delete(&hooked.path).await.ok();
    assert_eq!(queued_by_stamp("3").await, 0);
    assert!(hooked.deliver().await.is_empty());
}

#[tokio::test]
async fn a_receiver_that_was_down_for_an_hour_gets_every_event() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let hooked = Hooked::to(&app, &["member.joined"]).await;
    let mut received = Vec::new();

    for step in 0..30 {
        hooked.receiver.answer(if step < 12 { 503 } else { 200 });
        if step < 12 && step % 2 == 0 {
            hooked.join(&format!("m{step}")).await;
        }
        received.extend(hooked.deliver().await);
        app.advance_minutes(5);
    }

    let (accepted, refused): (Vec<_>, Vec<_>) = received.iter().partition(|it| it.answered == 200);
    let ids = |list: &[&Received]| list.iter().map(|it| it.id().to_owned()).collect::<BTreeSet<_>>();
    assert_eq!((accepted.len(), ids(&accepted)), (6, ids(&refused)));
    assert_eq!(refused.len(), 22);
    assert_eq!(texts(&hooked.log().await, "status"), ["DELIVERED"; 6]);
}

#[tokio::test]
async fn redirects_are_not_followed_retries_end_and_a_replay_begins_again() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let mut hooked = Hooked::to(&app, &["member.joined"]).await;
    hooked.receiver.answer(307);
    hooked.join("ben").await;
    let mut received = Vec::new();
    for _ in 0..13 {
        received.extend(hooked.deliver().await);
        app.advance_minutes(24 * 60);
    }

    hooked.shop.owner = Console::owner(&app, ACME).await;
    let entry = hooked.log().await[0].take();
    assert_eq!(
        (received.len(), &entry["status"], &entry["response_status"]),
        (11, &json!("FAILED"), &json!(307))
    );
    assert!(app.stored("job").await.iter().all(|job| job["task"]["type"] != "send_webhook"));

    hooked.receiver.answer(200);
    hooked.replay().await.ok();
    let replayed = hooked.deliver().await;
    assert_eq!(
        (replayed.len(), replayed[0].id(), replayed[0].json()),
        (1, received[0].id(), entry["payload"].clone())
    );
}

#[tokio::test]
async fn a_replay_takes_the_place_of_the_retry_that_was_waiting() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let hooked = Hooked::to(&app, &["member.joined"]).await;
    hooked.receiver.answer(500);
    hooked.join("ben").await;
    hooked.deliver().await;

    hooked.receiver.answer(200);
    hooked.replay().await.ok();
    assert_eq!(hooked.deliver().await.len(), 1);
    app.advance_minutes(10);
    assert_eq!(hooked.deliver().await.len(), 0);
}

#[tokio::test]
async fn gone_switches_an_endpoint_off_until_the_owner_switches_it_on() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let hooked = Hooked::to(&app, &["member.joined"]).await;
    hooked.receiver.answer(410);
    hooked.join("ben").await;
    assert_eq!(hooked.deliver().await.len(), 1);

    hooked.join("cy").await;
    app.advance_minutes(10);
    assert_eq!(hooked.deliver().await.len(), 0);
    hooked.replay().await.refused("CONFLICT");

    hooked.edit(json!({"active": true})).await;
    hooked.join("di").await;
    assert_eq!(hooked.deliver().await.len(), 1);
}

#[tokio::test]
async fn the_connection_goes_to_the_address_that_was_checked_and_loopback_needs_its_setting() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let hooked = Hooked::to(&app, &["member.joined"]).await;
    // Only the stub knows this name.
    let host = format!("receiver.invalid:{}", hooked.receiver.port);
    app.dns.point("receiver.invalid", "127.0.0.1");
    hooked.edit(json!({"url": format!("http://{host}/hook")})).await;
    hooked.join("ben").await;
    assert_eq!(hooked.deliver().await[0].headers["host"], host);

    let usual = app.restarted_with(&[]).await;
    let new = json!({"url": hooked.receiver.url().replace("http:", "https:"), "events": ["member.joined"]});
    Console::owner(&usual, ACME).await.post("/webhooks", new).await.invalid("url");
    hooked.edit(json!({"url": format!("https://{host}/hook")})).await;
    usual.dns.point("receiver.invalid", "127.0.0.1");
    hooked.replay().await.ok();
    usual.run_jobs().await;
    assert_eq!(hooked.log().await[0]["problem"], "The address is not on the public internet.");
}

#[tokio::test]
async fn a_merge_names_both_records_and_the_reward_that_it_brought_to_light() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let hooked = Hooked::to(&app, &["card.stamped", "member.merged", "reward.earned"]).await;
    let (owner, thandi) = (&hooked.shop.owner, app.sign_in(ACME, ALMOST_THERE).await);
    app.patch("/me/profile", json!({"birthday": "1990-01-15"})).bearer(&thandi.token).await.ok();
    owner.edit("counter", json!({"birthday_reward": "A wax"})).await.ok();
    let kept = owner.add_member("Thandi", "thandi@example.com").await;

    let merger = json!({"revision": kept["revision"], "other_member_id": thandi.member_id});
    owner.post(&format!("/members/{}/merge", kept["member_id"].text()), merger).await.ok();

    let mut events: Vec<_> = hooked.deliver().await.iter().map(Received::json).collect();
    events.sort_by_key(|event| event["type"].text());
    assert_eq!(texts(&json!(events), "type"), ["member.merged", "reward.earned"]);
    let (merged, earned) = (&events[0]["data"], &events[1]["data"]);
    assert_eq!(
        (&merged["member_id"], merged["other_member_id"].text()),
        (&kept["member_id"], thandi.member_id)
    );
    assert_eq!((&earned["member_id"], &earned["kind"]), (&merged["other_member_id"], &json!("BIRTHDAY")));
}
