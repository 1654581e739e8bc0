//! The authorization endpoint: checking what an app asks for, before the member sees anything.

use serde::Deserialize;
use url::form_urlencoded::Serializer;
use utoipa::{IntoParams, ToSchema};

use super::apps::Client;
use super::claims::{Hint, SCOPES, lists};
use super::discovery;
use super::handover::{Handover, Prompt};
use super::redirect::with_query;
use crate::access::scope::MemberCredential;
use crate::base::ids::HandoverId;
use crate::model::vendor::Vendor;
use crate::{Ctx, Result};

const LONGEST_STATE: usize = 2000;
const LONGEST_NONCE: usize = 500;
/// Of what is only passed on to the page.
const LONGEST_HINT: usize = 500;

/// Other parameters, such as `display` and `acr_values`, are ignored.
#[derive(Deserialize, ToSchema, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct AuthorizationRequest {
    client_id: Option<String>,
    /// Exactly one of the app's registered addresses.
    redirect_uri: Option<String>,
    /// `code`.
    response_type: Option<String>,
    /// `query`, if given.
    response_mode: Option<String>,
    /// `openid`, and any of `profile`, `email` and `phone`.
    scope: Option<String>,
    state: Option<String>,
    nonce: Option<String>,
    /// Required of a public app.
    code_challenge: Option<String>,
    /// `S256`.
    code_challenge_method: Option<String>,
    /// `none`, `login`, `consent` or `select_account`.
    prompt: Option<String>,
    /// The most seconds since the member signed in.
    max_age: Option<String>,
    /// An email address or a phone number to fill in.
    login_hint: Option<String>,
    ui_locales: Option<String>,
    /// An earlier ID token of the member who is expected.
    id_token_hint: Option<String>,
    /// Not supported.
    request: Option<String>,
    /// Not supported.
    request_uri: Option<String>,
}

/// What a browser brought, apart from the parameters.
pub struct Arrival {
    pub session: Option<MemberCredential>,
    /// It may have a session although it sent no cookie, as after a POST from another site.
    pub may_hide_cookie: bool,
    /// Our pages refuse to be shown in a frame.
    pub in_frame: bool,
}

/// Where to send the browser.
pub struct Onward {
    pub address: String,
    /// For a developer who reads the reply itself.
    pub problem: Option<&'static str>,
}

impl Onward {
    pub(super) fn to(address: String) -> Self {
        Self { address, problem: None }
    }
}

/// A request that cannot be answered at the app, since nothing shows that the address is the app's.
#[derive(Clone, Copy)]
pub enum Mistake {
    RepeatedParameter,
    UnknownApp,
    UnknownAddress,
}

impl Mistake {
    /// Our own page, which says what to mend.
    pub fn explained(self, ctx: &Ctx, vendor: &Vendor, address: Option<&str>) -> Result<Onward> {
        let (name, problem) = match self {
            Self::RepeatedParameter => ("repeated", "A parameter was sent twice."),
            Self::UnknownApp => ("client_id", "The client_id is not that of an app of this business."),
            Self::UnknownAddress => {
                ("redirect_uri", "The redirect_uri is not exactly one that the app registered.")
            }
        };
        let query = [("problem", Some(name)), ("address", address.filter(|it| it.len() <= LONGEST_HINT))];
        Ok(Onward {
            address: with_query(&discovery::page(ctx, vendor, "connect")?, &query)?,
            problem: Some(problem),
        })
    }
}

