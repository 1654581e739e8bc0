//! Many callers at once, through a database that spoils one call in eight.
//!
//! A seed fixes what the callers try and the run of faults, though not which call meets which. Time stands still
//! within a round, so limits can be checked exactly. `FAULT_OPERATIONS=100000` makes that many requests.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::portal::receiver::Receiver;
use crate::portal::webhooks::ALLOW_LOOPBACK;
use futures::future::join_all;
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use regulars_core::Timestamp;
use serde_json::{Value, json};

use crate::console::Console;
use crate::support::wallets::{Wallets, google_code};
use crate::support::*;

/// Then the invariants are checked, and a new installation begins.
const REQUESTS_PER_SEED: usize = 2500;
const CALLERS: usize = 10;
const STAFF_HOURLY: usize = 12;
const COOLDOWN: Duration = Duration::from_mins(1);
const GATEWAY_LIMIT: Duration = Duration::from_secs(30);

const QUEUED: &str = "/staff/queued-stamp";

type Tally<K> = BTreeMap<K, usize>;

fn faults_for(operation: &str, body: &Value) -> Vec<Fault> {
    use Fault::*;
    let own = match operation {
        "BatchGetItem" => vec![Unprocessed, PartlyProcessed],
        "Query" if body.get("IndexName").is_some() => vec![ShortPage, LaggingIndex],
        "Query" => vec![ShortPage, ShortPage],
        "BatchWriteItem" => vec![Unprocessed, LostReply],
        "Scan" => Vec::new(),
        _ => vec![Conflict, LostReply, LostReply, LostAndOvertaken],
    };
    [own, vec![Throttled, ServerError]].concat()
}

struct Storm<'a> {
    app: &'a TestApp,
    members: Vec<Member>,
    /// The QR of each member's printed card.
    paper: Vec<String>,
    /// The code of each member's Apple pass, and the object of their Google pass.
    passes: Vec<(String, Value)>,
    /// The stamper's token, and the admin's.
    staff: [String; 2],
    /// The id of each one's shift, by token.
    shifts: BTreeMap<String, String>,
    strangers: Cell<usize>,
    outcomes: RefCell<Tally<String>>,
    slowest: Cell<Duration>,
    /// Each acknowledged entry's type, member and sequence.
    acknowledged: RefCell<Vec<(String, String, u64)>>,
    wrong_pins: Cell<usize>,
    receiver: Receiver,
}

