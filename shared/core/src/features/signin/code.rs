//! Deriving and checking a challenge's code.

use super::{Challenge, Intent};
use crate::base::error::OtpFailure;
use crate::base::input::Code;
use crate::base::metrics::Metric;
use crate::base::secrets::{Secret, equal_in_constant_time};
use crate::store::db::{Increment, Stored};
use crate::{Ctx, Error, Result, Timestamp};

const MOST_ATTEMPTS: u32 = 5;

impl<P: Intent> Challenge<P> {
    pub fn code(&self, ctx: &Ctx) -> Result<Code> {
        let pepper =
            ctx.secrets().get(Secret::OtpPepper)?.find(&self.pepper_id).ok_or(OtpFailure::Expired)?;
        let bound_to = [self.realm.0.as_bytes(), self.intent.label().as_bytes(), self.seed.as_bytes()];
        Ok(Code::from_bytes(pepper.sign("code", &bound_to)))
    }

    pub fn require_live_code(&self, now: Timestamp) -> Result<()> {
        if now >= self.code_expires_at {
            return Err(OtpFailure::Expired.into());
        }
        if self.attempts >= MOST_ATTEMPTS {
            return Err(OtpFailure::TooManyAttempts.into());
        }
        Ok(())
    }

    pub fn wrong_code(&self) -> Error {
        let attempts_left = Some(MOST_ATTEMPTS.saturating_sub(self.attempts));
        Error::OtpInvalid { reason: OtpFailure::InvalidCode, attempts_left }
    }
}

impl<P: Intent> Stored<Challenge<P>> {
    /// Spends an attempt, and only then compares, so that parallel guesses get five comparisons in all.
    /// The caller consumes the challenge in the transaction that acts on the proof.
    pub(crate) async fn prove(&self, ctx: &Ctx, guess: &Code) -> Result<Self> {
        self.require_live_code(ctx.now)?;
        let attempt =
            Increment { field: "attempts", by: 1, while_below: Some(MOST_ATTEMPTS), create_until: None };
        let spent = ctx.db().increment(self.key(), attempt).await?;
        let challenge = spent.item.ok_or(OtpFailure::Expired)?;
        if !spent.applied {
            return Err(OtpFailure::TooManyAttempts.into());
        }
        if !equal_in_constant_time(challenge.code(ctx)?.expose(), guess.expose()) {
            return Err(challenge.wrong_code());
        }
        Metric::CodesVerified.count_for(challenge.channel);
        Ok(challenge)
    }
}
