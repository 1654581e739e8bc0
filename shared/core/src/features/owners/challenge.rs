//! What an owner's challenge is for, and the worker's half of sending one.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::signup::Application;
use crate::base::error::OtpFailure;
use crate::base::ids::ChallengeId;
use crate::features::signin::{Challenge, Intent, Realm, deliver_queued};
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::message::{Brand, CodePurpose, Message};
use crate::model::linked_account::OutsideIdentity;
use crate::model::owner::OwnerClaim;
use crate::model::vendor::Pages;
use crate::store::db::{Stored, Transaction, retrying};
use crate::store::jobs::{Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Result};

pub(super) type OwnerChallenge = Challenge<OwnerIntent>;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum OwnerIntent {
    /// The application lives and dies with its challenge.
    SignUp(Box<Application>),
    SignIn,
    ResetPassword,
    /// Signs in, and lets this identity sign in from then on.
    LinkAccount(OutsideIdentity),
}

impl Intent for OwnerIntent {
    fn label(&self) -> &'static str {
        match self {
            Self::SignUp(_) => "sign up",
            Self::SignIn => "sign in",
            Self::ResetPassword => "reset password",
            Self::LinkAccount(_) => "link account",
        }
    }
}

/// A challenge that is used, superseded, unknown or for something else has simply expired.
pub(super) async fn open(
    ctx: &Ctx,
    id: ChallengeId,
    is_for: impl Fn(&OwnerIntent) -> bool,
) -> Result<Stored<OwnerChallenge>> {
    let challenge = ctx.db().get(&OwnerChallenge::key(&Realm::owners(), id)).await?;
    challenge.filter(|challenge| is_for(&challenge.intent)).ok_or(OtpFailure::Expired.into())
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SendCodeIfOwner {
    pub challenge_id: ChallengeId,
}

#[async_trait]
impl Task for SendCodeIfOwner {
    const KIND: &'static str = "send_code_if_owner";
    const QUEUE: Queue = Queue::Codes;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        send_if_owner(ctx, self.challenge_id).await.map(|()| Progress::Done)
    }
}

/// The request never looks for the owner, so that neither its answer nor its timing reveals one.
async fn send_if_owner(ctx: &Ctx, id: ChallengeId) -> Result<()> {
    let Some(message) = retrying(|| prepare(ctx, id)).await? else { return Ok(()) };
    let spending = Spending::new(ctx, None, &message.to, Audience::Known)?;
    deliver_queued(ctx, message, &spending).await
}

async fn prepare(ctx: &Ctx, id: ChallengeId) -> Result<Option<Message>> {
    let challenge = ctx.db().get(&OwnerChallenge::key(&Realm::owners(), id)).await?;
    let Some(mut challenge) = challenge.filter(|it| it.require_live_code(ctx.now).is_ok()) else {
        return Ok(None);
    };
    if ctx.db().get(&OwnerClaim::key(challenge.contact.as_str())).await?.is_none() {
        return Ok(None);
    }
    let wording = match challenge.intent {
        OwnerIntent::ResetPassword => CodePurpose::ResetPassword,
        OwnerIntent::LinkAccount(_) => CodePurpose::ConfirmAddress,
        _ => CodePurpose::SignIn,
    };
    let message = challenge.message(ctx, Brand::of_platform(ctx), wording, Pages::of_owners(ctx).as_ref())?;
    if challenge.link.is_some() {
        ctx.db().save(&challenge).await?;
    }
    Ok(Some(message))
}
