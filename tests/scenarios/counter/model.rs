//! Random stories against a simple model: every stamp that a person was given is on their card, inside a reward that
//! they hold, or inside one that they collected. A reward's title says how many stamps it took.
//! People are recognised by each credential in turn, and some of their scans wait on the scanner.
//!
//! `MODEL_SEEDS=500` tries more stories.

use std::collections::{BTreeMap, BTreeSet};

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::console::{Console, from};
use crate::support::wallets::{Wallets, google_code};
use crate::support::*;
use crate::transfer::apply;

const STEPS: usize = 120;
const PEOPLE: usize = 4;
const BISCUIT: &str = "A biscuit";

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

/// 0 for a reward that takes no stamps.
fn worth(reward: &Value) -> i64 {
    reward["title"].text().parse().unwrap_or(0)
}

fn biscuits(record: &Value) -> usize {
    list(&record["rewards"]).iter().filter(|reward| reward["title"] == BISCUIT).count()
}

fn is_full(record: &Value) -> bool {
    record["card"]["stamps_count"] == record["card"]["stamps_required"]
}

enum Action {
    Stamp(i64),
    Redeem(Value),
}

#[derive(Default)]
struct Person {
    email: String,
    id: String,
    /// Stamps given, less those undone or expired.
    stamps: i64,
    /// The worth of each reward collected, by its id.
    collected: BTreeMap<String, i64>,
    /// What can still be undone, by sequence.
    actions: Vec<(Value, Action)>,
    /// Nothing has happened to them since the last of `actions`.
    is_fresh: bool,
    was_imported: bool,
    session: Option<Member>,
    /// The QR of each printed card that works for them.
    paper: Vec<String>,
    /// The code of each of their Apple passes, and the object of each of their Google passes.
    apple: Vec<String>,
    google: Vec<Value>,
}

struct Story<'a> {
    app: &'a TestApp,
    random: StdRng,
    owner: Console<'a>,
    wallets: &'a Wallets,
    admin: String,
    people: Vec<Person>,
    joined: usize,
    scans: usize,
    terms: Value,
    /// Stamps given at the counter and rewards collected, as the report should count them.
    totals: (i64, i64),
    done: BTreeSet<&'static str>,
}

