//! A member at the counter with a good token: decides what happens to the card, and says what to write.

use super::turns::{Turns, origin_of};
use super::{Action, Scan};
use crate::db::{Stored, Transaction};
use crate::ids::RewardId;
use crate::loyalty::outcome::Outcome;
use crate::loyalty::rules::{REPEATED_REFUSALS, take_staff_turn};
use crate::loyalty::token::{Form, Payload};
use crate::loyalty::{Book, Flag, Identification, Obstacle, Origin, Standing};
use crate::member::Member;
use crate::session::StaffScope;
use crate::{Ctx, Result, webhooks};

pub(super) struct Visit<'a> {
    pub ctx: &'a Ctx,
    pub staff: &'a StaffScope,
    pub scan: &'a Scan,
    pub token: &'a Payload,
    pub form: Form,
    pub member: Stored<Member>,
    pub turns: Stored<Turns>,
    pub sign_in_alert: bool,
}

impl Visit<'_> {
    pub fn serve(&mut self, tx: &mut Transaction, action: Action) -> Result<Outcome> {
        let vendor = &self.staff.vendor;
        self.member.settle(vendor, self.ctx.now)?;
        if self.member.loyalty.card_at(vendor).is_none_or(|card| card.card_id != self.token.card_id) {
            return Ok(self.refuse(Obstacle::NotActive));
        }
        match action {
            Action::Stamp { stamps } => self.stamp(tx, stamps),
            Action::Redeem { reward_id } => self.redeem(tx, reward_id),
        }
    }

    fn stamp(&mut self, tx: &mut Transaction, stamps: u32) -> Result<Outcome> {
        let (vendor, now) = (&self.staff.vendor, self.ctx.now);
        if let Some(obstacle) = self.member.loyalty.obstacle(vendor, &self.ctx.app.settings, now) {
            // Counting stops where it has made its point, so a card held in view costs no more writes.
            let refusals = &mut self.member.loyalty.cooldown_refusals;
            if matches!(obstacle, Obstacle::CoolingDown { .. }) && *refusals < REPEATED_REFUSALS {
                *refusals += 1;
                self.save_member(tx);
            }
            return Ok(self.refuse(obstacle));
        }
        let turn = take_staff_turn(&mut self.turns.stamps, vendor.counter.stamps_per_staff_per_hour, now);
        let origin = self.origin(&turn);
        let stamped = Book::open(&mut self.member, vendor, origin, now).stamp(stamps)?;
        // The card's own limit is named before the staff member's.
        turn?;
        self.record(tx, stamped.sequence);
        Ok(Outcome::Stamped(stamped))
    }

    fn redeem(&mut self, tx: &mut Transaction, wanted: Option<RewardId>) -> Result<Outcome> {
        let (vendor, now) = (&self.staff.vendor, self.ctx.now);
        let turn =
            take_staff_turn(&mut self.turns.redemptions, vendor.counter.redemptions_per_staff_per_hour, now);
        let origin = self.origin(&turn);
        let redeemed = match Book::open(&mut self.member, vendor, origin, now).redeem(wanted)? {
            Ok(redeemed) => redeemed,
            Err(obstacle) => return Ok(self.refuse(obstacle)),
        };
        turn?;
        self.record(tx, redeemed.sequence);
        Ok(Outcome::Redeemed(redeemed))
    }

    fn refuse(&self, obstacle: Obstacle) -> Outcome {
        Outcome::Refused { obstacle, standing: Standing::of(&self.member.loyalty, &self.staff.vendor) }
    }

    fn origin(&self, turn: &Result<Option<Flag>>) -> Origin {
        let flags = [
            turn.as_ref().ok().copied().flatten(),
            (self.member.loyalty.cooldown_refusals >= REPEATED_REFUSALS)
                .then_some(Flag::RepeatedCooldownRefusals),
            self.sign_in_alert.then_some(Flag::ExcessiveSignInAttempts),
        ];
        let identified_by =
            if self.form.looked_up { Identification::LookUp } else { Identification::RotatingCode };
        Origin {
            jti: Some(self.token.jti),
            device_fingerprint: self.scan.device_fingerprint.clone(),
            flags: flags.into_iter().flatten().collect(),
            ..origin_of(self.ctx, self.staff, identified_by)
        }
    }

    fn record(&mut self, tx: &mut Transaction, sequence: u32) {
        self.member.loyalty.last_jti = Some(self.token.jti);
        self.save_member(tx);
        self.turns.note(self.member.member_id, sequence, self.form, self.ctx.now);
        tx.save(&self.turns);
    }

    fn save_member(&self, tx: &mut Transaction) {
        webhooks::announce(tx, &self.staff.vendor, &self.member, self.ctx.now);
        tx.save(&self.member);
    }
}
