//! Whose word counts, and what is given only once.

mod consent;
mod devices;
mod dormancy;
mod gifts;
mod impersonation;
mod left_out;
mod passwords;
mod rewards;
mod sync;

use axum::http::Method;
use serde_json::{Value, json};

use crate::console::{Console, from, path_of, texts};
use crate::support::*;

const PHONE: &str = "+12025550111";
const EMAIL: &str = "ana@example.com";
const DAY: u64 = 24 * 60;

async fn me(app: &TestApp, member: &Member) -> Value {
    app.get("/me").bearer(&member.token).await.ok()
}

async fn edit_profile(app: &TestApp, member: &Member, change: Value) -> Reply {
    app.patch("/me/profile", change).bearer(&member.token).await
}

fn put_by_key<'a>(app: &'a TestApp, key: &str, path: &str, body: Value) -> Call<'a> {
    app.api(Method::PUT, &format!("/integrations{path}")).json(body).bearer(key)
}

async fn set_terms(owner: &Console<'_>, terms: Value) {
    let terms = with(json!({"stamps_required": 4, "reward_title": "A lunch"}), terms);
    owner.post("/programs", owner.fresh(json!({"program": terms})).await).await.ok();
}

async fn change_own_address(app: &TestApp, member: &Member, new: &str) {
    let pending =
        app.receive("", app.post("/me/contact/request", recipient(new)).bearer(&member.token)).await;
    app.enter_code("/me/contact/verify", &pending, json!({})).bearer(&member.token).await.ok();
}

/// Makes a write to the member from their current revision. `rest` follows their path.
async fn write_member(
    owner: &Console<'_>,
    member: &Member,
    method: Method,
    rest: &str,
    body: Value,
) -> Reply {
    let seen = owner.member(member).await;
    owner.call(method, &path_of(&seen, rest)).json(from(&seen, body)).await
}