impl Story<'_> {
    async fn record(&self, who: usize) -> Value {
        self.owner.get(&format!("/members/{}", self.people[who].id)).await.ok()
    }

    async fn token(&mut self, who: usize) -> String {
        self.scans += 1;
        let (app, person) = (self.app, &mut self.people[who]);
        if person.session.is_none() {
            person.session = Some(app.sign_in(CAFE, &person.email).await);
        }
        if person.paper.is_empty() {
            person.paper.push(app.give_card(&self.admin, &person.id).await.qr);
        }
        let session = person.session.as_ref().unwrap();
        match self.scans % 6 {
            0 => app.look_up(&self.admin, &person.email).await.ok()["look_up_token"].text(),
            1 => app.qr(session).await,
            2 => {
                app.advance_seconds(30);
                offline_code(&app.offline_key(session).await, app.now())
            }
            3 => {
                if person.apple.is_empty() {
                    person.apple.push(app.apple_pass(session).await.code());
                }
                person.apple[self.scans / 6 % person.apple.len()].clone()
            }
            4 => {
                app.advance_seconds(30);
                if person.google.is_empty() {
                    person.google.push(self.wallets.save_to_google(app, session).await);
                }
                google_code(&person.google[self.scans / 6 % person.google.len()], app.now())
            }
            _ => person.paper[self.scans / 6 % person.paper.len()].clone(),
        }
    }

    async fn scan_to_stamp(&mut self, who: usize, stamps: u32) -> Reply {
        let token = self.token(who).await;
        if token.starts_with("lookup.") || !self.scans.is_multiple_of(5) {
            return self.app.stamp_several(&self.admin, &token, stamps).await;
        }
        let (scanner, scanned_at) = (self.app.check_in(&self.admin).await, self.app.now());
        self.app.advance_minutes(2);
        self.done.insert("queue");
        self.app.stamp_queued_as(&scanner, (&token, stamps), scanned_at, &self.scans.to_string()).await
    }

    async fn join(&mut self) {
        self.joined += 1;
        let email = format!("person{}@example.com", self.joined);
        let id = self.owner.add_member("Sam", &email).await["member_id"].text();
        self.people.push(Person {
            email,
            id,
            stamps: number(&self.terms["welcome_stamps"]),
            ..Person::default()
        });
    }

    async fn change_terms(&mut self) {
        let size = self.random.random_range(2..=6);
        let milestone = json!({"stamps": self.random.random_range(1..size), "reward_title": BISCUIT});
        self.terms = json!({
            "stamps_required": size, "reward_title": size.to_string(), "welcome_stamps": self.random.random_range(0..2),
            "milestone": self.random.random_bool(0.5).then_some(milestone),
        });
        self.owner.post("/programs", self.owner.fresh(json!({"program": self.terms})).await).await.ok();
        self.owner.edit("counter", json!({"bank_rewards": self.random.random_bool(0.5)})).await.ok();
    }

    async fn stamp(&mut self, who: usize) {
        let (before, stamps) = (self.record(who).await, self.random.random_range(1..=4));
        let reply = self.scan_to_stamp(who, stamps).await;
        if is_full(&before) {
            reply.refused("CARD_FULL");
            return;
        }
        let stamped = reply.ok();
        let (mut terms, mut count, mut passed) =
            (&before["card"], number(&before["card"]["stamps_count"]), 0);
        for _ in 0..stamps {
            if terms["stamps_required"] == count {
                (terms, count) = (&self.terms, 0);
            }
            count += 1;
            passed += usize::from(terms["milestone"]["stamps"] == count);
        }
        assert_eq!(biscuits(&stamped), biscuits(&before) + passed);
        self.note(who, &stamped, Action::Stamp(stamps.into()));
        self.people[who].stamps += i64::from(stamps);
        self.totals.0 += i64::from(stamps);
    }

    async fn redeem(&mut self, who: usize) {
        let before = self.record(who).await;
        let chosen =
            list(&before["rewards"]).choose(&mut self.random).filter(|_| self.random.random_bool(0.5));
        let body = json!({"member_rotating_token": self.token(who).await, "reward_id": chosen.map(|it| &it["reward_id"])});
        let reply = self.app.post("/staff/redeem", body).bearer(&self.admin).await;
        if !is_full(&before) && list(&before["rewards"]).is_empty() {
            reply.refused("CARD_NOT_ELIGIBLE");
            return;
        }
        let redeemed = reply.ok();
        let reward = &redeemed["reward"];
        assert!(chosen.is_none_or(|chosen| chosen == reward));
        assert_eq!(biscuits(&redeemed), biscuits(&before) - usize::from(reward["title"] == BISCUIT));
        let twice = self.people[who].collected.insert(reward["reward_id"].text(), worth(reward));
        assert_eq!(twice, None, "{reward} was given twice");
        self.note(who, &redeemed, Action::Redeem(reward.clone()));
        self.totals.1 += 1;
        self.done.insert("redeem");
    }

    fn note(&mut self, who: usize, reply: &Value, action: Action) {
        self.people[who].actions.push((reply["sequence"].clone(), action));
        self.people[who].is_fresh = true;
    }

    async fn undo(&mut self, who: usize) {
        let (before, count) = (self.record(who).await, self.people[who].actions.len());
        let Some(last) = count.checked_sub(1) else { return };
        let which = if self.random.random_bool(0.5) { last } else { self.random.random_range(0..count) };
        let person = &mut self.people[who];
        let (sequence, action) = &person.actions[which];
        let reply = self
            .owner
            .post(&format!("/members/{}/history/{sequence}/undo", person.id), json!({"reason": "Slip"}))
            .await;
        let must_work = matches!(action, Action::Redeem(_)) || (which == last && person.is_fresh);
        if reply.status != 200 && !must_work {
            let reason = reply.refused("CONFLICT")["reason"].text();
            assert!(["reward_collected", "expired"].contains(&reason.as_str()), "{reason}");
            return;
        }
        let after = reply.ok();
        person.is_fresh = false;
        match person.actions.remove(which).1 {
            Action::Stamp(stamps) => {
                (person.stamps, self.totals.0) = (person.stamps - stamps, self.totals.0 - stamps);
                self.done.insert("undo a stamp");
            }
            Action::Redeem(reward) => {
                assert_eq!(biscuits(&after), biscuits(&before) + usize::from(reward["title"] == BISCUIT));
                person.collected.remove(&reward["reward_id"].text());
                self.totals.1 -= 1;
                self.done.insert("undo a redemption");
            }
        }
    }

    async fn merge(&mut self, who: usize) {
        let other = (who + 1) % PEOPLE;
        let (kept, ended) = (self.record(who).await, self.record(other).await);
        let body = from(&kept, json!({"other_member_id": self.people[other].id}));
        let merged = self.owner.post(&format!("/members/{}/merge", self.people[who].id), body).await.ok();
        let held = [list(&kept["rewards"]), list(&ended["rewards"])].concat();
        assert!(held.iter().all(|reward| list(&merged["rewards"]).contains(reward)));

        let ended = std::mem::take(&mut self.people[other]);
        let kept = &mut self.people[who];
        (kept.stamps, kept.is_fresh) = (kept.stamps + ended.stamps, false);
        kept.was_imported |= ended.was_imported;
        kept.collected.extend(ended.collected);
        kept.paper.extend(ended.paper);
        kept.apple.extend(ended.apple);
        kept.google.extend(ended.google);
        self.join().await;
        self.people.swap_remove(other);
        self.done.insert("merge");
    }

    async fn import(&mut self, who: usize) {
        let (stamps, person) = (self.random.random_range(1..=14), &mut self.people[who]);
        apply(self.app, CAFE, format!("Email,Stamps\n{},{stamps}", person.email).as_bytes()).await;
        if !std::mem::replace(&mut person.was_imported, true) {
            (person.stamps, person.is_fresh) = (person.stamps + stamps, false);
            self.done.insert("import");
        }
    }

    async fn let_cards_expire(&mut self) {
        for who in 0..PEOPLE {
            let record = self.record(who).await;
            if !is_full(&record) && record["card"]["stamps_count"] != 0 {
                self.people[who].stamps -= number(&record["card"]["stamps_count"]);
                self.people[who].is_fresh = false;
                self.done.insert("expire");
            }
        }
        self.app.advance_minutes(70 * 24 * 60);
        self.people.iter_mut().for_each(|person| person.session = None);
        (self.owner, self.admin) = (Console::owner(self.app, CAFE).await, self.app.admin_staff(CAFE).await);
    }

    async fn assert_nothing_is_lost(&self, who: usize) {
        let (record, person) = (self.record(who).await, &self.people[who]);
        let held = list(&record["rewards"]);
        let ids: BTreeSet<_> =
            held.iter().map(|it| it["reward_id"].text()).chain(person.collected.keys().cloned()).collect();
        assert_eq!(ids.len(), held.len() + person.collected.len(), "a reward is there twice: {record}");
        let in_rewards: i64 = held.iter().map(worth).chain(person.collected.values().copied()).sum();
        assert_eq!(number(&record["card"]["stamps_count"]) + in_rewards, person.stamps, "{record}");
    }

    async fn assert_the_reports_agree(&self) {
        let report = self.owner.get("/report").await.ok();
        let (members, days) = (self.app.stored("member").await, self.app.stored("activity_tally").await);
        let vendor = &members.iter().find(|it| it["member_id"] == *self.people[0].id).unwrap()["vendor_id"];
        let ours = |item: &&Value| item["pk"].text().contains(&vendor.text());
        let total = |field: &str| days.iter().filter(ours).filter_map(|day| day[field].as_i64()).sum::<i64>();
        assert_eq!((total("stamps"), total("redemptions")), self.totals);

        let cards = members.iter().filter(ours).map(|it| &it["loyalty"]).filter(|it| it["card"].is_object());
        let holdings = cards.fold([0; 3], |[members, stamps, owed], it| {
            let rewards = list(&it["rewards"]).len() as i64 + i64::from(is_full(it));
            [members + 1, stamps + number(&it["card"]["stamps_count"]), owed + rewards]
        });
        assert_eq!(
            ["members", "stamps_on_cards", "rewards_owed"].map(|it| number(&report["holdings"][it])),
            holdings
        );
    }
}

