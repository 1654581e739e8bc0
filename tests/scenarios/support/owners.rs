//! Ready-made owners and platform admins.

use regulars::demo::{PASSWORD, SUPER_ADMIN};
use serde_json::{Value, json};

use super::{Call, Pending, PlatformAdmin, TestApp, Text};

impl TestApp {
    pub fn owner_login(&self, email: &str, password: &str) -> Call<'_> {
        self.post("/owners/password/login", json!({"email": email, "password": password}))
    }

    /// An owner's token for a demo vendor.
    pub async fn owner(&self, slug: &str) -> String {
        self.owner_login(&format!("owner@{slug}.example"), PASSWORD).await.ok()["token"].text()
    }

    pub fn platform_login(&self, email: &str, password: &str) -> Call<'_> {
        self.post("/platform/login", json!({"email": email, "password": password}))
    }

    /// Sends an owner's or an admin's code to `path`, with the fields of `more`.
    pub fn enter_code(&self, path: &str, pending: &Pending, more: Value) -> Call<'_> {
        self.post(path, super::with(json!({"otp_id": pending.otp_id, "otp_code": pending.code}), more))
    }

    pub async fn sign_in_admin(&self, email: &str, password: &str) -> PlatformAdmin {
        let pending = self.receive("", self.platform_login(email, password)).await;
        let reply = self.enter_code("/platform/login/verify", &pending, json!({})).await.ok();
        PlatformAdmin {
            token: reply["token"].text(),
            admin_id: reply["admin"]["admin_id"].text(),
            email: email.to_owned(),
        }
    }

    /// The demo's SUPER_ADMIN.
    pub async fn super_admin(&self) -> PlatformAdmin {
        self.sign_in_admin(SUPER_ADMIN, PASSWORD).await
    }

    /// A new admin in `role`, with the demo's password.
    pub async fn platform_admin(&self, role: &str) -> PlatformAdmin {
        let email = format!("{}@regulars.example", uuid::Uuid::new_v4());
        let admin = json!({"email": email, "name": "Robin", "role": role, "password": PASSWORD});
        self.post("/platform/admins", admin).bearer(&self.super_admin().await.token).await.ok();
        self.sign_in_admin(&email, PASSWORD).await
    }

    /// The vendor's path in the platform's API.
    pub async fn platform_path(&self, slug: &str) -> String {
        let vendor = self.stored("vendor").await.into_iter().find(|vendor| vendor["slug"] == slug);
        format!("/platform/vendors/{}", vendor.expect("the vendor")["vendor_id"].text())
    }

    /// Has `admin` change some of the vendor's ceilings, and returns the vendor as the platform then sees it.
    pub async fn set_ceilings(&self, admin: &PlatformAdmin, slug: &str, changes: Value) -> Value {
        let path = self.platform_path(slug).await;
        let mut seen = self.get(&path).bearer(&admin.token).await.ok();
        let body =
            json!({"revision": seen["revision"], "ceilings": super::with(seen["ceilings"].take(), changes)});
        self.patch(&path, body).bearer(&admin.token).await.ok()
    }

    /// A token for the vendor's console.
    pub async fn impersonate(&self, admin: &PlatformAdmin, slug: &str) -> String {
        let path = format!("{}/impersonate", self.platform_path(slug).await);
        self.post(&path, json!({"reason": "Helping with a card"})).bearer(&admin.token).await.ok()["token"]
            .text()
    }
}