impl Storm<'_> {
    async fn send(&self, call: Call<'_>) -> Reply {
        let started = Instant::now();
        let reply = call.await;
        self.slowest.set(self.slowest.get().max(started.elapsed()));
        assert!(!["INTERNAL", "?"].contains(&reply.outcome()), "{}: {}", reply.sent.uri, reply.json);
        *self.outcomes.borrow_mut().entry(reply.outcome().to_owned()).or_default() += 1;
        reply
    }

    /// As the web app does: `UNAVAILABLE` promises that this is safe.
    async fn persist<'a>(&self, call: impl Fn() -> Call<'a>) -> Reply {
        for _ in 0..20 {
            let reply = self.send(call()).await;
            if reply.outcome() != "UNAVAILABLE" {
                return reply;
            }
        }
        panic!("no answer in 20 tries");
    }

    async fn at_the_counter(
        &self,
        staff: &str,
        (path, entry_type): (&str, &str),
        token: &str,
    ) -> Option<Value> {
        let key = uuid::Uuid::new_v4().to_string();
        let mut body = json!({"member_rotating_token": token});
        if path == QUEUED {
            body = with(body, json!({"shift_id": self.shifts[staff], "scanned_at": self.app.now()}));
        }
        let reply = self
            .persist(|| self.app.post(path, body.clone()).bearer(staff).header("idempotency-key", &key))
            .await;
        let done = reply.status.is_success().then_some(reply.json)?;
        let entry =
            (entry_type.to_owned(), done["member"]["member_id"].text(), done["sequence"].as_u64().unwrap());
        self.acknowledged.borrow_mut().push(entry);
        Some(done)
    }

    /// Sometimes both staff scan the one code.
    async fn visit(&self, random: &mut StdRng) {
        let who = random.random_range(0..self.members.len());
        let member = &self.members[who];
        let wallet = self.persist(|| self.app.get("/me/card").bearer(&member.token)).await.ok();
        let token = match random.random_range(0..6) {
            0 => offline_code(&wallet["offline_key"], self.app.now()),
            1 => self.paper[who].clone(),
            2 => self.passes[who].0.clone(),
            3 => google_code(&self.passes[who].1, self.app.now()),
            _ => wallet["rotating_token"]["qr_text"].text(),
        };
        let stamps = wallet["card"]["stamps_count"] != wallet["card"]["stamps_required"];
        let path = if random.random_bool(0.3) { QUEUED } else { "/staff/stamp" };
        let action = if stamps { (path, "STAMP") } else { ("/staff/redeem", "REDEEM") };
        let count = random.random_range(1..=2);
        let scanners: Vec<_> = self.staff.sample(random, count).collect();
        let done = join_all(scanners.iter().map(|staff| self.at_the_counter(staff, action, &token))).await;
        assert!(done.iter().flatten().count() <= 1, "one code was taken twice: {done:?}");

        for (staff, done) in scanners.iter().zip(done).filter_map(|(staff, done)| Some((staff, done?))) {
            if random.random_bool(0.2) {
                let entry = json!({"member_id": member.member_id, "sequence": done["sequence"]});
                if self.persist(|| self.app.post("/staff/undo", entry.clone()).bearer(staff)).await.status
                    == 200
                {
                    let undone =
                        ("UNDO".to_owned(), member.member_id.clone(), done["sequence"].as_u64().unwrap());
                    self.acknowledged.borrow_mut().push(undone);
                }
            }
        }
    }

    /// A new address, and a network to ask from.
    fn stranger(&self) -> (String, usize) {
        let number = self.strangers.replace(self.strangers.get() + 1);
        (format!("stranger{number}@example.com"), number)
    }

    async fn guess(&self, random: &mut StdRng) {
        let (email, network) = self.stranger();
        let asked = self.send(self.app.request_code(CAFE, recipient(&email)).network(network)).await;
        let Some(otp_id) = asked.json["otp_id"].as_str() else { return };
        let code = self.app.outbox.to(&email)[0].text.split_once("code is: ").unwrap().1[..6].to_owned();
        let pending = Pending { slug: CAFE.to_owned(), otp_id: otp_id.to_owned(), code, reply: Value::Null };
        let mut guesses = [vec![true; 2], vec![false; random.random_range(0..=7)]].concat();
        guesses.shuffle(random);
        let call =
            |is_right| if is_right { self.app.verify(&pending) } else { self.app.guess_wrong(&pending) };
        let replies = join_all(guesses.into_iter().map(|is_right| self.send(call(is_right)))).await;

        let sessions = replies.iter().filter(|reply| reply.status == 200).count();
        let found_wrong =
            replies.iter().filter(|reply| reply.json["error"]["reason"] == "invalid_code").count();
        assert!(
            sessions <= 1 && sessions + found_wrong <= 5,
            "{sessions} sessions and {found_wrong} wrong codes"
        );
    }

    async fn flood_a_mailbox(&self) {
        let (email, network) = self.stranger();
        join_all((0..8).map(|_| self.send(self.app.request_code(CAFE, recipient(&email)).network(network))))
            .await;
        assert!(self.app.outbox.to(&email).len() <= 5);
    }

    async fn guess_pins(&self) {
        let (_, network) = self.stranger();
        let pins = (0..13).map(|number| if number == 3 { "591837" } else { "000000" });
        let replies =
            join_all(pins.map(|pin| self.send(self.app.pin_login(CAFE, pin).network(network)))).await;
        assert!(replies.iter().filter(|reply| [200, 401].contains(&reply.status.as_u16())).count() <= 10);
        self.wrong_pins
            .set(self.wrong_pins.get() + replies.iter().filter(|reply| reply.status == 401).count());
    }

    /// A member's own list is read consistently, so short pages must lose nothing of it.
    async fn read_a_history(&self, random: &mut StdRng) {
        let path =
            format!("/admin/members/{}/history?limit=100", self.members.choose(random).unwrap().member_id);
        let history = self.persist(|| self.app.get(&path).bearer(&self.staff[1])).await.ok();
        let sequences: Vec<_> = history["entries"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["sequence"].as_u64().unwrap())
            .collect();
        assert!(sequences.iter().rev().copied().eq(1..=sequences.len() as u64), "{sequences:?}");
    }

    async fn be_a_caller(&self, seed: u64) {
        let random = &mut StdRng::seed_from_u64(seed);
        match random.random_range(0..100) {
            0..70 => self.visit(random).await,
            70..84 => self.guess(random).await,
            84..87 => self.flood_a_mailbox().await,
            87..89 => self.guess_pins().await,
            89..92 => self.read_a_history(random).await,
            92..94 => drop(self.send(self.app.get("/admin/report").bearer(&self.staff[1])).await),
            // A worker may fail as any caller may. What it leaves is due again later.
            _ => drop(regulars_core::workflows::jobs::run_due(&self.app.app.begin(Default::default())).await),
        }
    }

    async fn assert_google_has_caught_up(&self, wallets: &Wallets) {
        self.app.advance_minutes(24 * 60);
        self.app.run_jobs().await;
        for (member, (_, object)) in self.members.iter().zip(&self.passes) {
            let count = self.app.wallet(member).await["card"]["stamps_count"].take();
            assert_eq!(
                wallets.google.now(object)["loyaltyPoints"]["balance"]["string"],
                format!("{count}/3")
            );
        }
    }

    async fn assert_the_books_are_exact(&self) {
        self.app.assert_balances_equal_the_ledger().await;
        let mut entries = self.app.stored("ledger_entry").await;
        entries.retain(|entry| entry["identified_by"] != "IMPORT");
        for way in ["ROTATING_CODE", "OFFLINE_CODE", "PRINTED_CARD", "APPLE_PASS", "GOOGLE_PASS"] {
            assert!(entries.iter().any(|entry| entry["identified_by"] == way), "the storm never used {way}");
        }
        assert!(entries.iter().any(|entry| entry["received_at"].is_string()), "no scan was queued");
        let named =
            |entry: &Value| entry["undoes"]["sequence"].as_u64().or(entry["sequence"].as_u64()).unwrap();
        let mut written: Vec<_> =
            entries.iter().map(|it| (it["entry_type"].text(), it["member_id"].text(), named(it))).collect();
        let mut acknowledged = self.acknowledged.take();
        written.sort();
        acknowledged.sort();
        assert_eq!(written, acknowledged);

        let stamps = || entries.iter().filter(|entry| entry["entry_type"] == "STAMP");
        let at = |entry: &Value| entry["at"].text().parse::<Timestamp>().unwrap();
        let is_undone =
            |it: &Value| written.contains(&("UNDO".to_owned(), it["member_id"].text(), named(it)));
        for stamp in stamps() {
            let within = |span: Duration| {
                stamps().filter(move |other| at(other) <= at(stamp) && at(stamp) < at(other) + span)
            };
            assert!(
                within(Duration::from_hours(1))
                    .filter(|other| other["staff_id"] == stamp["staff_id"])
                    .count()
                    <= STAFF_HOURLY
            );
            assert!(
                within(COOLDOWN)
                    .filter(|other| other["member_id"] == stamp["member_id"] && !is_undone(other))
                    .count()
                    <= 1
            );
        }

        self.app.advance_minutes(24 * 60);
        self.app.run_jobs().await;
        let report = Console::owner(self.app, CAFE).await.get("/report").await.ok();
        assert_eq!(report["total"]["stamps"], stamps().filter(|stamp| !is_undone(stamp)).count());
        let redemptions = entries.iter().filter(|entry| entry["entry_type"] == "REDEEM" && !is_undone(entry));
        assert_eq!(report["total"]["redemptions"], redemptions.count());
        self.assert_every_consumer_saw_every_event(&report, &written).await;
    }

    /// `written` has the type, member and sequence of each entry, in order.
    async fn assert_every_consumer_saw_every_event(&self, report: &Value, written: &[(String, String, u64)]) {
        let vendor =
            self.app.stored_for("member", &self.members[0].member_id).await.remove(0)["vendor_id"].text();
        let members = self.app.stored_for("member", &vendor).await;
        let on_cards: i64 =
            members.iter().map(|it| it["loyalty"]["card"]["stamps_count"].as_i64().unwrap()).sum();
        assert_eq!(
            json!([
                report["total"]["joins"],
                report["holdings"]["members"],
                report["holdings"]["stamps_on_cards"]
            ]),
            json!([members.len(), members.len(), on_cards])
        );

        // A delivery may be repeated, but only under its own id.
        let deliveries: BTreeMap<_, _> =
            self.receiver.take().iter().map(|it| (it.id().to_owned(), it.json())).collect();
        let entry_of = |body: &Value| {
            let types = [("card.stamped", "STAMP"), ("reward.redeemed", "REDEEM"), ("entry.undone", "UNDO")];
            let (_, entry_type) = types.into_iter().find(|(event, _)| body["type"] == *event).unwrap();
            (
                entry_type.to_owned(),
                body["data"]["member_id"].text(),
                body["data"]["sequence"].as_u64().unwrap(),
            )
        };
        let mut delivered: Vec<_> = deliveries.values().map(entry_of).collect();
        delivered.sort();
        assert_eq!(delivered, written);
        assert!(self.app.stored_for("event_entry", &vendor).await.is_empty());
    }

    /// An answer that was lost may hide a comparison or a session, so the store is asked too.
    async fn assert_no_code_was_stretched(&self) {
        assert!(self.app.stored("challenge").await.iter().all(|it| it["attempts"].as_u64().unwrap() <= 5));
        let mut sessions = self.app.stored("session").await;
        sessions.retain(|session| session["holder"]["role"] == "member");
        assert_eq!(sessions.iter().map(|it| it["pk"].text()).collect::<HashSet<_>>().len(), sessions.len());
        assert!(self.wrong_pins.get() <= 100);
    }
}

