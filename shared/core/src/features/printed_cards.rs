//! Printing blank cards, enrolling someone with one, and replacing one that is lost.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{AdminScope, InPerson, StaffScope, count_try};
use crate::base::cards::CardMember;
use crate::base::ids::MemberId;
use crate::base::input::in_range;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::features::members::{MemberRecord, audited, open, open_as_seen, save_edited};
use crate::model::cards::{HolderCode, PrintedCard, PrintedQr};
use crate::model::member::{self, Folder, Member};
use crate::store::db::{Revision, retrying};
use crate::store::limits::Limit;
use crate::{Ctx, Error, Result};

/// Nine sheets, which one transaction holds with its audit entry.
const MOST_AT_ONCE: u32 = 90;
const BATCHES: Limit = Limit::daily(50);

#[derive(Serialize, ToSchema)]
pub struct BlankCard {
    /// What its QR code holds.
    pub qr_text: String,
    /// Printed as text. With it the holder moves the stamps to an account.
    pub code: String,
}

/// The codes are not kept, so this is the only time that they are seen.
pub async fn print(ctx: &Ctx, scope: &InPerson<AdminScope>, count: u32) -> Result<Vec<BlankCard>> {
    in_range("count", count, 1..=MOST_AT_ONCE)?;
    scope.vendor.counter.allow_printed_cards()?;
    count_try(ctx, scope, "printed_batches", BATCHES).await?;
    let mut tx = scope.transaction(ctx, "printed_cards.create", json!({"count": count}));
    let mut cards = Vec::new();
    for code in (0..count).map(|_| HolderCode::random()) {
        tx.create(
            &PrintedCard::key(scope.vendor.vendor_id, code.qr().card_id()),
            &PrintedCard { member_id: None },
        );
        cards.push(BlankCard { qr_text: code.qr().text(), code: code.text() });
    }
    tx.commit().await.map(|_| cards)
}

/// Makes a member with no address. For a card that has its member already, as after a lost reply, it changes nothing.
pub async fn enrol(ctx: &Ctx, staff: &StaffScope, qr_text: &str, name: Option<&str>) -> Result<CardMember> {
    let (vendor, vendor_id) = (&staff.vendor, staff.vendor.vendor_id);
    let name = text::optional_line("name", name, LONGEST_NAME)?;
    let id = PrintedQr::parse(qr_text).ok_or(Error::TokenInvalid)?.card_id();
    retrying(|| async {
        let card = ctx.db().get(&PrintedCard::key(vendor_id, id)).await?.ok_or(Error::TokenInvalid)?;
        vendor.counter.allow_printed_cards()?;
        if let Some(member_id) = card.member_id {
            return Ok(CardMember::of(&*Folder { vendor_id, member_id }.member(ctx).await?));
        }
        let mut member = Member::new(vendor_id, ctx.now);
        (member.name, member.branch_id, member.only_on_paper) = (name.clone(), staff.session.branch_id, true);
        // Anyone can ask for another blank card, so the welcome comes with an address instead.
        member.loyalty.welcomed_before = true;
        let mut tx = ctx.db().transaction();
        member.hand_printed_card(&mut tx, id, card);
        member::save(&mut tx, vendor, &mut member, ctx.now)?;
        tx.commit().await.map(|_| CardMember::of(&member))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct CardReplacement {
    pub revision: Revision,
    /// Of a blank card: the code that is printed on it, or the text of its QR.
    pub code: String,
}

/// The member's earlier cards, if any, stop working.
pub async fn replace(
    ctx: &Ctx,
    scope: &InPerson<AdminScope>,
    id: MemberId,
    new: &CardReplacement,
) -> Result<MemberRecord> {
    let mut member = open_as_seen(ctx, scope, id, &new.revision).await?;
    scope.vendor.counter.allow_printed_cards()?;
    let unknown = || Error::invalid("code", "This is not the code of one of this business's printed cards.");
    let card_id = PrintedQr::of_either(&new.code).ok_or_else(unknown)?.card_id();
    let card = ctx.db().get(&PrintedCard::key(member.vendor_id, card_id)).await?.ok_or_else(unknown)?;
    if card.member_id.is_some() {
        return Err(Error::conflict("code", "This card is already in use. Take a blank one."));
    }
    let mut tx = audited(ctx, scope, "member.replace_printed_card", id);
    member.void_printed_cards(&mut tx);
    member.printed_cards.clear();
    member.hand_printed_card(&mut tx, card_id, card);
    save_edited(ctx, scope, tx, member).await
}

pub async fn revoke(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<MemberRecord> {
    retrying(|| async {
        let mut member = open(ctx, scope, id).await?;
        let mut tx = audited(ctx, scope, "member.revoke_printed_card", id);
        member.void_printed_cards(&mut tx);
        member.printed_cards.clear();
        save_edited(ctx, scope, tx, member).await
    })
    .await
}
