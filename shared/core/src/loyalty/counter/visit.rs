//! A member at the counter with a good token: decides what happens to the card, and says what to write.

use super::Scan;
use crate::db::{Stored, Transaction};
use crate::limits::Window;
use crate::loyalty::outcome::Outcome;
use crate::loyalty::rules::{REPEATED_REFUSALS, take_staff_turn};
use crate::loyalty::token::Payload;
use crate::loyalty::{Card, CardStatus, CardSummary, EntryType, Flag, Identification, LedgerEntry, Obstacle};
use crate::member::Member;
use crate::session::StaffScope;
use crate::{Ctx, Result, webhooks};

pub(super) struct Visit<'a> {
    pub ctx: &'a Ctx,
    pub staff: &'a StaffScope,
    pub scan: &'a Scan,
    pub token: &'a Payload,
    pub member: Stored<Member>,
    pub staff_rate: Stored<Window>,
    pub sign_in_alert: bool,
}

impl Visit<'_> {
    pub fn stamp(&mut self, tx: &mut Transaction) -> Result<Outcome> {
        let (vendor, now) = (&self.staff.vendor, self.ctx.now);
        let Some(mut card) = self.scanned_card() else { return Ok(self.refuse(Obstacle::NotActive)) };
        if card.is_full() {
            return Ok(self.refuse(Obstacle::Full));
        }
        let cooldown = vendor.counter.cooldown(&self.ctx.app.settings);
        if let Some((last_stamp_at, until)) = self.member.loyalty.cooling_down(cooldown, now) {
            // Counting stops where it has made its point, so a card held in view costs no more writes.
            if self.member.loyalty.cooldown_refusals < REPEATED_REFUSALS {
                self.member.loyalty.cooldown_refusals += 1;
                tx.save(&self.member);
            }
            return Ok(self.refuse(Obstacle::CoolingDown { last_stamp_at, until }));
        }
        card.take_daily_stamp(vendor, now)?;

        let entry = self.entry(&card, EntryType::Stamp, vendor.counter.stamps_per_staff_per_hour)?;
        let stamped = CardSummary { stamps_count: card.stamps_count + 1, ..card.summary() };
        self.member.loyalty.card = Some(card);
        self.member.loyalty.last_stamp_at = Some(now);
        self.member.loyalty.cooldown_refusals = 0;
        self.record(tx, &entry);
        Ok(Outcome::Stamped(stamped))
    }

    pub fn redeem(&mut self, tx: &mut Transaction) -> Result<Outcome> {
        let vendor = &self.staff.vendor;
        let (Some(card), Some(program)) = (self.scanned_card(), &vendor.program) else {
            return Ok(self.refuse(Obstacle::NotActive));
        };
        if !card.is_full() {
            return Ok(self.refuse(Obstacle::NotFull));
        }

        let entry = self.entry(&card, EntryType::Redeem, vendor.counter.redemptions_per_staff_per_hour)?;
        let new_card = self.member.loyalty.open_card(entry.member_id, program, self.ctx.now).summary();
        self.record(tx, &entry);
        Ok(Outcome::Redeemed {
            redeemed_card: CardSummary { status: CardStatus::Redeemed, ..card.summary() },
            new_card,
        })
    }

    fn scanned_card(&self) -> Option<Card> {
        self.member
            .loyalty
            .card_at(&self.staff.vendor)
            .filter(|card| card.card_id == self.token.card_id)
            .cloned()
    }

    fn refuse(&self, obstacle: Obstacle) -> Outcome {
        Outcome::Refused {
            obstacle,
            card: self.member.loyalty.card_at(&self.staff.vendor).map(Card::summary),
        }
    }

    /// Takes the staff member's turn, and describes the action for the ledger.
    fn entry(&mut self, card: &Card, entry_type: EntryType, per_hour: u32) -> Result<LedgerEntry> {
        let flags = [
            take_staff_turn(&mut self.staff_rate, per_hour, self.ctx.now)?,
            (self.member.loyalty.cooldown_refusals >= REPEATED_REFUSALS)
                .then_some(Flag::RepeatedCooldownRefusals),
            self.sign_in_alert.then_some(Flag::ExcessiveSignInAttempts),
        ];
        Ok(LedgerEntry {
            staff_id: Some(self.staff.staff.staff_id),
            staff_name: Some(self.staff.staff.name.clone()),
            branch_id: self.staff.session.branch_id,
            jti: Some(self.token.jti),
            ip: self.ctx.client.ip,
            device_fingerprint: self.scan.device_fingerprint.clone(),
            flags: flags.into_iter().flatten().collect(),
            ..LedgerEntry::next(&self.member, card, entry_type, Identification::RotatingCode, self.ctx.now)
        })
    }

    fn record(&mut self, tx: &mut Transaction, entry: &LedgerEntry) {
        self.member.loyalty.last_jti = entry.jti;
        entry.append(tx, &mut self.member);
        webhooks::announce(tx, &self.staff.vendor, &self.member, self.ctx.now);
        tx.save(&self.member);
        tx.save(&self.staff_rate);
    }
}
