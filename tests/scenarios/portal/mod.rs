//! The customer portal, API keys and webhooks.

mod appointments;
mod documents;
mod erasure;
mod guard;
mod invitations;
mod keys;
mod manual;
mod markup;
mod points;
mod reading;
pub mod receiver;
mod upserts;
pub mod webhooks;
pub mod writes;

use std::time::Duration;

use axum::http::Method;
use serde_json::{Value, json};

use crate::console::{Console, from, path_of, texts};
use crate::support::*;

const ALL_SCOPES: [&str; 6] =
    ["members:write", "appointments:write", "points:write", "stamps:write", "context:read", "sign_in:write"];
const ANA: &str = "+27821234567";

impl Console<'_> {
    async fn set_portal(&self, parts: Value) -> Reply {
        let mut settings = self.get("/portal").await.ok();
        settings["portal"] = with(settings["portal"].take(), parts);
        self.put("/portal", settings).await
    }

    pub async fn api_key(&self) -> String {
        self.post("/api-keys", json!({"name": "Till", "scopes": ALL_SCOPES})).await.ok()["api_key"].text()
    }
}

/// The car wash with every part of the portal on, its owner, and a member who has not signed in.
struct Shop<'a> {
    app: &'a TestApp,
    owner: Console<'a>,
    ana: Value,
}

impl<'a> Shop<'a> {
    async fn open(app: &'a TestApp) -> Self {
        Self::with_member(app, ANA).await
    }

    async fn with_member(app: &'a TestApp, contact: &str) -> Self {
        let owner = Console::owner(app, ACME).await;
        owner.set_portal(json!({"appointments": true, "points": true, "documents": true})).await.ok();
        Self { app, ana: owner.add_member("Ana Silva", contact).await, owner }
    }

    fn path(&self, rest: &str) -> String {
        path_of(&self.ana, rest)
    }

    fn write(&self, doctype: &str, content: Value) -> Call<'a> {
        let content = with(json!({"title": "Full detail"}), content);
        self.owner.post(&self.path("/documents"), json!({"doctype": doctype, "content": content}))
    }

    fn document_path(&self, document: &Value) -> String {
        self.path(&format!("/documents/{}/{}", document["doctype"].text(), document["doc_no"]))
    }

    fn send(&self, document: &Value, channel: Option<&str>) -> Call<'a> {
        self.owner.post(&format!("{}/send", self.document_path(document)), json!({"channel": channel}))
    }

    async fn sent_quote(&self, content: Value) -> Value {
        self.send(&self.write("quote", content).await.ok(), None).await.ok()["document"].take()
    }

    fn book(&self, title: &str, in_hours: i64, more: Value) -> Call<'a> {
        let starts_at = hours_from_now(self.app, in_hours);
        self.owner
            .post(&self.path("/appointments"), with(json!({"title": title, "starts_at": starts_at}), more))
    }

    fn points(&self, points: i64) -> Call<'a> {
        self.owner.post(&self.path("/points"), json!({"points": points, "reason": "Silva's wax"}))
    }
}

fn hours_from_now(app: &TestApp, hours: i64) -> String {
    let span = Duration::from_hours(hours.unsigned_abs());
    if hours < 0 { app.now() - span } else { app.now() + span }.to_string()
}

async fn me(app: &TestApp, member: &Member) -> Value {
    app.get("/me").bearer(&member.token).await.ok()
}

/// A vendor's own system. Paths are those under `/integrations`.
struct System<'a> {
    app: &'a TestApp,
    key: String,
}

impl<'a> System<'a> {
    async fn of(app: &'a TestApp, slug: &str) -> Self {
        Self { app, key: Console::owner(app, slug).await.api_key().await }
    }

    fn put(&self, path: &str, body: Value) -> Call<'a> {
        self.app.api(Method::PUT, &format!("/integrations{path}")).json(body).bearer(&self.key)
    }

    fn upsert(&self, member: Value) -> Call<'a> {
        self.put("/members", json!({"member": member}))
    }

    fn post(&self, path: &str, once: &str, body: Value) -> Call<'a> {
        self.app.post(&format!("/integrations{path}"), body).bearer(&self.key).header("idempotency-key", once)
    }

    fn points(&self, contact: &str, once: &str, points: i64) -> Call<'a> {
        self.post("/points", once, json!({"member": recipient(contact), "points": points, "reason": "Sale"}))
    }

    fn stamp(&self, contact: &str, once: &str) -> Call<'a> {
        self.post("/stamps", once, json!({"member": recipient(contact)}))
    }

    fn context(&self, query: &str) -> Call<'a> {
        self.app.get(&format!("/integrations/context?{}", query.replace('+', "%2B"))).bearer(&self.key)
    }
}

