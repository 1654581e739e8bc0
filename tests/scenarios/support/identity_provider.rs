//! Plays Google and Microsoft on loopback, with whatever ID token a test wants. It keeps no state, so all tests share
//! one. The browser tests use an outside implementation instead.

use std::collections::HashMap;
use std::sync::LazyLock;

use aws_lc_rs::rsa::{KeyPair, KeySize};
use aws_lc_rs::signature::{KeyPair as _, RSA_PKCS1_SHA256, RsaPublicKeyComponents};
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Form, Json, Router};
use data_encoding::BASE64URL_NOPAD;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

pub const CLIENT_ID: &str = "regulars-at-the-provider";
const CLIENT_SECRET: &str = "a secret that the provider gave";
/// The key `kept` signs for this tenant only.
pub const PERSONAL_TENANT: &str = "9188040d-6c67-4c5b-b112-36a304b66dad";

static KEY: LazyLock<KeyPair> = LazyLock::new(|| KeyPair::generate(KeySize::Rsa2048).unwrap());

pub static ORIGIN: LazyLock<String> = LazyLock::new(|| {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    listener.set_nonblocking(true).unwrap();
    let router = router(&origin);
    // Each test's runtime ends with that test.
    std::thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            axum::serve(tokio::net::TcpListener::from_std(listener).unwrap(), router).await
        })
    });
    origin
});

pub fn settings() -> [(&'static str, String); 6] {
    [
        ("GOOGLE_CLIENT_ID", CLIENT_ID.to_owned()),
        ("GOOGLE_CLIENT_SECRET", CLIENT_SECRET.to_owned()),
        ("GOOGLE_ISSUER", format!("{}/google", *ORIGIN)),
        ("MICROSOFT_CLIENT_ID", CLIENT_ID.to_owned()),
        ("MICROSOFT_CLIENT_SECRET", CLIENT_SECRET.to_owned()),
        ("MICROSOFT_ISSUER", format!("{}/common/v2.0", *ORIGIN)),
    ]
}

fn router(origin: &str) -> Router {
    let discovery = |issuer: &str| {
        let document = json!({
            "issuer": format!("{origin}/{issuer}"), "authorization_endpoint": format!("{origin}/authorize"),
            "token_endpoint": format!("{origin}/token"), "jwks_uri": format!("{origin}/keys"),
        });
        get(move || async move { Json(document) })
    };
    Router::new()
        .route("/google/.well-known/openid-configuration", discovery("google"))
        .route("/impostor/.well-known/openid-configuration", discovery("google"))
        .route("/common/v2.0/.well-known/openid-configuration", discovery("{tenantid}/v2.0"))
        .route("/token", post(token))
        .route("/keys", get(keys))
}

async fn keys() -> Json<Value> {
    let RsaPublicKeyComponents::<Vec<u8>> { n, e } = KEY.public_key().into();
    let (n, e) = (BASE64URL_NOPAD.encode(&n), BASE64URL_NOPAD.encode(&e));
    let kept_to = format!("{}/{PERSONAL_TENANT}/v2.0", *ORIGIN);
    Json(json!({"keys": [
        {"kty": "RSA", "kid": "kept", "n": n, "e": e, "issuer": kept_to},
        {"kty": "RSA", "kid": "usual", "n": n, "e": e},
    ]}))
}

async fn token(Form(form): Form<HashMap<String, String>>) -> (StatusCode, Json<Value>) {
    if (form["client_id"].as_str(), form["client_secret"].as_str()) != (CLIENT_ID, CLIENT_SECRET) {
        return (StatusCode::UNAUTHORIZED, Json(json!({"error": "invalid_client"})));
    }
    let challenge = BASE64URL_NOPAD.encode(&Sha256::digest(form["code_verifier"].as_bytes()));
    match form["code"].strip_prefix(&format!("{challenge} ")) {
        Some(id_token) => (StatusCode::OK, Json(json!({"id_token": id_token}))),
        None => (StatusCode::BAD_REQUEST, Json(json!({"error": "invalid_grant"}))),
    }
}

/// A code that gets its holder these claims, signed under the key id that `claims.kid` names.
pub fn code_for(code_challenge: &str, claims: &Value) -> String {
    let part = |value: &Value| BASE64URL_NOPAD.encode(value.to_string().as_bytes());
    let signed = format!("{}.{}", part(&json!({"alg": "RS256", "kid": claims["kid"]})), part(claims));
    let mut signature = vec![0; KEY.public_modulus_len()];
    KEY.sign(&RSA_PKCS1_SHA256, &aws_lc_rs::rand::SystemRandom::new(), signed.as_bytes(), &mut signature)
        .unwrap();
    format!("{code_challenge} {signed}.{}", BASE64URL_NOPAD.encode(&signature))
}
