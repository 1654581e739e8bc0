//! Every way of being recognised at the counter, brought to one form: a token with a member, a `jti` and an end.

use std::time::Duration;

use uuid::Uuid;

use crate::access::card_token::{Form, LIFETIME, Payload};
use crate::access::offline_key::OfflineCode;
use crate::access::scope::StaffCredential;
use crate::access::session::{Principal, Session};
use crate::base::ids::{CardId, MemberId, PassId};
use crate::base::secrets::Secret;
use crate::model::cards::{Card, Identification, PrintedCard, PrintedQr};
use crate::model::member::Member;
use crate::model::pass::{Pass, PassKind};
use crate::store::db::{Found, Item, Key, RawKey};
use crate::{Ctx, Error, Result, Timestamp};

const BLANK: Error = Error::Impossible {
    reason: "card_blank",
    message: "This printed card is still blank. Enrol its holder first.",
};

pub(super) struct Presented {
    pub token: Payload,
    pub form: Form,
    proof: Proof,
}

/// What must still hold for the token to count.
enum Proof {
    /// Nothing but the card that it names.
    Signature,
    SessionKey {
        session: Key<Session>,
        good_from: Timestamp,
    },
    Paper(Uuid),
    Pass {
        id: PassId,
        good_from: Option<Timestamp>,
    },
}

impl Presented {
    /// A printed card's code never changes, so `scan_id` stands in for its `jti`. A caller who is not signed in hears
    /// that, and nothing about the token.
    pub async fn read(
        ctx: &Ctx,
        caller: &StaffCredential,
        text: &str,
        scan_id: Uuid,
        suits: impl Fn(Form) -> bool,
    ) -> Result<Self> {
        let (vendor_id, keys) = (caller.vendor_id, ctx.secrets().get(Secret::TokenSigning)?);
        let for_any_card = |member_id: MemberId, jti, end: Timestamp| Payload {
            vendor_id,
            card_id: CardId(Uuid::nil()),
            member_id,
            jti,
            exp: end.seconds(),
        };
        // A fixed code is a printed card's or an Apple pass's. For a code that names neither, nothing is read.
        let fixed = PrintedQr::parse(text).map(PrintedQr::card_id);
        let card_key = fixed.map(|id| PrintedCard::key(vendor_id, id));
        let pass_key = fixed.map(PassId).or_else(|| OfflineCode::pass_named(text)).map(Pass::key);
        let named = card_key.iter().map(Key::raw).chain(pass_key.iter().map(Key::raw)).collect();
        let mut found = ctx.db().read(named).await?;
        let card = card_key.map(|key| found.take(&key)).transpose()?.flatten();
        let pass = pass_key.map(|key| found.take(&key)).transpose()?.flatten();

        let presented = if let Some((token, form)) = Payload::read(text, keys, vendor_id, caller.session_id())
        {
            Some(Self { token, form, proof: Proof::Signature })
        } else if let Some(code) = OfflineCode::read(text, keys, vendor_id) {
            let session = Session::key_of(Principal::member(vendor_id, code.member_id), code.session_id);
            Some(Self {
                token: for_any_card(code.member_id, code.jti, code.expires_at),
                form: Form::of(Identification::OfflineCode),
                proof: Proof::SessionKey { session, good_from: code.good_from },
            })
        } else if let Some(pass) = &pass {
            let (member_id, id) =
                (pass.member_id.filter(|_| pass.vendor_id == Some(vendor_id)), pass.pass_id);
            let shown = match pass.wallet {
                PassKind::Apple => {
                    fixed.map(|_| (Identification::ApplePass, scan_id, None, ctx.now + LIFETIME))
                }
                PassKind::Google => OfflineCode::read_of_pass(text, pass).map(|code| {
                    (Identification::GooglePass, code.jti, Some(code.good_from), code.expires_at)
                }),
            };
            member_id.zip(shown).map(|(member_id, (by, jti, good_from, end))| Self {
                token: for_any_card(member_id, jti, end),
                form: Form::of(by),
                proof: Proof::Pass { id, good_from },
            })
        } else if let Some((id, card)) = fixed.zip(card) {
            let Some(member_id) = card.member_id else {
                return caller.authorize(ctx).await?.vendor.counter.allow_printed_cards().and(Err(BLANK));
            };
            Some(Self {
                token: for_any_card(member_id, scan_id, ctx.now + LIFETIME),
                form: Form::of(Identification::PrintedCard),
                proof: Proof::Paper(id),
            })
        } else {
            None
        };
        match presented.filter(|it| suits(it.form)) {
            Some(presented) => Ok(presented),
            None => caller.authorize(ctx).await.and(Err(Error::TokenInvalid)),
        }
    }

    /// What [`Self::require_standing`] needs to have been read.
    pub fn key(&self) -> Option<RawKey> {
        match &self.proof {
            Proof::SessionKey { session, .. } => Some(session.raw()),
            Proof::Signature | Proof::Paper(_) | Proof::Pass { .. } => None,
        }
    }

    /// Refuses what has been revoked.
    pub fn require_standing(&self, member: &Member, found: &mut Found) -> Result<()> {
        let stands = match &self.proof {
            Proof::Signature => true,
            Proof::SessionKey { session, .. } => found.take(session)?.is_some_and(|it| it.is_held_by(member)),
            // The card has moved since it was read.
            Proof::Paper(_) | Proof::Pass { .. } if member.merged_into.is_some() => {
                return Err(Error::Stale(PrintedCard::KIND));
            }
            Proof::Paper(id) => member.printed_cards.contains(id),
            Proof::Pass { id, .. } => member.holds_pass(*id),
        };
        if stands { Ok(()) } else { Err(Error::TokenInvalid) }
    }

    /// `leeway` is for a time that a scanner has reckoned.
    pub fn require_good_at(&self, at: Timestamp, leeway: Option<Duration>) -> Result<()> {
        let good_from = match &self.proof {
            Proof::Signature => leeway.map(|_| self.token.expires_at() - LIFETIME),
            Proof::SessionKey { good_from, .. } => Some(*good_from),
            Proof::Paper(_) => None,
            Proof::Pass { good_from, .. } => *good_from,
        };
        let leeway = leeway.unwrap_or_default();
        if at >= self.token.expires_at() + leeway || good_from.is_some_and(|from| at + leeway < from) {
            return Err(Error::TokenExpired);
        }
        Ok(())
    }

    pub fn is_for(&self, card: &Card) -> bool {
        !matches!(self.proof, Proof::Signature) || card.card_id == self.token.card_id
    }
}
