//! A row's consent to marketing. It needs a yes, and any no wins.

use super::{Reader, calculated};
use crate::base::channel::Channel;
use crate::workflows::import::cells::{self, says_nothing};
use crate::workflows::import::columns::opt_out_field;
use crate::workflows::import::words::{Word, Words};

const OVERRULED: &str = "Consent is left out, since the file also shows an opt-out for this person.";

impl Reader<'_> {
    pub(super) fn read_consents(&mut self) {
        let (mut given, mut unreadable) = (Vec::new(), Vec::new());
        let said = self.layout.columns.iter().zip(self.cells.clone()).filter(|(_, cell)| !says_nothing(cell));
        for (field, cell) in said.filter_map(|(column, cell)| Some((column.field?, cell))) {
            if !field.opt_outs().is_empty() && cells::is_opt_out(cell) {
                self.record.opt_outs.extend(field.opt_outs());
            }
            if !field.consents().is_empty() {
                match calculated(cell).and_then(cells::consent) {
                    Ok(true) => given.extend(field.consents()),
                    Ok(false) => self.record.opt_outs.extend(field.consents()),
                    Err(why) => {
                        self.leave_out("Consent", cell, &why);
                        unreadable.extend(field.consents());
                    }
                }
            }
        }
        self.record.opt_outs.extend(unreadable.iter().copied());
        if self.layout.columns.iter().any(|column| column.field.is_some_and(|it| !it.consents().is_empty())) {
            self.read_other_opt_outs();
        }
        let is_reached = |channel: &Channel| self.record.contacts().any(|contact| channel.reaches(&contact));
        let wanted =
            [Channel::Email, Channel::Sms, Channel::Whatsapp].into_iter().filter(|it| given.contains(it));
        let (overruled, consents): (Vec<_>, Vec<_>) =
            wanted.filter(is_reached).partition(|channel| self.record.opt_outs.contains(channel));
        self.record.consents = consents;
        if overruled.iter().any(|channel| !unreadable.contains(channel)) {
            self.record.notes.push(OVERRULED.to_owned());
        }
    }

    /// A status, a tag or a note can say "unsubscribed" or "do not text", whatever its column is called.
    fn read_other_opt_outs(&mut self) {
        if self.layout.is_own_export {
            return;
        }
        let unused = self.layout.columns.iter().zip(&self.cells).filter(|(column, _)| column.field.is_none());
        for (column, cell) in unused {
            let is_text =
                cell.contains(char::is_alphabetic) && (cell.contains(' ') || !cell.contains(['@', '/']));
            // The file of refused rows quotes our own reasons.
            if !is_text || column.heading == "import_reason" || !Words::of_text(cell).opts_out() {
                continue;
            }
            let heading = Words::of(&column.heading);
            if !heading.has(&[Word::Kin, Word::Name, Word::Address]) {
                let words = if heading.has(&[Word::Email, Word::Sms, Word::Whatsapp]) {
                    heading
                } else {
                    Words::of_text(cell)
                };
                self.record.opt_outs.extend(opt_out_field(&words).opt_outs());
            }
        }
    }
}