pub async fn authorize(
    ctx: &Ctx,
    vendor: &Vendor,
    request: &AuthorizationRequest,
    arrival: Arrival,
) -> Result<Onward> {
    let Some(app) = Client::named(ctx, vendor.vendor_id, request.client_id.as_deref()).await? else {
        return Mistake::UnknownApp.explained(ctx, vendor, None);
    };
    let Some(redirect_uri) = request.redirect_uri.as_ref().filter(|it| app.redirect_uris.contains(it)) else {
        return Mistake::UnknownAddress.explained(ctx, vendor, request.redirect_uri.as_deref());
    };
    let hint = Hint::read(ctx, vendor.vendor_id, request.id_token_hint.as_deref()).await?;
    let asked = request.scope.as_deref().unwrap_or_default();
    let handover = Handover {
        client_id: app.client_id,
        issuer: discovery::issuer(ctx, vendor)?,
        redirect_uri: redirect_uri.clone(),
        scope: SCOPES.into_iter().filter(|scope| lists(asked, scope)).collect::<Vec<_>>().join(" "),
        state: request.state.clone().filter(|state| state.len() <= LONGEST_STATE),
        nonce: request.nonce.clone(),
        code_challenge: request.code_challenge.clone(),
        prompt: request.prompt(),
        max_age: request.max_age.as_ref().and_then(|seconds| seconds.parse().ok()),
        expected_member: hint.map(|hint| hint.sub),
        created_at: ctx.now,
    };
    if let Some((code, why)) = request.fault(&app, &handover) {
        return handover.refuse(code, why).map(Onward::to);
    }
    let is_silent = handover.prompt == Prompt::Silent;
    if is_silent && vendor.require_open().is_err() {
        return handover.refuse("temporarily_unavailable", "This business is suspended.").map(Onward::to);
    }
    // A strict cookie does not come with a visit from another site, but our page's own requests carry it.
    let page_may_know =
        arrival.session.is_none() && (arrival.may_hide_cookie || vendor.sign_in.strict_same_site);
    if is_silent && (arrival.in_frame || !page_may_know) {
        return handover.answer_silently(ctx, vendor, &app, arrival.session.as_ref()).await.map(Onward::to);
    }

    let id = HandoverId::random();
    let mut tx = ctx.db().transaction();
    tx.create(&Handover::key(vendor.vendor_id, id), &handover);
    tx.commit().await?;
    let page = discovery::page(ctx, vendor, "connect")?;
    Ok(Onward::to(format!("{page}?request={id}#{}", request.for_the_page())))
}

impl AuthorizationRequest {
    fn prompt(&self) -> Prompt {
        let asks = |word| self.prompt.as_deref().is_some_and(|prompt| lists(prompt, word));
        match (asks("none"), asks("login")) {
            (true, _) => Prompt::Silent,
            (_, true) => Prompt::SignInAgain,
            _ => Prompt::Usual,
        }
    }

    /// The OAuth error to send back, if there is one.
    fn fault(&self, app: &Client, read: &Handover) -> Option<(&'static str, &'static str)> {
        const INVALID: &str = "invalid_request";
        let is_digest = |text: &str| {
            text.len() == 43 && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        };
        let (challenge, method) = (self.code_challenge.as_deref(), self.code_challenge_method.as_deref());
        let faults = [
            (self.request.is_some(), "request_not_supported", "Send the parameters in the query."),
            (self.request_uri.is_some(), "request_uri_not_supported", "Send the parameters in the query."),
            (self.response_type.is_none(), INVALID, "Send response_type=code."),
            (
                self.response_type.as_deref() != Some("code"),
                "unsupported_response_type",
                "Use response_type=code.",
            ),
            (
                self.response_mode.as_deref().is_some_and(|it| it != "query"),
                INVALID,
                "Use response_mode=query.",
            ),
            (!lists(&read.scope, "openid"), "invalid_scope", "The scope must include openid."),
            (self.state != read.state, INVALID, "The state is longer than 2000 characters."),
            (
                self.nonce.as_ref().is_some_and(|nonce| nonce.len() > LONGEST_NONCE),
                INVALID,
                "The nonce is longer than 500 characters.",
            ),
            (
                challenge.is_none() && (app.is_public() || method.is_some()),
                INVALID,
                "Send a code_challenge. An app without a secret must use PKCE.",
            ),
            (challenge.is_some() && method != Some("S256"), INVALID, "Use code_challenge_method=S256."),
            (
                challenge.is_some_and(|challenge| !is_digest(challenge)),
                INVALID,
                "The code_challenge must be a SHA-256 digest in base64url, without padding.",
            ),
            (
                read.prompt == Prompt::Silent && self.prompt.as_deref().map(str::trim) != Some("none"),
                INVALID,
                "prompt=none cannot be combined with another value.",
            ),
            (
                self.max_age.is_some() && read.max_age.is_none(),
                INVALID,
                "max_age must be a number of seconds.",
            ),
            (
                self.id_token_hint.is_some() && read.expected_member.is_none(),
                INVALID,
                "The id_token_hint is not an ID token of this issuer.",
            ),
        ];
        faults.into_iter().find(|(applies, ..)| *applies).map(|(_, code, why)| (code, why))
    }

    /// A fragment, because a `login_hint` is a contact detail, which must be neither stored nor logged.
    /// `begun` tells the page that this is the browser that the app is waiting in.
    fn for_the_page(&self) -> String {
        let mut fragment = Serializer::new(String::new());
        fragment.append_key_only("begun");
        for (name, value) in [("login_hint", &self.login_hint), ("ui_locales", &self.ui_locales)] {
            if let Some(value) = value.as_ref().filter(|value| value.len() <= LONGEST_HINT) {
                fragment.append_pair(name, value);
            }
        }
        fragment.finish()
    }
}