/// The outcomes, the faults played, and the slowest answer.
async fn weather(seed: u64, requests: usize) -> (Tally<String>, Tally<Fault>, Duration) {
    let wallets = Wallets::start().await;
    let app = TestApp::with(&wallets.settings(&[("COOLDOWN_MINUTES_DEFAULT", "1"), ALLOW_LOOPBACK])).await;
    let receiver = Receiver::start().await;
    // Joins are left out, so that quiet entries lie in the log among prompt ones.
    let endpoint =
        json!({"url": receiver.url(), "events": ["card.stamped", "reward.redeemed", "entry.undone"]});
    Console::owner(&app, CAFE).await.post("/webhooks", endpoint).await.ok();
    let rules = json!({
        "stamps_per_staff_per_hour": STAFF_HOURLY, "stamps_per_card_per_day": 1000,
        "offline_code_days": 1, "offline_scans": true, "printed_cards": true, "any_staff_redeem_printed": true,
        "wallet_passes": true, "any_staff_redeem_apple": true,
    });
    app.edit_vendor(CAFE, |vendor| vendor["counter"] = with(vendor["counter"].take(), rules)).await;
    let mut storm = Storm {
        app: &app,
        members: Vec::new(),
        staff: [app.stamper(CAFE).await, app.admin_staff(CAFE).await],
        paper: Vec::new(),
        passes: Vec::new(),
        shifts: BTreeMap::new(),
        strangers: Cell::default(),
        outcomes: RefCell::default(),
        slowest: Cell::default(),
        acknowledged: RefCell::default(),
        wrong_pins: Cell::default(),
        receiver,
    };
    for number in 0..6 {
        let member = app.sign_in(CAFE, &format!("regular{number}@example.com")).await;
        storm.paper.push(app.give_card(&storm.staff[1], &member.member_id).await.qr);
        storm
            .passes
            .push((app.apple_pass(&member).await.code(), wallets.save_to_google(&app, &member).await));
        storm.members.push(member);
    }
    for token in &storm.staff {
        storm.shifts.insert(token.clone(), app.check_in(token).await.shift_id);
    }

    let (played, mut dice) = (Arc::new(Mutex::new(Tally::new())), StdRng::seed_from_u64(!seed));
    let tally = Arc::clone(&played);
    app.proxy.set_weather(move |operation, body| {
        let fault =
            faults_for(operation, body).choose(&mut dice).cloned().filter(|_| dice.random_ratio(1, 8))?;
        *tally.lock().unwrap().entry(fault.clone()).or_default() += 1;
        Some(fault)
    });
    let mut random = StdRng::seed_from_u64(seed);
    while storm.outcomes.borrow().values().sum::<usize>() < requests {
        join_all((0..CALLERS).map(|_| storm.be_a_caller(random.random()))).await;
        app.advance_seconds(random.random_range(20..400));
        app.proxy.take_calls();
    }

    app.proxy.set_weather(|_, _| None);
    storm.assert_no_code_was_stretched().await;
    storm.assert_the_books_are_exact().await;
    storm.assert_google_has_caught_up(&wallets).await;
    (storm.outcomes.take(), std::mem::take(&mut played.lock().unwrap()), storm.slowest.get())
}

