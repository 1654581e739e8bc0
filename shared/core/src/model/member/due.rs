//! What happens to a card by itself: its opening, its expiry, birthdays. No job goes round for these. They are worked
//! out whenever the member is looked at, and written when the member is next saved.

use std::time::Duration;

use super::{CardEditor, Member};
use crate::base::cards::RewardKind;
use crate::model::cards::{Card, EntryType, Identification, LedgerEntry, Loyalty, MOST_HELD, Reward, id_for};
use crate::model::vendor::Vendor;
use crate::store::db::Stored;
use crate::{Ctx, Result, Timestamp};

const DAY: Duration = Duration::from_hours(24);
/// How long a birthday's reward can be collected, and the least warning of an expiry.
const MONTH: Duration = DAY.saturating_mul(30);
/// Less than a year by more than any change of time zone. Moving a birthday gains no second reward.
const BETWEEN_BIRTHDAYS: Duration = DAY.saturating_mul(360);

impl Loyalty {
    /// A full card is a reward that has been earned, and never expires.
    pub fn card_expires_at(&self, vendor: &Vendor) -> Result<Option<Timestamp>> {
        let card = self.card_at(vendor).filter(|card| card.stamps_count > 0 && !card.is_full());
        let (Some(card), Some(months)) = (card, vendor.counter.card_expiry_months) else { return Ok(None) };
        let unused_since = self.used_at.unwrap_or_default().max(card.started_at);
        let after_notice = vendor.expiry_announced_at.unwrap_or_default() + MONTH;
        Ok(Some(unused_since.plus_months(months.into())?.max(after_notice)))
    }

    /// For a reward that is given back. The ledger keeps no expiry, which would tell a birthday after an erasure.
    pub(super) fn expiry_of(&self, reward: &Reward) -> Option<Timestamp> {
        let day = self.birthday_rewarded.unwrap_or(reward.earned_at).min(reward.earned_at);
        (reward.kind == RewardKind::Birthday).then(|| day + MONTH)
    }
}

impl Member {
    /// Brings the card and rewards up to `now`. Says whether that changed anything.
    pub(crate) fn apply_due(&mut self, vendor: &Vendor, now: Timestamp) -> Result<bool> {
        let Some(program) = vendor.program.as_ref().filter(|_| self.erased_at.is_none()) else {
            return Ok(false);
        };
        let before = (self.loyalty.cards_opened, self.loyalty.ledger_length);
        if self.loyalty.card.is_none() {
            self.loyalty.open_card(self.member_id, program, now);
            if program.welcome_stamps > 0
                && self.imported.created_by.is_none()
                && !self.loyalty.welcomed_before
            {
                let mut editor = CardEditor::open(self, vendor, Identification::Automatic, now);
                editor.add_stamps(EntryType::Welcome, program.welcome_stamps, true)?;
            }
        }
        for rule in [expire_rewards, expire_card, reward_waiting_milestone, bank_full_card, reward_birthday] {
            let mut editor = CardEditor::open(self, vendor, Identification::Automatic, now);
            let card = editor.card()?.clone();
            if let Some(entry) = rule(&mut editor, &card)? {
                editor.append(entry);
            }
        }
        Ok(before != (self.loyalty.cards_opened, self.loyalty.ledger_length))
    }

    /// What the member holds at `now`, for a reader that writes nothing.
    pub(crate) fn loyalty_at(&self, vendor: &Vendor, now: Timestamp) -> Result<Loyalty> {
        let mut member = self.clone();
        member.apply_due(vendor, now).map(|_| member.loyalty)
    }
}

/// Saves in a transaction of its own. Says whether anything was due.
pub(crate) async fn save_if_due(ctx: &Ctx, vendor: &Vendor, member: &mut Stored<Member>) -> Result<bool> {
    if !member.apply_due(vendor, ctx.now)? {
        return Ok(false);
    }
    let mut tx = ctx.db().transaction();
    super::save(&mut tx, vendor, member, ctx.now)?;
    tx.commit().await.map(|_| true)
}

fn expire_rewards(editor: &mut CardEditor, card: &Card) -> Result<Option<LedgerEntry>> {
    let is_over = |reward: &&Reward| reward.expires_at.is_some_and(|end| end <= editor.now);
    let expired: Vec<_> =
        editor.member.loyalty.rewards.iter().filter(is_over).map(|it| it.reward_id).collect();
    if expired.is_empty() {
        return Ok(None);
    }
    let mut entry = editor.entry(EntryType::Expire, card);
    for id in expired {
        editor.remove_reward(&mut entry, id);
    }
    Ok(Some(entry))
}

fn expire_card(editor: &mut CardEditor, card: &Card) -> Result<Option<LedgerEntry>> {
    if editor.member.loyalty.card_expires_at(editor.vendor)?.is_none_or(|end| editor.now < end) {
        return Ok(None);
    }
    editor.open_next_card(card);
    Ok(Some(LedgerEntry {
        stamps: -card.stamps_count.cast_signed(),
        ..editor.entry(EntryType::Expire, card)
    }))
}

fn reward_waiting_milestone(editor: &mut CardEditor, card: &Card) -> Result<Option<LedgerEntry>> {
    let is_due = card.milestone_waiting && editor.require_room(1).is_ok();
    let Some(reward) = Reward::for_milestone(card, editor.now).filter(|_| is_due) else { return Ok(None) };
    let mut entry = editor.entry(EntryType::Reward, card);
    editor.add_reward(&mut entry, reward);
    *editor.card()? = Card { milestone_earned: true, milestone_waiting: false, ..card.clone() };
    Ok(Some(entry))
}

fn bank_full_card(editor: &mut CardEditor, card: &Card) -> Result<Option<LedgerEntry>> {
    if !editor.is_due_for_banking() {
        return Ok(None);
    }
    let mut entry = editor.entry(EntryType::Bank, card);
    editor.bank(&mut entry).map(|()| Some(entry))
}

fn reward_birthday(editor: &mut CardEditor, card: &Card) -> Result<Option<LedgerEntry>> {
    let (Some(title), Some(birthday)) = (&editor.vendor.counter.birthday_reward, editor.member.birthday)
    else {
        return Ok(None);
    };
    let (day, loyalty) =
        (birthday.latest_start(&editor.vendor.time_zone, editor.now)?, &editor.member.loyalty);
    let is_new = loyalty.birthday_rewarded.is_none_or(|last| last + BETWEEN_BIRTHDAYS <= day);
    if !is_new || loyalty.shares_inbox || day + MONTH <= editor.now || loyalty.rewards.len() >= MOST_HELD {
        return Ok(None);
    }
    let occasion =
        [b"birthday", &editor.member.member_id.0.as_bytes()[..], &loyalty.birthday_rewards.to_be_bytes()];
    let reward = Reward::new(id_for(&occasion), RewardKind::Birthday, title, editor.now);
    let mut entry = editor.entry(EntryType::Reward, card);
    editor.add_reward(&mut entry, Reward { expires_at: Some(day + MONTH), ..reward });
    editor.loyalty().birthday_rewarded = Some(day);
    editor.loyalty().birthday_rewards += 1;
    Ok(Some(entry))
}
