//! The other ways of being recognised at the counter, as a phone, a printer and a scanner would make them.

use data_encoding::HEXLOWER;
use hmac::{Hmac, KeyInit, Mac};
use regulars_core::Timestamp;
use serde_json::{Value, json};
use sha1::Sha1;

use super::{Call, Member, TestApp, Text};

/// Fills in an `offline_key`'s pattern by RFC 6238.
pub fn offline_code(key: &Value, at: Timestamp) -> String {
    let step = at.seconds() / key["period_seconds"].as_i64().unwrap();
    let mut code = key["pattern"].text().replace("{totp_timestamp_seconds}", &at.seconds().to_string());
    for (place, secret) in key["keys"].as_array().unwrap().iter().enumerate() {
        let mac = Hmac::<Sha1>::new_from_slice(&HEXLOWER.decode(secret.text().as_bytes()).unwrap()).unwrap();
        let mac = mac.chain_update(step.to_be_bytes()).finalize().into_bytes();
        let value = u32::from_be_bytes(mac[usize::from(mac[19] % 16)..][..4].try_into().unwrap()) << 1 >> 1;
        code = code.replace(&format!("{{totp_value_{place}}}"), &format!("{:08}", value % 100_000_000));
    }
    code
}

pub struct Paper {
    pub qr: String,
    pub code: String,
}

/// A staff device that has checked in.
#[derive(Clone)]
pub struct Scanner {
    pub token: String,
    pub shift_id: String,
}

impl TestApp {
    pub async fn offline_key(&self, member: &Member) -> Value {
        self.wallet(member).await["offline_key"].take()
    }

    /// `admin` is the owner's token or an admin's.
    pub async fn blank_card(&self, admin: &str) -> Paper {
        let card = self.post("/admin/printed-cards", json!({"count": 1})).bearer(admin).await.ok()["cards"]
            [0]
        .take();
        Paper { qr: card["qr_text"].text(), code: card["code"].text() }
    }

    /// In place of any that the member has.
    pub async fn give_card(&self, admin: &str, member_id: &str) -> Paper {
        let (card, path) = (self.blank_card(admin).await, format!("/admin/members/{member_id}"));
        let revision = self.get(&path).bearer(admin).await.ok()["revision"].take();
        let call = self.api("PUT".parse().unwrap(), &format!("{path}/printed-card"));
        call.json(json!({"revision": revision, "code": card.code})).bearer(admin).await.ok();
        card
    }

    pub async fn check_in(&self, staff: &str) -> Scanner {
        let shift_id = self.post("/staff/check-in", json!({})).bearer(staff).await.ok()["shift_id"].text();
        Scanner { token: staff.to_owned(), shift_id }
    }

    /// Under an idempotency key of its own.
    pub fn stamp_queued(&self, scanner: &Scanner, code: &str, at: Timestamp) -> Call<'_> {
        self.stamp_queued_as(scanner, (code, 1), at, &uuid::Uuid::new_v4().to_string())
    }

    pub fn stamp_queued_as(
        &self,
        scanner: &Scanner,
        (code, stamps): (&str, u32),
        at: Timestamp,
        key: &str,
    ) -> Call<'_> {
        let body = json!({"member_rotating_token": code, "stamps": stamps, "shift_id": scanner.shift_id, "scanned_at": at});
        self.post("/staff/queued-stamp", body).bearer(&scanner.token).header("idempotency-key", key)
    }
}
