//! The one way to write a member. It compares the member with what was read, and adds all that follows to the same
//! transaction: claims on new addresses, the name search, past consents, ledger entries and events.

use super::{ContactClaim, Member, PastConsent, names};
use crate::base::cards::{CardSummary, RewardKind};
use crate::base::channel::Channel;
use crate::base::input::Contact;
use crate::model::cards::{Card, Counted, EntryType, LedgerEntry, Reward};
use crate::model::events::{self, Event};
use crate::model::vendor::Vendor;
use crate::store::db::{Stored, Transaction};
use crate::{Result, Timestamp};

/// What has been done to a member since it was read.
#[derive(Clone, Default)]
pub(crate) struct UnsavedChanges {
    /// `None` for a member who is new.
    pub(super) as_stored: Option<Box<Member>>,
    pub entries: Vec<LedgerEntry>,
    pub(super) new_contacts: Vec<Contact>,
    pub by_import: bool,
}

/// `tx` fails as a stale [`ContactClaim`] if another member holds a new address, and as a stale [`Member`] if this one
/// has changed since it was read.
pub(crate) fn save(
    tx: &mut Transaction,
    vendor: &Vendor,
    member: &mut Stored<Member>,
    now: Timestamp,
) -> Result<()> {
    if member.unsaved.as_stored.is_none() {
        member.apply_due(vendor, now)?;
    }
    note_days(member, vendor)?;
    let Member { vendor_id, member_id, ref unsaved, .. } = **member;
    let before = unsaved.as_stored.as_deref();
    for contact in &unsaved.new_contacts {
        tx.create(&ContactClaim::key(vendor_id, contact), &ContactClaim { member_id });
    }
    tx.save_alone(member);
    names::reindex(tx, before, member);
    if let Some(before) = before.filter(|_| member.erased_at.is_none()) {
        PastConsent::keep_ended(tx, before, member, now);
    }
    for entry in &unsaved.entries {
        tx.create(&LedgerEntry::key(vendor_id, member_id, entry.sequence), entry);
    }

    let mut events = profile_events(before, member);
    events.extend(unsaved.entries.iter().flat_map(|entry| entry_events(entry, &unsaved.entries)));
    events.extend(holdings_event(before, member));
    events.extend(before.filter(|_| vendor.has_passes_on()).and_then(|before| passes_event(before, member)));
    events::record(tx, vendor, member_id, events, unsaved.by_import, now)
}

/// An entry keeps how it was counted, so that undoing it after a change of time zone takes off the same.
fn note_days(member: &mut Member, vendor: &Vendor) -> Result<()> {
    let is_counted = |entry: &&mut LedgerEntry| {
        matches!(entry.entry_type, EntryType::Stamp | EntryType::Redeem) && entry.continues.is_none()
    };
    for entry in member.unsaved.entries.iter_mut().filter(is_counted) {
        entry.counted = Some(Counted::of(entry, &vendor.time_zone)?);
    }
    Ok(())
}

fn profile_events(before: Option<&Member>, after: &Member) -> Vec<Event> {
    let mut events = Vec::new();
    match before {
        None => events.push(Event::Joined { branch_id: after.branch_id }),
        // The survivor of a merge has the event for both.
        Some(_) if after.merged_into.is_some() => return events,
        Some(before) if after.erased_at.is_some() => {
            return Vec::from_iter(before.erased_at.is_none().then_some(Event::Erased));
        }
        Some(before) => {
            let absorbed = after.merged.get(before.merged.len());
            events.extend(absorbed.map(|other| Event::Merged { other_member_id: *other }));
            let differs = |channel: Channel| {
                let address = |member: &Member| member.contacts().find(|contact| channel.reaches(contact));
                address(before) != address(after)
            };
            let (phone, email) = (differs(Channel::Sms), differs(Channel::Email));
            events.extend((phone || email).then_some(Event::ContactChanged { phone, email }));
        }
    }
    let has_changed =
        |channel: &Channel| after.consents_to(*channel) != before.is_some_and(|it| it.consents_to(*channel));
    let changed = Channel::ALL.into_iter().filter(has_changed);
    events.extend(
        changed.map(|channel| Event::ConsentChanged { channel, granted: after.consents_to(channel) }),
    );
    events
}

/// `all` are the entries that are saved with it.
fn entry_events(entry: &LedgerEntry, all: &[LedgerEntry]) -> Vec<Event> {
    let LedgerEntry { sequence, card_id, program_version, branch_id, stamps, identified_by, .. } = *entry;
    let returning = entry.counted.is_some_and(|counted| counted.returning);
    let mut earned: Vec<_> =
        entry.rewards_added.iter().map(|reward| (reward.reward_id, reward.kind)).collect();
    let first =
        match entry.entry_type {
            EntryType::Stamp => entry.card_after.as_ref().map(|card| {
                let CardSummary { stamps_count, stamps_required, .. } = *card;
                let for_card = (Reward::id_for_card(card_id), RewardKind::Card);
                earned.extend(
                    Some(for_card).filter(|it| stamps_count >= stamps_required && !earned.contains(it)),
                );
                Event::Stamped {
                    sequence,
                    card_id,
                    stamps,
                    stamps_count,
                    stamps_required,
                    branch_id,
                    identified_by,
                    returning,
                }
            }),
            EntryType::Redeem => entry.redeemed.as_ref().map(|&Reward { reward_id, kind, .. }| {
                Event::Redeemed { sequence, card_id, program_version, reward_id, kind, branch_id }
            }),
            EntryType::Welcome | EntryType::Reward => None,
            // The rewards that these add were earned before.
            EntryType::Bank | EntryType::Expire | EntryType::Merge => return Vec::new(),
            EntryType::Undo => {
                let stamps =
                    all.iter().filter(|it| it.entry_type == EntryType::Undo).map(|it| it.stamps).sum();
                let undone =
                    |(entry, Counted { day, returning })| Event::Undone { entry, day, stamps, returning };
                return Vec::from_iter(entry.undoes.zip(entry.counted).map(undone));
            }
        };
    let earn = |(reward_id, kind)| Event::RewardEarned { card_id, program_version, reward_id, kind };
    first.into_iter().chain(earned.into_iter().map(earn)).collect()
}

fn passes_event(before: &Member, after: &Member) -> Option<Event> {
    let shown = |it: &Member| (it.loyalty.ledger_length, it.merged.len(), it.language, it.birthday);
    (!after.passes.is_empty() && shown(before) != shown(after)).then_some(Event::PassesOutdated)
}

fn holdings_event(before: Option<&Member>, after: &Member) -> Option<Event> {
    let held_by = |member: &Member| -> [i64; 3] {
        let card = member.loyalty.card.as_ref();
        let rewards =
            member.loyalty.rewards.iter().fold(card.is_some_and(Card::is_full).into(), |owed, _| owed + 1);
        [member.erased_at.is_none().into(), card.map_or(0, |card| card.stamps_count.into()), rewards]
    };
    let (was @ [members, stamps, rewards], is) = (before.map(held_by).unwrap_or_default(), held_by(after));
    let [members_now, stamps_now, rewards_now] = is;
    (was != is).then_some(Event::HoldingsChanged {
        members: members_now - members,
        stamps_on_cards: stamps_now - stamps,
        rewards_owed: rewards_now - rewards,
    })
}
