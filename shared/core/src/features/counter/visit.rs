//! A member at the counter with a good token: decides what happens to the card, and says what to write.

use super::guards::UsedToken;
use super::outcome::Outcome;
use super::staff_activity::{StaffActivity, origin_of};
use super::{Action, Scan};
use crate::access::card_token::{Form, Payload};
use crate::access::scope::StaffScope;
use crate::base::cards::{CardBalance, Obstacle};
use crate::base::ids::RewardId;
use crate::model::cards::{Flag, Identification, REPEATED_REFUSALS, count_staff_action};
use crate::model::member::{self, CardEditor, Member, Origin};
use crate::store::db::{Stored, Transaction};
use crate::{Ctx, Result};

pub(super) struct Visit<'a> {
    pub ctx: &'a Ctx,
    pub staff: &'a StaffScope,
    pub scan: &'a Scan,
    pub token: &'a Payload,
    pub form: Form,
    pub member: Stored<Member>,
    pub activity: Stored<StaffActivity>,
    pub sign_in_alert: bool,
}

impl Visit<'_> {
    pub fn serve(&mut self, tx: &mut Transaction, action: Action) -> Result<Outcome> {
        let vendor = &self.staff.vendor;
        self.member.apply_due(vendor, self.ctx.now)?;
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
                self.save_member(tx)?;
            }
            return Ok(self.refuse(obstacle));
        }
        let allowed =
            count_staff_action(&mut self.activity.stamps, vendor.counter.stamps_per_staff_per_hour, now);
        let origin = self.origin(&allowed);
        let stamped = CardEditor::open(&mut self.member, vendor, origin, now).stamp(stamps)?;
        // The card's own limit is named before the staff member's.
        allowed?;
        self.record(tx, stamped.sequence)?;
        Ok(Outcome::Stamped(stamped))
    }

    fn redeem(&mut self, tx: &mut Transaction, wanted: Option<RewardId>) -> Result<Outcome> {
        let (vendor, now) = (&self.staff.vendor, self.ctx.now);
        let allowed = count_staff_action(
            &mut self.activity.redemptions,
            vendor.counter.redemptions_per_staff_per_hour,
            now,
        );
        let origin = self.origin(&allowed);
        let redeemed = match CardEditor::open(&mut self.member, vendor, origin, now).redeem(wanted)? {
            Ok(redeemed) => redeemed,
            Err(obstacle) => return Ok(self.refuse(obstacle)),
        };
        allowed?;
        self.record(tx, redeemed.sequence)?;
        Ok(Outcome::Redeemed(redeemed))
    }

    fn refuse(&self, obstacle: Obstacle) -> Outcome {
        Outcome::Refused { obstacle, standing: CardBalance::of(&self.member.loyalty, &self.staff.vendor) }
    }

    fn origin(&self, allowed: &Result<Option<Flag>>) -> Origin {
        let flags = [
            allowed.as_ref().ok().copied().flatten(),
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

    fn record(&mut self, tx: &mut Transaction, sequence: u32) -> Result<()> {
        UsedToken::spend(tx, self.token, &mut self.member.loyalty, self.ctx.now);
        self.activity.note(self.member.member_id, sequence, self.form, self.ctx.now);
        tx.save(&self.activity);
        self.save_member(tx)
    }

    fn save_member(&mut self, tx: &mut Transaction) -> Result<()> {
        member::save(tx, &self.staff.vendor, &mut self.member, self.ctx.now)
    }
}
