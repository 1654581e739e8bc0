//! A row's phone number, email address and ids.

use super::{Field, MOST_NOTES, NO_CONTACT, Reader, calculated, said};
use crate::base::ids::MemberId;
use crate::base::input::Email;
use crate::features::portal::details;
use crate::workflows::import::cells::{self, Read, quoted, says_nothing};
use crate::workflows::import::remarks::Remark;
use crate::workflows::import::words::Words;

/// An address as the row has it.
struct Entry<'a> {
    text: &'a str,
    label: Option<&'a str>,
    /// Absent for the main column, which the owner may have chosen in spite of its heading.
    heading: Option<&'a str>,
}

impl<'a> Reader<'a> {
    pub(super) fn read_contacts(&mut self) {
        let own_country =
            self.texts(Field::Country).find(|cell| *cell == "NA" || !says_nothing(cell)).map(cells::country);
        let home = own_country.unwrap_or_else(|| Some(self.layout.country.clone()));
        let mut faults = Vec::new();
        let (phones, emails) = ([Field::Phone, Field::OtherPhone], [Field::Email, Field::OtherEmail]);
        let (phone_doubt, email_doubt) = (self.doubt(Remark::doubts_phone), self.doubt(Remark::doubts_email));
        let phone = |cell: &str| phone_doubt.clone().and_then(|()| cells::phone(cell, home.as_ref()));
        let is_exact = self.layout.is_own_export;
        let email = |cell: &str| {
            email_doubt
                .clone()
                .and_then(|()| if is_exact { said(Email::parse(cell)) } else { cells::email(cell) })
        };
        self.record.phone = self.best_of("Phone", phones, &mut faults, phone, cells::is_landline);
        self.record.email = self.best_of("Email", emails, &mut faults, email, |_| false);
        self.record.member_id = self.cell(Field::MemberId).and_then(|cell| cell.parse().ok()).map(MemberId);
        let id = |cell: &str| {
            let id = if is_exact { cell.to_owned() } else { cells::unrounded(cell)? };
            said(details::external_id(Some(&id)))
        };
        self.record.external_id = self.optional("External id", Field::ExternalId, id).flatten();

        if self.record.contacts().next().is_some() {
            self.record.notes.extend(faults);
        } else if !faults.is_empty() {
            self.refuse(faults.join(" "));
        } else if self.record.member_id.is_none() {
            self.refuse(NO_CONTACT);
        }
    }

    /// An address opens the account, so a note that speaks against it wins.
    fn doubt(&self, is_against: fn(&Remark<'a>) -> bool) -> Read<()> {
        let is_about_customer = |heading: &str| !Words::of(heading).is_about_another();
        let found = self.remarks().into_iter().find(|(heading, cell)| {
            cell.contains(' ') && is_against(&Remark::of(cell)) && is_about_customer(heading)
        });
        found.map_or(Ok(()), |(_, note)| {
            Err(format!(
                "The note {} speaks against it. If it is the customer's own, remove the note.",
                quoted(note)
            ))
        })
    }

    fn entries(&self, [main, other]: [Field; 2]) -> Vec<Entry<'a>> {
        let (layout, mut entries) = (self.layout, Vec::new());
        let cell = |index: usize| self.cells.get(index).copied().unwrap_or_default();
        for index in layout.columns_of(main).chain(layout.columns_of(other)) {
            let Some(column) = layout.columns.get(index) else { continue };
            let label = column.labelled_by.map(cell).filter(|label| !says_nothing(label));
            let heading = (column.field == Some(other)).then_some(column.heading.as_str());
            entries.extend(cells::several(cell(index)).into_iter().map(|text| Entry {
                text,
                label,
                heading,
            }));
        }
        entries
    }

    /// A member has one phone and one email. A mobile beats a landline, and the others are noted.
    fn best_of<T: PartialEq>(
        &mut self,
        what: &str,
        fields: [Field; 2],
        faults: &mut Vec<String>,
        read: impl Fn(&str) -> Read<T>,
        is_landline: fn(&T) -> bool,
    ) -> Option<T> {
        let (mut usable, mut unusable) = (Vec::new(), Vec::new());
        let entries = self.entries(fields);
        let has_labels = entries.iter().any(|entry| entry.label.is_some());
        for Entry { text, label, heading } in entries.into_iter().take(2 * MOST_NOTES) {
            let preference = |text: &str| Words::of(text).preference();
            let rank = match (label, heading) {
                (Some(label), _) => preference(label).ok_or_else(|| {
                    format!("Its label {} does not say that it is the customer's own.", quoted(label))
                }),
                (None, None) if !has_labels => Ok(0),
                (None, heading) => Ok(preference(heading.unwrap_or_default()).unwrap_or(u8::MAX)),
            };
            match rank.and_then(|rank| Ok((rank, read(calculated(text)?)?))) {
                Ok((rank, address)) => usable.push((rank, address, text)),
                Err(why) => unusable.push(format!("{what} {} cannot be used. {why}", quoted(text))),
            }
        }
        faults.extend(unusable.into_iter().take(MOST_NOTES / 2));
        if usable.len() > 1 {
            usable.sort_by_cached_key(|(rank, address, _)| (is_landline(address), *rank));
        }
        let mut usable = usable.into_iter();
        let (_, best, _) = usable.next()?;
        let others = usable.filter(|(_, address, _)| *address != best);
        self.record.notes.extend(
            others.map(|(.., text)| format!("{what} {} is not used: a member has only one.", quoted(text))),
        );
        Some(best)
    }
}
