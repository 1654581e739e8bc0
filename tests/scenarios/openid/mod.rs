//! Each vendor as an OpenID provider.

pub mod apps;
mod authorize;
mod ending;
mod keys;
mod tokens;

use std::collections::HashMap;

use axum::http::Method;
use jsonwebtoken::jwk::JwkSet;
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde_json::{Value, json};
use url::{Url, form_urlencoded};

use crate::console::Console;
use crate::support::*;

/// They take no session of ours, or do not need one. Each is tried with wrong proofs here.
pub const PUBLIC: &[&str] = &[
    "openid_configuration",
    "openid_keys",
    "openid_authorize",
    "openid_authorize_by_post",
    "openid_handover",
    "openid_token",
    "openid_user_info",
    "openid_user_info_by_post",
    "openid_revoke",
    "openid_sign_out",
    "openid_sign_out_by_post",
    "openid_way_back",
];

pub const ANA: &str = "ana@example.com";
const CALLBACK: &str = "https://app.example.com/callback";
const GOODBYE: &str = "https://app.example.com/goodbye";
const FORM: &str = "application/x-www-form-urlencoded";
/// The pair in RFC 7636's appendix.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

/// A query or a form. `null` leaves a parameter out.
fn encoded(parameters: &Value) -> String {
    let given = parameters.as_object().unwrap().iter().filter_map(|(name, it)| Some((name, it.as_str()?)));
    form_urlencoded::Serializer::new(String::new()).extend_pairs(given).finish()
}

fn query_of(address: &str) -> HashMap<String, String> {
    Url::parse(address).unwrap().query_pairs().into_owned().collect()
}

#[track_caller]
fn location(reply: &Reply) -> String {
    assert_eq!(reply.status, 303, "{}", reply.json);
    reply.header("location").unwrap().to_owned()
}

#[track_caller]
fn assert_refused(reply: &Reply, error: &str) {
    let status = if ["invalid_client", "invalid_token"].contains(&error) { 401 } else { 400 };
    assert_eq!((reply.status.as_u16(), &reply.json["error"]), (status, &json!(error)), "{}", reply.json);
    assert_eq!(reply.header("www-authenticate").is_some(), status == 401);
    assert!(!reply.json["error_description"].text().is_empty());
}

pub async fn key_set(app: &TestApp, slug: &str) -> JwkSet {
    serde_json::from_value(app.call(Method::GET, &format!("/v/{slug}/.well-known/jwks.json")).await.ok())
        .unwrap()
}

fn key_id(token: &Value) -> String {
    jsonwebtoken::decode_header(token.text()).unwrap().kid.unwrap()
}

/// The claims, if one of `keys` signed the token.
pub fn verified(token: &Value, keys: &JwkSet) -> Option<Value> {
    let key = DecodingKey::from_jwk(keys.find(&key_id(token))?).unwrap();
    let mut validation = Validation::new(Algorithm::RS256);
    (validation.validate_exp, validation.validate_aud) = (false, false);
    jsonwebtoken::decode(token.text(), &key, &validation).ok().map(|token| token.claims)
}

/// An app that a vendor has registered.
#[derive(Clone)]
pub struct Site<'a> {
    pub app: &'a TestApp,
    slug: &'static str,
    id: String,
    secret: Option<String>,
}

impl<'a> Site<'a> {
    pub async fn at(app: &'a TestApp, slug: &'static str) -> Self {
        Self::register(&Console::owner(app, slug).await, slug, json!({})).await
    }

    async fn register(owner: &Console<'a>, slug: &'static str, more: Value) -> Self {
        let new =
            json!({"name": "Bookings", "redirect_uris": [CALLBACK], "post_logout_redirect_uris": [GOODBYE]});
        let made = owner.post("/apps", with(new, more)).await.ok();
        Self {
            app: owner.app,
            slug,
            id: made["client_id"].text(),
            secret: made["secret"].as_str().map(Into::into),
        }
    }

    /// The same app, calling another process.
    pub fn through<'b>(&self, app: &'b TestApp) -> Site<'b> {
        Site { app, slug: self.slug, id: self.id.clone(), secret: self.secret.clone() }
    }

    fn path(&self, endpoint: &str) -> String {
        format!("/vendors/{}/openid/{endpoint}", self.slug)
    }

    fn request(&self, changes: Value) -> String {
        let usual = json!({
            "client_id": self.id, "redirect_uri": CALLBACK, "response_type": "code",
            "scope": "openid profile email phone", "state": "a b&c=d", "nonce": "n-1",
            "code_challenge": CHALLENGE, "code_challenge_method": "S256",
        });
        encoded(&with(usual, changes))
    }

    fn authorize(&self, changes: Value) -> Call<'a> {
        self.app.get(&format!("{}?{}", self.path("authorize"), self.request(changes)))
    }

    /// The id of a request that waits on our page.
    async fn begin(&self, changes: Value) -> String {
        let page = location(&self.authorize(changes).await);
        assert!(page.starts_with(&format!("{PUBLIC_URL}/v/{}/connect?request=", self.slug)), "{page}");
        query_of(&page)["request"].clone()
    }

    fn handover(&self, request: &str, action: &str) -> Call<'a> {
        self.app.post(&self.path("handover"), json!({"request_id": request, "action": action}))
    }

    /// What the page is told to do.
    async fn next(&self, request: &str, action: &str, member: &Member) -> Value {
        self.handover(request, action).bearer(&member.token).await.ok()["next"].take()
    }

    async fn code(&self, member: &Member, changes: Value) -> String {
        let next = self.next(&self.begin(changes).await, "confirm", member).await;
        query_of(&next["address"].text())["code"].clone()
    }

    /// With the app's credentials in the form.
    fn post(&self, endpoint: &str, form: Value) -> Call<'a> {
        let form = with(json!({"client_id": self.id, "client_secret": self.secret}), form);
        self.app.api(Method::POST, &self.path(endpoint)).body(FORM, encoded(&form))
    }

    fn redeem(&self, code: &str, changes: Value) -> Call<'a> {
        let usual = json!({
            "grant_type": "authorization_code", "code": code, "redirect_uri": CALLBACK, "code_verifier": VERIFIER,
        });
        self.post("token", with(usual, changes))
    }

    pub async fn tokens(&self, member: &Member) -> Value {
        self.redeem(&self.code(member, json!({})).await, json!({})).await.ok()
    }

    pub fn refresh(&self, tokens: &Value) -> Call<'a> {
        self.post("token", json!({"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"]}))
    }

    pub fn user_info(&self, tokens: &Value) -> Call<'a> {
        self.app.get(&self.path("userinfo")).bearer(&tokens["access_token"].text())
    }

    async fn assert_ended(&self, tokens: &Value) {
        assert_refused(&self.refresh(tokens).await, "invalid_grant");
        assert_refused(&self.user_info(tokens).await, "invalid_token");
    }
}