async fn together<'a>(calls: impl Iterator<Item = Call<'a>>) -> Vec<Reply> {
    futures::future::join_all(calls.map(IntoFuture::into_future)).await
}

#[tokio::test]
async fn the_demo_client_has_a_full_portal_in_two_round_trips() {
    let app = TestApp::start().await;
    let alex = app.sign_in(STUDIO, CLIENT).await;

    let (reply, round_trips) = app.counting_round_trips(app.get("/me").bearer(&alex.token)).await;

    let me = reply.ok();
    assert_eq!(
        (round_trips, &me["vendor_slug"], &me["member"]["name"]),
        (2, &json!(STUDIO), &json!("Alex Morgan"))
    );
    assert_eq!(me["upcoming_appointments"][0]["starts_at"], "2030-01-20T10:00:00.000Z");
    assert_eq!(texts(&me["recent_appointments"], "status"), ["COMPLETED"]);
    assert_eq!((&me["loyalty"]["points"], &me["member"]["household"]), (&json!(170), &json!(["Sam Morgan"])));
    let documents = app.get("/me/documents").bearer(&alex.token).await.ok();
    assert_eq!(texts(&documents["documents"], "doctype"), ["quote", "invoice"]);
    assert_eq!(app.stored("document").await.len(), 3);
    assert_eq!(app.get("/me/documents/by-number/quote/1").bearer(&alex.token).await.ok()["total"], 86_000);
}

#[tokio::test]
async fn a_part_that_is_off_shows_nothing_and_keeps_its_data() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    shop.book("Wax", 5, json!({})).await.ok();
    shop.points(40).await.ok();
    let quote = shop.sent_quote(json!({})).await;
    let ana = app.sign_in(ACME, ANA).await;
    let shown = async || {
        let (me, documents) = (me(&app, &ana).await, app.get("/me/documents").bearer(&ana.token).await.ok());
        let opens = app.get("/me/documents/by-number/quote/1").bearer(&ana.token).await.outcome() == "OK";
        assert_eq!(opens, documents["documents"] != json!([]));
        [me["upcoming_appointments"] != json!([]), me["loyalty"]["points"] == 40, opens]
    };

    for (part, left) in
        [("appointments", [false, true, true]), ("points", [false, false, true]), ("documents", [false; 3])]
    {
        shop.owner.set_portal(json!({part: false})).await.ok();
        assert_eq!(shown().await, left, "without {part}");
    }
    assert_eq!(app.counting_round_trips(app.get("/me").bearer(&ana.token)).await.1, 1);
    shop.send(&quote, None).await.refused("CONFLICT");

    shop.owner.set_portal(json!({"appointments": true, "points": true, "documents": true})).await.ok();
    assert_eq!(shown().await, [true; 3]);
    shop.owner.set_portal(json!({"booking_url": "javascript:alert(1)"})).await.invalid("portal.booking_url");
}

#[tokio::test]
async fn details_are_edited_from_what_was_seen_and_stay_out_of_the_members_item() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let (path, car) = (shop.path("/details"), json!([{"label": "Vehicle", "value": "Blue Polo"}]));
    app.advance_minutes(1);

    let saved = shop.owner.put(&path, json!({"address": "1 Long St\nCape Town", "fields": car})).await.ok();

    shop.owner.put(&path, json!({"address": "Elsewhere"})).await.refused("CONFLICT");
    let admin = Console::admin(&app, ACME).await;
    admin.put(&path, from(&saved, json!({"external_id": "c-1"}))).await.refused("ROLE_FORBIDDEN");
    admin.put(&path, from(&saved, json!({"household": ["Rui"]}))).await.ok();
    let item = app.stored_for("member", &shop.ana["member_id"].text()).await.remove(0);
    assert!(
        item["last_activity_at"] == app.now().to_string() && !item.to_string().contains("Polo"),
        "{item}"
    );
    let member = me(&app, &app.sign_in(ACME, ANA).await).await["member"].take();
    assert_eq!(
        (&member["address"], &member["household"], &member["fields"]),
        (&json!("1 Long St\nCape Town"), &json!(["Rui"]), &car)
    );
}
