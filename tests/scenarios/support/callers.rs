//! Ready-made members and staff of the demo's vendors.

use serde_json::{Value, json};

use super::{Call, TestApp, Text};

/// Ten stamps; phones from every country, and email.
pub const ACME: &str = "acme-carwash";
/// Three stamps; US phones, and email.
pub const CAFE: &str = "corner-cafe";
/// Invite-only, by SMS; no card.
pub const STUDIO: &str = "north-studio";
/// Email and passwords; no card.
pub const ATLAS: &str = "atlas-app";

/// A member of [`ACME`] with nine stamps.
pub const ALMOST_THERE: &str = "+27821110009";
/// The invited member of [`STUDIO`].
pub const CLIENT: &str = "+447400123456";

/// `{"email": ...}` or `{"phone_e164": ...}`.
pub fn recipient(contact: &str) -> Value {
    json!({ if contact.contains('@') { "email" } else { "phone_e164" }: contact })
}

/// `body` with the fields of `more` added.
pub fn with(mut body: Value, more: Value) -> Value {
    body.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    body
}

/// A code that has been asked for and has arrived.
pub struct Pending {
    pub slug: String,
    pub otp_id: String,
    pub code: String,
    pub reply: Value,
}

impl Pending {
    pub fn wrong_code(&self) -> String {
        format!("{:06}", (self.code.parse::<u32>().unwrap() + 1) % 1_000_000)
    }
}

pub struct Member {
    pub token: String,
    pub member_id: String,
    pub device_token: String,
}

impl From<Value> for Member {
    fn from(signed_in: Value) -> Self {
        let (token, device_token) = (signed_in["member_token"].text(), signed_in["device_token"].text());
        Self { token, member_id: signed_in["member"]["member_id"].text(), device_token }
    }
}

pub struct PlatformAdmin {
    pub token: String,
    pub admin_id: String,
    pub email: String,
}

impl TestApp {
    pub fn request_code(&self, slug: &str, body: Value) -> Call<'_> {
        self.post(&format!("/vendors/{slug}/members/otp/request"), body)
    }

    /// Makes a call that sends a code, and reads the code from the newest message.
    pub async fn receive(&self, slug: &str, call: Call<'_>) -> Pending {
        let before = self.outbox.all().len();
        let reply = call.await.ok();
        if self.outbox.all().len() == before {
            self.run_jobs().await;
        }
        assert!(self.outbox.all().len() > before, "no message was sent");
        Pending {
            slug: slug.to_owned(),
            otp_id: reply["otp_id"].text(),
            code: self.outbox.latest_code(),
            reply,
        }
    }

    pub async fn pending(&self, slug: &str, body: Value) -> Pending {
        self.receive(slug, self.request_code(slug, body)).await
    }

    pub fn verify_with(&self, pending: &Pending, more: Value) -> Call<'_> {
        let body = with(json!({"otp_id": pending.otp_id, "otp_code": pending.code}), more);
        self.post(&format!("/vendors/{}/members/otp/verify", pending.slug), body)
    }

    pub fn verify(&self, pending: &Pending) -> Call<'_> {
        self.verify_with(pending, json!({}))
    }

    pub fn guess_wrong(&self, pending: &Pending) -> Call<'_> {
        self.verify_with(pending, json!({"otp_code": pending.wrong_code()}))
    }

    pub fn resend(&self, pending: &Pending, channel: Option<&str>) -> Call<'_> {
        let body = json!({"otp_id": pending.otp_id, "channel": channel});
        self.post(&format!("/vendors/{}/members/otp/resend", pending.slug), body)
    }

    pub async fn sign_in(&self, slug: &str, contact: &str) -> Member {
        self.verify(&self.pending(slug, recipient(contact)).await).await.ok().into()
    }

    pub fn pin_login(&self, slug: &str, pin: &str) -> Call<'_> {
        self.post(&format!("/vendors/{slug}/staff/login"), json!({"pin": pin}))
    }

    /// A staff token of role `STAMPER`.
    pub async fn stamper(&self, slug: &str) -> String {
        self.pin_login(slug, if slug == ACME { "482915" } else { "591837" }).await.ok()["staff_token"].text()
    }

    /// A staff token of role `ADMIN`.
    pub async fn admin_staff(&self, slug: &str) -> String {
        let pin = match slug {
            ACME => "739164",
            CAFE => "264908",
            STUDIO => "815273",
            _ => "903648",
        };
        self.pin_login(slug, pin).await.ok()["staff_token"].text()
    }

    pub async fn wallet(&self, member: &Member) -> Value {
        self.get("/me/card").bearer(&member.token).await.ok()
    }

    /// What the member's QR code holds now.
    pub async fn qr(&self, member: &Member) -> String {
        self.wallet(member).await["rotating_token"]["qr_text"].text()
    }

    pub fn stamp(&self, staff: &str, token: &str) -> Call<'_> {
        self.post("/staff/stamp", json!({"member_rotating_token": token})).bearer(staff)
    }

    pub fn stamp_several(&self, staff: &str, token: &str, stamps: u32) -> Call<'_> {
        self.post("/staff/stamp", json!({"member_rotating_token": token, "stamps": stamps})).bearer(staff)
    }

    pub fn look_up(&self, staff: &str, contact: &str) -> Call<'_> {
        self.post("/staff/look-up", json!({"contact": contact})).bearer(staff)
    }

    pub fn redeem(&self, staff: &str, token: &str) -> Call<'_> {
        self.post("/staff/redeem", json!({"member_rotating_token": token})).bearer(staff)
    }

    /// Scans a fresh code and stamps.
    pub async fn visit(&self, staff: &str, member: &Member) -> super::Reply {
        self.stamp(staff, &self.qr(member).await).await
    }
}
