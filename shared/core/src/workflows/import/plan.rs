//! What one row changes. An import only adds: it fills a matched member's blanks and overwrites nothing.

use super::record::Record;
use crate::base::ids::{self, MemberId};
use crate::base::input::Contact;
use crate::features::portal::details::{ClientDetails, ClientFile};
use crate::features::portal::points::{PointsEntry, carried_over};
use crate::model::cards::Identification;
use crate::model::member::{self, CardEditor, Folder, MOST_NAME_ENTRIES, Member, RowMark, Source};
use crate::model::vendor::Vendor;
use crate::store::db::{Stored, Transaction};
use crate::{Result, Timestamp};

/// A member as stored, or a new one, and the changes to write.
pub(super) struct Plan {
    pub member: Stored<Member>,
    file: Stored<ClientFile>,

    new_external_id: Option<String>,
    new_points: Option<PointsEntry>,
    file_changed: bool,
    changed: bool,
}

/// Fills a blank. Says whether it did.
fn fill<T: Clone>(blank: &mut Option<T>, value: Option<&T>) -> bool {
    let fills = blank.is_none() && value.is_some();
    *blank = blank.take().or(value.cloned());
    fills
}

impl Plan {
    pub fn for_new(record: &Record, vendor: &Vendor, mark: RowMark, now: Timestamp) -> Self {
        // The embedded database keeps keys in order. Random ids would have each row rewrite a dozen scattered pages,
        // at a cost that grows with the list. DynamoDB hashes them either way.
        let mut member = Member::with_id(vendor.vendor_id, MemberId(ids::timed(now)), now);
        member.joined_at = record.joined_at.unwrap_or(now);
        member.imported.created_by = Some(mark);
        Self::for_stored(member, None)
    }

    pub fn for_stored(member: Stored<Member>, file: Option<Stored<ClientFile>>) -> Self {
        let file =
            file.unwrap_or_else(|| Stored::new(ClientFile::key(Folder::of(&member)), ClientFile::default()));
        Self { member, file, new_external_id: None, new_points: None, file_changed: false, changed: false }
    }

    /// No other member holds the record's phone or email.
    pub fn add_profile(&mut self, record: &mut Record, now: Timestamp) {
        let member = &mut *self.member;
        for contact in record.contacts() {
            let what = if matches!(contact, Contact::Phone(_)) { "phone number" } else { "email address" };
            match member.contacts().find(|held| held.field() == contact.field()) {
                Some(held) if held == contact => {}
                Some(_) => record.notes.push(format!("The member keeps their own {what}.")),
                // An address opens the account, and an import tells nobody.
                None if member.last_sign_in_at.is_some() => {
                    record
                        .notes
                        .push(format!("The {what} is not added, since the member has signed in here."));
                }
                None => {
                    member.set_contact(&contact, Source::Import, None);
                    self.changed = true;
                }
            }
        }
        for &channel in &record.consents {
            let is_about_theirs =
                record.contacts().any(|it| channel.reaches(&it) && member.contacts().any(|held| held == it));
            if is_about_theirs && member.marketing.iter().all(|word| word.channel != channel) {
                member.set_consent(channel, true, Source::Import, now);
                self.changed = true;
            }
        }
        self.changed |= fill(&mut member.name, record.name.as_ref())
            | fill(&mut member.language, record.language.as_ref())
            | fill(&mut member.birthday, record.birthday.as_ref())
            | fill(&mut member.loyalty.last_stamp_at, record.last_visit.as_ref());
        if self.file.details == ClientDetails::default() && record.details != ClientDetails::default() {
            (self.file.details, self.file_changed) = (record.details.clone(), true);
        }
    }

    pub fn add_external_id(&mut self, record: &mut Record, is_taken: bool) {
        match (&record.external_id, &self.file.external_id) {
            (Some(given), Some(held)) if given != held => {
                record.notes.push("The member keeps their own external id.".to_owned())
            }
            (Some(_), None) if is_taken => {
                record.notes.push("The external id is left out: another member has it.".to_owned())
            }
            (Some(given), None) => (self.new_external_id, self.file_changed) = (Some(given.clone()), true),
            _ => {}
        }
    }

    pub fn add_stamps(
        &mut self,
        record: &mut Record,
        vendor: &Vendor,
        mark: RowMark,
        now: Timestamp,
    ) -> Result<()> {
        match self.member.imported.stamps_by {
            _ if record.stamps == 0 && record.rewards.is_empty() => {}
            Some(by) if by == mark => {}
            Some(_) => {
                record.notes.push("The stamps are not added: this member's were imported before.".to_owned())
            }
            None => {
                // Stamps that are due to expire must not be kept alive by these.
                if self.member.loyalty.card.is_some() {
                    self.member.apply_due(vendor, now)?;
                }
                let editor = CardEditor::open(&mut self.member, vendor, Identification::Import, now);
                editor.add_opening_balance(record.stamps, &record.rewards)?;
                (self.member.imported.stamps_by, self.changed) = (Some(mark), true);
            }
        }
        Ok(())
    }

    pub fn add_points(
        &mut self,
        record: &mut Record,
        vendor: &Vendor,
        latest: Option<&PointsEntry>,
        mark: RowMark,
        now: Timestamp,
    ) -> Result<()> {
        match self.member.imported.points_by {
            _ if record.points == 0 => {}
            Some(by) if by == mark => {}
            Some(_) => {
                record.notes.push("The points are not added: this member's were imported before.".to_owned())
            }
            None => {
                let reason = carried_over(self.member.language.unwrap_or(vendor.language));
                self.new_points = Some(PointsEntry::after(latest, record.points, reason, now)?);
                (self.member.imported.points_by, self.changed) = (Some(mark), true);
            }
        }
        Ok(())
    }

    pub fn changes_anything(&self) -> bool {
        self.changed || self.file_changed
    }

    /// The member, two claims, the file and its claim, points, past consents, the words of the name, and the ledger.
    pub fn most_writes(&self) -> usize {
        6 + self.member.ended_consents() + MOST_NAME_ENTRIES + self.member.unsaved.entries.len()
    }

    pub fn write(mut self, tx: &mut Transaction, vendor: &Vendor, now: Timestamp) -> Result<()> {
        let folder = Folder::of(&self.member);
        (self.member.last_activity_at, self.member.unsaved.by_import) = (now, true);
        member::save(tx, vendor, &mut self.member, now)?;
        if self.new_external_id.is_some() {
            self.file.set_external_id(tx, folder, self.new_external_id);
        }
        if self.file_changed {
            tx.save(&self.file);
        }
        self.new_points.iter().for_each(|entry| entry.append(tx, folder));
        Ok(())
    }
}
