//! A member at the counter with a good token: decides what happens to the card, and says what to write.

use super::guards::UsedToken;
use super::neighbours::Neighbours;
use super::outcome::Outcome;
use super::presented::Presented;
use super::queued::Queued;
use super::staff_activity::{StaffActivity, origin_of};
use super::{Action, Scan};
use crate::access::scope::StaffScope;
use crate::base::cards::{CardBalance, Obstacle};
use crate::base::ids::RewardId;
use crate::model::cards::{Card, Flag, REPEATED_REFUSALS, count_staff_action};
use crate::model::member::{self, CardEditor, Member, Origin};
use crate::store::db::{Stored, Transaction};
use crate::{Ctx, Result, Timestamp};

pub(super) struct Visit<'a> {
    pub ctx: &'a Ctx,
    pub staff: &'a StaffScope,
    pub scan: &'a Scan,
    pub presented: &'a Presented,
    /// When it was scanned.
    pub at: Timestamp,
    /// Of a scan that waited on the scanner. `staff` is then only who sent it.
    pub queued: Option<(&'a Queued, Neighbours)>,
    pub member: Stored<Member>,
    pub activity: Stored<StaffActivity>,
    pub sign_in_alert: bool,
}

impl Visit<'_> {
    pub fn serve(&mut self, tx: &mut Transaction, action: Action) -> Result<Outcome> {
        let vendor = &self.staff.vendor;
        self.member.apply_due(vendor, self.at)?;
        // While a scan waited, its card may have been redeemed at another till. The stamp then goes on the next.
        let takes_it = |card: &Card| self.queued.is_some() || self.presented.is_for(card);
        if !self.member.loyalty.card_at(vendor).is_some_and(takes_it) {
            return Ok(self.refuse(Obstacle::NotActive));
        }
        match action {
            Action::Stamp { stamps } => self.stamp(tx, stamps),
            Action::Redeem { reward_id } => self.redeem(tx, reward_id),
        }
    }

    fn stamp(&mut self, tx: &mut Transaction, stamps: u32) -> Result<Outcome> {
        let (vendor, settings) = (&self.staff.vendor, &self.ctx.app.settings);
        let obstacle = self.member.loyalty.obstacle(vendor, settings, self.at);
        if let Some((_, neighbours)) = &self.queued {
            let of_card = obstacle.filter(|it| !matches!(it, Obstacle::CoolingDown { .. }));
            if let Some(obstacle) = of_card.or(neighbours.cooling_down(vendor.counter.cooldown(settings))) {
                return Ok(self.refuse(obstacle));
            }
            neighbours.require_room_in_past_day(vendor, self.ctx.now)?;
        } else if let Some(obstacle) = obstacle {
            // Counting stops where it has made its point, so a card held in view costs no more writes.
            let refusals = &mut self.member.loyalty.cooldown_refusals;
            if matches!(obstacle, Obstacle::CoolingDown { .. }) && *refusals < REPEATED_REFUSALS {
                *refusals += 1;
                self.save_member(tx)?;
            }
            return Ok(self.refuse(obstacle));
        }
        let allowed = self.activity.count_stamp(&vendor.counter, self.at, self.ctx.now);
        let origin = self.origin(&allowed);
        let stamped = CardEditor::open(&mut self.member, vendor, origin, self.at).stamp(stamps)?;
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
        let origin = Origin {
            jti: Some(self.presented.token.jti),
            device_fingerprint: self.scan.device_fingerprint.clone(),
            flags: flags.into_iter().flatten().collect(),
            ..origin_of(self.ctx, self.staff, self.presented.form.identified_by)
        };
        let Some((Queued { staff, branch_id, .. }, _)) = self.queued else { return origin };
        Origin {
            staff_id: Some(staff.staff_id),
            staff_name: Some(staff.name.clone()),
            branch_id: *branch_id,
            received_at: Some(self.ctx.now),
            ..origin
        }
    }

    fn record(&mut self, tx: &mut Transaction, sequence: u32) -> Result<()> {
        UsedToken::spend(tx, &self.presented.token, &mut self.member.loyalty, self.ctx.now);
        if self.queued.is_none() {
            self.activity.note(self.member.member_id, sequence, self.presented.form, self.at);
        }
        tx.save(&self.activity);
        self.save_member(tx)
    }

    fn save_member(&mut self, tx: &mut Transaction) -> Result<()> {
        member::save(tx, &self.staff.vendor, &mut self.member, self.at)
    }
}