/// Says which kinds of thing happened.
async fn tell(seed: u64) -> BTreeSet<&'static str> {
    let (wallets, app) = Wallets::with_app().await;
    let owner = Console::owner(&app, CAFE).await;
    let rules = json!({
        "stamps_per_visit": 4, "look_up": true, "card_expiry_months": 2, "stamps_per_card_per_day": 1000,
        "stamps_per_staff_per_hour": 1000, "redemptions_per_staff_per_hour": 1000,
        "offline_code_days": 1, "offline_scans": true, "printed_cards": true, "wallet_passes": true,
    });
    owner.edit("counter", rules).await.ok();
    let (random, admin) = (StdRng::seed_from_u64(seed), app.admin_staff(CAFE).await);
    let (people, done) = Default::default();
    let mut story = Story {
        app: &app,
        random,
        owner,
        wallets: &wallets,
        admin,
        people,
        joined: 0,
        scans: 0,
        terms: Value::Null,
        totals: (0, 0),
        done,
    };
    story.change_terms().await;
    for _ in 0..PEOPLE {
        story.join().await;
    }
    for step in 0..STEPS {
        let (who, roll) = (story.random.random_range(0..PEOPLE), story.random.random_range(0..100));
        println!("seed {seed}, step {step}: person {who}, roll {roll}");
        app.advance_seconds(1);
        match roll {
            0..38 => story.stamp(who).await,
            38..64 => story.redeem(who).await,
            64..84 => story.undo(who).await,
            84..88 => story.merge(who).await,
            88..93 => story.import(who).await,
            93..96 => story.let_cards_expire().await,
            _ => story.change_terms().await,
        }
        story.assert_nothing_is_lost(who).await;
        if step % 20 == 19 {
            app.assert_balances_equal_the_ledger().await;
        }
    }
    for who in 0..PEOPLE {
        story.assert_nothing_is_lost(who).await;
    }
    story.assert_the_reports_agree().await;
    let ways: BTreeSet<_> =
        app.stored("ledger_entry").await.iter().map(|it| it["identified_by"].text()).collect();
    assert!(
        ["LOOK_UP", "OFFLINE_CODE", "PRINTED_CARD", "ROTATING_CODE", "APPLE_PASS", "GOOGLE_PASS"]
            .iter()
            .all(|way| ways.contains(*way))
    );
    story.done
}

#[tokio::test]
async fn balances_equal_the_ledger_and_no_reward_is_lost_or_given_twice() {
    let mut done = BTreeSet::new();
    for seed in 0..size_from("MODEL_SEEDS", 3) {
        done.extend(tell(seed as u64).await);
    }
    assert_eq!(
        done,
        ["expire", "import", "merge", "queue", "redeem", "undo a redemption", "undo a stamp"].into()
    );
}