#[tokio::test]
async fn nothing_is_lost_doubled_or_let_through() {
    let requests = size_from("FAULT_OPERATIONS", 700);
    let (mut outcomes, mut faults, mut slowest) = (Tally::new(), Tally::new(), Duration::ZERO);
    for seed in (size_from("FAULT_SEED", 0)..).take(requests.div_ceil(REQUESTS_PER_SEED)) {
        println!("seed {seed}");
        let (answered, played, longest) = weather(seed as u64, requests.min(REQUESTS_PER_SEED)).await;
        answered.into_iter().for_each(|(outcome, count)| *outcomes.entry(outcome).or_default() += count);
        played.into_iter().for_each(|(fault, count)| *faults.entry(fault).or_default() += count);
        slowest = slowest.max(longest);
    }
    println!("answers: {outcomes:?}\nfaults: {faults:?}\nslowest answer: {slowest:?}");

    assert!(slowest < GATEWAY_LIMIT);
    assert!(faults.contains_key(&Fault::LostReply) && faults.len() >= 8, "{faults:?}");
    for outcome in ["OK", "TOKEN_REPLAYED", "COOLDOWN_ACTIVE", "RATE_LIMITED", "OTP_INVALID"] {
        assert!(outcomes.contains_key(outcome), "the storm never came to {outcome}");
    }
}
