//! Running a shop through the console's API.

mod activity;
pub mod branding;
mod budgets;
mod ceilings;
pub mod domains;
mod members;
mod merge;
mod scale;
mod search;
mod settings;
mod team;
pub mod writes;

use axum::http::Method;
use serde_json::{Value, json};

use crate::support::*;

pub const BAKERY: &str = "bakery";
pub const BAKER: &str = "zoe@bakery.example";

/// Someone signed in to a vendor's console. Paths are those under `/admin`.
pub struct Console<'a> {
    pub app: &'a TestApp,
    token: String,
}

impl<'a> Console<'a> {
    pub async fn owner(app: &'a TestApp, slug: &str) -> Self {
        Self { app, token: app.owner(slug).await }
    }

    pub async fn admin(app: &'a TestApp, slug: &str) -> Self {
        Self { app, token: app.admin_staff(slug).await }
    }

    /// The owner of [`BAKERY`], who has just signed up and kept the guide's first answer.
    pub async fn of_new_shop(app: &'a TestApp) -> Self {
        let application = json!({
            "email": BAKER, "password": "correct horse battery", "business_name": "Bakery",
            "country": "GB", "time_zone": "Europe/London",
        });
        let pending = app.receive("", app.post("/owners/signup", application)).await;
        let signed_in = app.enter_code("/owners/otp/verify", &pending, json!({})).await.ok();
        let owner = Self { app, token: signed_in["token"].text() };
        owner.edit("sign_in", json!({})).await.ok();
        owner
    }

    pub async fn impersonator(app: &'a TestApp, slug: &str) -> Self {
        Self { app, token: app.impersonate(&app.super_admin().await, slug).await }
    }

    pub fn call(&self, method: Method, path: &str) -> Call<'a> {
        self.app.api(method, &format!("/admin{path}")).bearer(&self.token)
    }

    pub fn get(&self, path: &str) -> Call<'a> {
        self.call(Method::GET, path)
    }

    pub fn delete(&self, path: &str) -> Call<'a> {
        self.call(Method::DELETE, path)
    }

    pub fn post(&self, path: &str, body: Value) -> Call<'a> {
        self.call(Method::POST, path).json(body)
    }

    pub fn put(&self, path: &str, body: Value) -> Call<'a> {
        self.call(Method::PUT, path).json(body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Call<'a> {
        self.call(Method::PATCH, path).json(body)
    }

    pub async fn vendor(&self) -> Value {
        self.get("/vendor").await.ok()
    }

    /// `body` with the vendor's current revision.
    pub async fn fresh(&self, body: Value) -> Value {
        from(&self.vendor().await, body)
    }

    /// Changes some values in one section of the vendor.
    pub async fn edit(&self, section: &str, values: Value) -> Reply {
        let path = match section {
            "counter" => "/counter-rules".to_owned(),
            "sign_in" => "/sign-in-policy".to_owned(),
            _ => format!("/{section}"),
        };
        let vendor = self.vendor().await;
        self.put(&path, from(&vendor, json!({section: with(vendor[section].clone(), values)}))).await
    }

    pub async fn upload(&self, image: &str, file: Vec<u8>) -> Reply {
        let path = format!("/branding/{image}?revision={}", self.vendor().await["revision"].text());
        self.call(Method::PUT, &path).body("image/png", file).await
    }

    /// The branch or staff member with this name.
    pub async fn named(&self, list: &str, name: &str) -> Value {
        let all = self.get(&format!("/{list}")).await.ok();
        all[list].as_array().unwrap().iter().find(|it| it["name"] == name).expect(name).clone()
    }

    pub async fn add_branch(&self, name: &str) -> Value {
        self.post("/branches", json!({"name": name})).await.ok()
    }

    pub fn set_active(&self, branch: &Value, active: bool) -> Call<'a> {
        self.put(&path_of(branch, ""), with(branch.clone(), json!({"active": active})))
    }

    /// A stamper called Zola, unless `more` says otherwise.
    pub fn hire(&self, branch: &Value, more: Value) -> Call<'a> {
        let stamper = json!({"name": "Zola", "role": "STAMPER", "branch_id": branch["branch_id"]});
        self.post("/staff", with(stamper, more))
    }

    pub async fn add_member(&self, name: &str, contact: &str) -> Value {
        self.post("/members", with(recipient(contact), json!({"name": name}))).await.ok()
    }

    pub async fn member(&self, member: &Member) -> Value {
        self.get(&format!("/members/{}", member.member_id)).await.ok()
    }

    /// The names of the members that a search finds, in order of name.
    pub async fn find(&self, typed: &str) -> Vec<String> {
        let typed: String = url::form_urlencoded::byte_serialize(typed.as_bytes()).collect();
        let mut names = texts(&self.every(&format!("/members?q={typed}"), "members").await, "name");
        names.sort();
        names
    }

    /// Follows a list's cursors to its end. `path` has a query.
    pub async fn every(&self, path: &str, list: &str) -> Value {
        let (mut all, mut cursor) = (Vec::new(), String::new());
        for _ in 0..100 {
            let page = self.get(&format!("{path}{cursor}")).await.ok();
            all.extend(page[list].as_array().unwrap().clone());
            let Some(next) = page["next_cursor"].as_str() else { return all.into() };
            cursor = format!("&cursor={next}");
        }
        panic!("{path} does not end");
    }
}

/// `body`, as an edit made from `seen`.
pub fn from(seen: &Value, body: Value) -> Value {
    with(body, json!({"revision": seen["revision"]}))
}

/// The path of a member, staff member or branch, followed by `rest`.
pub fn path_of(record: &Value, rest: &str) -> String {
    let lists = [("members", "member_id"), ("staff", "staff_id"), ("branches", "branch_id")];
    let (list, id) = lists.into_iter().find(|(_, id)| record[id].is_string()).unwrap();
    format!("/{list}/{}{rest}", record[id].text())
}

/// One field of each element of a list.
pub fn texts(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap_or("-").to_owned()).collect()
}

/// Sends two writes that have both read before either writes, and returns their outcomes in order of name.
pub async fn race(app: &TestApp, first: Call<'_>, second: Call<'_>) -> [String; 2] {
    app.proxy.line_up("TransactWriteItems", 2);
    let (first, second) = futures::join!(first.into_future(), second.into_future());
    let mut outcomes = [first, second].map(|reply| reply.outcome().to_owned());
    outcomes.sort();
    outcomes
}
