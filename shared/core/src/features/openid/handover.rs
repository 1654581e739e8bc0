//! An app's request while the member signs in on our pages, and the step that hands them back with a code.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::apps::Client;
use super::grant::{CODE_LIFETIME, Grant};
use super::redirect::{site_of, with_query};
use crate::access::scope::{MemberCredential, MemberScope};
use crate::access::vendor::VendorScope;
use crate::base::ids::{ClientId, GrantId, HandoverId, MemberId, VendorId};
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Transaction, retrying};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

/// Time enough for a slow message and a second try.
const LIFETIME: Duration = Duration::from_hours(1);
const GONE: Error = Error::NotFound("sign-in request");

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Prompt {
    Usual,
    /// `prompt=none`.
    Silent,
    /// `prompt=login`.
    SignInAgain,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Handover {
    pub client_id: ClientId,
    pub issuer: String,
    pub redirect_uri: String,
    pub scope: String,
    pub state: Option<String>,
    pub nonce: Option<String>,
    pub code_challenge: Option<String>,
    pub prompt: Prompt,
    pub max_age: Option<u64>,
    pub expected_member: Option<MemberId>,
    pub created_at: Timestamp,
}

impl Item for Handover {
    const KIND: &'static str = "openid_handover";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.created_at + LIFETIME)
    }
}

/// How the browser's session stands to what the app asks.
enum Standing {
    SignedOut,
    /// It is too old, or another member's.
    Unfit,
    /// The member has just signed in, as someone else than the app expects. Asking again could go on for ever.
    Unexpected,
    CardOnly,
    Fit(Box<MemberScope>),
}

impl Handover {
    pub fn key(vendor: VendorId, id: HandoverId) -> Key<Self> {
        Key::new(Table::Otps, format!("{}#HANDOVER#{id}", vendor_partition(vendor)), "HANDOVER")
    }

    async fn standing(
        &self,
        ctx: &Ctx,
        vendor: &Vendor,
        session: Option<&MemberCredential>,
    ) -> Result<Standing> {
        let Some(session) = session.filter(|session| session.vendor_id == vendor.vendor_id) else {
            return Ok(Standing::SignedOut);
        };
        let scope = match session.authorize_for_card(ctx).await {
            Err(Error::Unauthenticated(_)) => return Ok(Standing::SignedOut),
            outcome => outcome?,
        };
        let age = scope.session.signed_in_at.seconds_until(ctx.now);
        let is_too_old = self.prompt == Prompt::SignInAgain || self.max_age.is_some_and(|most| age > most);
        let is_another = self.expected_member.is_some_and(|expected| expected != scope.member.member_id);
        let is_new = self.was_answered_by(&scope);
        Ok(if is_another && is_new {
            Standing::Unexpected
        } else if is_another || (is_too_old && !is_new) {
            Standing::Unfit
        } else if scope.is_card_only() {
            Standing::CardOnly
        } else {
            Standing::Fit(Box::new(scope))
        })
    }

    /// Whether the member signed in after the app asked, and so on a page that named the app.
    fn was_answered_by(&self, scope: &MemberScope) -> bool {
        self.created_at < scope.session.signed_in_at
    }

    /// The app's address with an error.
    pub fn refuse(&self, code: &str, why: &str) -> Result<String> {
        self.reply(&[("error", Some(code)), ("error_description", Some(why))])
    }

    fn reply(&self, outcome: &[(&str, Option<&str>)]) -> Result<String> {
        let always = [("state", self.state.as_deref()), ("iss", Some(self.issuer.as_str()))];
        with_query(&self.redirect_uri, &[outcome, always.as_slice()].concat())
    }

    /// The app's address with a code, which works once `tx` is committed.
    fn grant(&self, ctx: &Ctx, tx: &mut Transaction, scope: &MemberScope) -> Result<String> {
        let grant = Grant {
            grant_id: GrantId::random(),
            client_id: self.client_id,
            member_id: scope.member.member_id,
            session_id: scope.session.session_id,
            scope: self.scope.clone(),
            redirect_uri: self.redirect_uri.clone(),
            code_challenge: self.code_challenge.clone(),
            nonce: self.nonce.clone(),
            generation: 0,
            replaced_at: Vec::new(),
            created_at: ctx.now,
            expires_at: ctx.now + CODE_LIFETIME,
        };
        tx.create(&Grant::key(scope.vendor.vendor_id, grant.member_id, grant.grant_id), &grant);
        self.reply(&[("code", Some(grant.token(ctx, scope.vendor.vendor_id)?.as_str()))])
    }

