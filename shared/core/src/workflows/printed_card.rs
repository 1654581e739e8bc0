//! The holder of a printed card attaches a phone or an email: they sign in with it, and the card's record is merged
//! into that account.

use crate::access::scope::{MemberCredential, MemberFields};
use crate::base::cards::CardBalance;
use crate::model::cards::{HolderCode, Identification, PrintedCard};
use crate::model::member::{self, Member};
use crate::store::db::{Item, retrying};
use crate::workflows::merge::merge;
use crate::{Ctx, Error, Result};

/// It takes the holder's code, never the QR that staff scan. Repeating it changes nothing. It works while printed cards
/// are switched off, so that nobody's stamps are stranded.
pub async fn attach(ctx: &Ctx, caller: &MemberCredential, typed: &str) -> Result<CardBalance> {
    retrying(|| async {
        let MemberFields { vendor, mut member, .. } = caller.authorize(ctx).await?.into_fields();
        let misspelt =
            || Error::invalid("code", "Enter the 16 letters and digits that are printed on the card.");
        let id = HolderCode::parse(typed).ok_or_else(misspelt)?.qr().card_id();
        let card = ctx.db().get(&PrintedCard::key(vendor.vendor_id, id)).await?;
        let Some(holder) = card.ok_or(Error::NotFound("printed card"))?.member_id else {
            let message = "This card has not been used yet, so it has no stamps to move.";
            return Err(Error::Impossible { reason: "card_blank", message });
        };
        if holder != member.member_id {
            let other = ctx.db().get(&Member::key(vendor.vendor_id, holder)).await?;
            let other =
                other.filter(|it| it.printed_cards.contains(&id)).ok_or(Error::Stale(PrintedCard::KIND))?;
            if !other.only_on_paper {
                let message =
                    "This card already belongs to an account. Sign in to that one, or ask the business.";
                return Err(Error::Impossible { reason: "card_has_account", message });
            }
            let mut tx = ctx.db().transaction();
            merge(ctx, &mut tx, &vendor, &mut member, other, Identification::PrintedCard.into()).await?;
            member::save(&mut tx, &vendor, &mut member, ctx.now)?;
            tx.commit().await?;
        }
        Ok(CardBalance::of(&member.loyalty, &vendor))
    })
    .await
}
