//! Google's token endpoint and Wallet API. A request that the discovery document rules out fails the test.

use std::collections::{BTreeMap, VecDeque};
use std::process::Command;
use std::sync::{Arc, Mutex};

use axum::Json;
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use data_encoding::BASE64URL_NOPAD;
use serde_json::{Value, json};

use super::{ISSUER, credential, discovery, run};
use crate::support::Text;

pub const ACCOUNT: &str = "wallet@cards.iam.example";

#[derive(Default)]
struct State {
    /// Classes and objects by id.
    stored: BTreeMap<String, Value>,
    calls: Vec<String>,
    refusals: VecDeque<u16>,
    tokens: usize,
}

pub struct Google {
    pub url: String,
    /// A failed assertion poisons it, and so reaches the test.
    state: Arc<Mutex<State>>,
}

impl Google {
    pub async fn start() -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let google =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = Arc::clone(&google.state);
        let router =
            axum::Router::new().fallback(move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| {
                let (status, reply) = state.lock().unwrap().answer(method.as_str(), &uri, &headers, &body);
                std::future::ready((StatusCode::from_u16(status).unwrap(), Json(reply)))
            });
        tokio::spawn(axum::serve(listener, router).into_future());
        google
    }

    /// What Google holds under the id of `earlier`.
    pub fn now(&self, earlier: &Value) -> Value {
        self.state.lock().unwrap().stored[&earlier["id"].text()].clone()
    }

    pub fn class_of(&self, object: &Value) -> Value {
        self.now(&json!({"id": object["classId"]}))
    }

    pub fn forget(&self, object: &Value) {
        self.state.lock().unwrap().stored.remove(&object["id"].text());
    }

    /// The next calls get these statuses.
    pub fn refuse(&self, statuses: &[u16]) {
        self.state.lock().unwrap().refusals.extend(statuses);
    }

    /// The calls since the last time, such as `PUT loyaltyObject 200`.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.state.lock().unwrap().calls)
    }

    pub fn tokens_given(&self) -> usize {
        self.state.lock().unwrap().tokens
    }
}

impl Drop for Google {
    fn drop(&mut self) {
        assert!(std::thread::panicking() || !self.state.is_poisoned(), "Google was sent a faulty request");
    }
}

impl State {
    fn answer(&mut self, verb: &str, uri: &Uri, headers: &HeaderMap, body: &[u8]) -> (u16, Value) {
        if uri.path() == "/token" {
            let form: BTreeMap<_, _> = url::form_urlencoded::parse(body).into_owned().collect();
            assert_eq!(form["grant_type"], "urn:ietf:params:oauth:grant-type:jwt-bearer");
            assert_eq!(
                verified(&form["assertion"])["scope"],
                "https://www.googleapis.com/auth/wallet_object.issuer"
            );
            self.tokens += 1;
            return (200, json!({"access_token": "granted", "expires_in": 3599, "token_type": "Bearer"}));
        }
        assert_eq!(headers["authorization"], "Bearer granted");
        let body = serde_json::from_slice(body).unwrap_or_default();
        discovery::assert_request(verb, uri.path(), uri.query().unwrap_or_default(), &body);
        let kind = uri.path().split('/').nth(3).unwrap();
        let status = match self.refusals.pop_front() {
            Some(status) => status,
            None if verb == "GET" => 200,
            None => self.write(verb, kind, uri.path(), body),
        };
        self.calls.push(format!("{verb} {kind} {status}"));
        (
            status,
            if status == 200 { json!({}) } else { json!({"error": {"code": status, "message": "Refused."}}) },
        )
    }

    fn write(&mut self, verb: &str, kind: &str, path: &str, body: Value) -> u16 {
        let id = body["id"].text();
        assert!(id.starts_with(&format!("{ISSUER}.")) && (verb == "POST" || path.ends_with(&id)), "{path}");
        // The document marks these as required only in its prose.
        let required: &[&str] = match kind {
            "loyaltyClass" => &["issuerName", "programName", "programLogo", "reviewStatus"],
            _ => &["classId", "state"],
        };
        assert!(required.iter().all(|name| !body[name].is_null()), "{body}");
        let lacks_class = body["classId"].as_str().is_some_and(|class| !self.stored.contains_key(class));
        match (verb, self.stored.contains_key(&id)) {
            ("POST", true) => 409,
            ("PUT", false) => 404,
            _ if lacks_class => 404,
            _ => {
                self.stored.insert(id, body);
                200
            }
        }
    }
}

/// The claims of a JWT that OpenSSL finds the service account to have signed.
pub fn verified(jwt: &str) -> Value {
    let ((signed, signature), folder) = (jwt.rsplit_once('.').unwrap(), tempfile::tempdir().unwrap());
    let decode = |part: &str| BASE64URL_NOPAD.decode(part.as_bytes()).unwrap();
    std::fs::write(folder.path().join("signed"), signed).unwrap();
    std::fs::write(folder.path().join("signature"), decode(signature)).unwrap();
    let mut openssl = Command::new("openssl");
    openssl.args(["dgst", "-sha256", "-signature", "signature", "-verify"]).arg(credential("google.pub"));
    run(openssl.arg("signed").current_dir(&folder));
    let parts: Vec<Value> =
        signed.split('.').map(|it| serde_json::from_slice(&decode(it)).unwrap()).collect();
    assert_eq!(json!([parts[0]["alg"], parts[1]["iss"]]), json!(["RS256", ACCOUNT]));
    parts[1].clone()
}