    fn silent_reply(
        &self,
        ctx: &Ctx,
        tx: &mut Transaction,
        app: &Client,
        standing: &Standing,
    ) -> Result<String> {
        match standing {
            // Any program on the device can claim a phone app's scheme, and there is no secret to tell them apart.
            Standing::Fit(_) if app.is_public() && site_of(&self.redirect_uri).is_none() => {
                self.refuse("interaction_required", "The member must confirm a sign-in to a phone app.")
            }
            Standing::Fit(scope) => self.grant(ctx, tx, scope),
            Standing::CardOnly => self.refuse("interaction_required", "The phone number must be confirmed."),
            Standing::Unexpected => {
                self.refuse("login_required", "Another member than the expected one signed in.")
            }
            Standing::SignedOut | Standing::Unfit => {
                self.refuse("login_required", "The member must sign in.")
            }
        }
    }

    /// For `prompt=none`, when no page is needed.
    pub async fn answer_silently(
        &self,
        ctx: &Ctx,
        vendor: &Vendor,
        app: &Client,
        session: Option<&MemberCredential>,
    ) -> Result<String> {
        let (standing, mut tx) = (self.standing(ctx, vendor, session).await?, ctx.db().transaction());
        let address = self.silent_reply(ctx, &mut tx, app, &standing)?;
        tx.commit().await.map(|_| address)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum HandoverAction {
    /// Only name the app. For a browser that the app is not waiting in.
    Look,
    /// Go as far as is possible without asking the member.
    Proceed,
    /// The member agrees to go on as who they are signed in as.
    Confirm,
    Cancel,
}

#[derive(Deserialize, ToSchema)]
pub struct HandoverRequest {
    pub request_id: HandoverId,
    pub action: HandoverAction,
}

#[derive(Serialize, ToSchema)]
#[serde(tag = "step", rename_all = "snake_case")]
pub enum HandoverStep {
    /// The answer to `look`.
    Wait,
    SignIn,
    /// The session that the browser has will not do.
    SignInAgain,
    /// The session opens only the card.
    SecondProof,
    Confirm {
        /// The member's email address or phone number.
        account: String,
    },
    Return {
        address: String,
    },
}

#[derive(Serialize, ToSchema)]
pub struct HandoverProgress {
    pub app_name: String,
    /// The origin of a web app.
    #[schema(required)]
    pub app_site: Option<String>,
    pub next: HandoverStep,
}

pub async fn advance(
    ctx: &Ctx,
    vendor: &VendorScope,
    request: &HandoverRequest,
    session: Option<&MemberCredential>,
) -> Result<HandoverProgress> {
    retrying(|| async {
        let handover = ctx.db().get(&Handover::key(vendor.vendor_id, request.request_id)).await?;
        let handover = handover.filter(|it| ctx.now < it.created_at + LIFETIME).ok_or(GONE)?;
        let app = Client::get(ctx, vendor.vendor_id, handover.client_id).await?;
        let app = app.filter(|app| app.redirect_uris.contains(&handover.redirect_uri)).ok_or(GONE)?;

        let (standing, mut tx) = (handover.standing(ctx, vendor, session).await?, ctx.db().transaction());
        let back = |address| HandoverStep::Return { address };
        let next = match (request.action, &standing) {
            (HandoverAction::Look, _) => HandoverStep::Wait,
            (HandoverAction::Cancel, _) => back(handover.refuse("access_denied", "The member cancelled.")?),
            _ if handover.prompt == Prompt::Silent => {
                back(handover.silent_reply(ctx, &mut tx, &app, &standing)?)
            }
            (_, Standing::Unexpected) => back(handover.silent_reply(ctx, &mut tx, &app, &standing)?),
            (_, Standing::SignedOut) => HandoverStep::SignIn,
            (_, Standing::Unfit) => HandoverStep::SignInAgain,
            (_, Standing::CardOnly) => HandoverStep::SecondProof,
            (HandoverAction::Proceed, Standing::Fit(scope)) if !handover.was_answered_by(scope) => {
                let contact = scope.member.contacts().last();
                HandoverStep::Confirm {
                    account: contact.map(|it| it.as_str().to_owned()).unwrap_or_default(),
                }
            }
            (_, Standing::Fit(scope)) => back(handover.grant(ctx, &mut tx, scope)?),
        };
        if matches!(next, HandoverStep::Return { .. }) {
            tx.delete(&handover);
        }
        tx.commit().await?;
        Ok(HandoverProgress { app_name: app.name.clone(), app_site: site_of(&handover.redirect_uri), next })
    })
    .await
}
