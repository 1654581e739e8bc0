//! A developer's own app: links that come back to it, its server, its email, its webhooks and its reference.

mod email;
mod events;
mod examples;
mod links;
mod server;

use serde_json::{Value, json};

use crate::console::{BAKERY, Console};
use crate::support::*;

const ANA: &str = "ana@example.com";
const SITE: &str = "https://app.example.com";
const PAGE: &str = "https://app.example.com/signed-in";

impl Console<'_> {
    /// Saves the parts given, and empties the others.
    pub async fn word_email(&self, language: &str, parts: Value) -> Reply {
        let revision = self.get("/sign-in-email").await.ok()["revision"].take();
        self.put("/sign-in-email", json!({"revision": revision, "wording": wording(language, parts)})).await
    }
}

fn wording(language: &str, parts: Value) -> Value {
    with(json!({"language": language, "subject": "", "greeting": "", "footer": ""}), parts)
}

/// The owner of a shop that has just signed up, and has changed nothing but to allow [`SITE`].
async fn shop_with_a_site(app: &TestApp) -> Console<'_> {
    let owner = Console::of_new_shop(app).await;
    owner.edit("sign_in", json!({"allowed_origins": [SITE]})).await.ok();
    owner
}

fn check<'a>(app: &'a TestApp, slug: &str, member: &Member) -> Call<'a> {
    app.get(&format!("/vendors/{slug}/members/session")).bearer(&member.token)
}

fn open_link<'a>(app: &'a TestApp, slug: &str, token: &str) -> Call<'a> {
    app.post(&format!("/vendors/{slug}/members/link/verify"), json!({"link_token": token}))
}

fn ask_with_key<'a>(app: &'a TestApp, key: &str, more: Value) -> Call<'a> {
    let body = with(json!({"email": ANA, "customer_ip": "203.0.113.7"}), more);
    app.post("/integrations/otp/request", body).bearer(key)
}
