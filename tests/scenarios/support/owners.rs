//! Ready-made owners.

use data_encoding::BASE64URL_NOPAD;
use hmac::{Hmac, KeyInit, Mac};
use regulars_core::db::Table;
use regulars_core::secrets::Secret;
use serde_json::{Value, json};

use super::{TestApp, Text, test_secret, with};

impl TestApp {
    /// An owner's token for a demo vendor, made by rewriting an admin's session.
    pub async fn owner(&self, slug: &str) -> String {
        let staff_token = self.admin_staff(slug).await;
        let [header, claims, _] = staff_token.split('.').collect::<Vec<_>>()[..] else { panic!("not a JWT") };
        let claims: Value =
            serde_json::from_slice(&BASE64URL_NOPAD.decode(claims.as_bytes()).unwrap()).unwrap();
        let (vendor, id) = (claims["vendor_id"].text(), claims["sub"].text());

        let owner = json!({
            "pk": format!("V#{vendor}"), "sk": format!("OWNER#{id}"), "kind": "owner", "format": 1, "rev": "a",
            "vendor_id": vendor, "owner_id": id, "email": "owner@example.com", "session_epoch": 0, "created_at": self.now(),
        });
        self.put(Table::Data, &owner).await;
        let mut session =
            self.stored("session").await.into_iter().find(|it| it["session_id"] == claims["sid"]).unwrap();
        session["pk"] = format!("V#{vendor}#OWNER#{id}").into();
        session["holder"]["role"] = "owner".into();
        self.put(Table::Sessions, &session).await;

        let signed = format!(
            "{header}.{}",
            BASE64URL_NOPAD.encode(with(claims, json!({"aud": "owner"})).to_string().as_bytes())
        );
        let mac = Hmac::<sha2::Sha256>::new_from_slice(test_secret(Secret::Jwt).as_bytes())
            .unwrap()
            .chain_update(&signed);
        format!("{signed}.{}", BASE64URL_NOPAD.encode(&mac.finalize().into_bytes()))
    }
}
