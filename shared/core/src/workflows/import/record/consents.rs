//! A row's consent to marketing. It needs a yes, and any no wins.

use super::{Field, Reader, calculated};
use crate::base::channel::Channel;
use crate::workflows::import::cells::{self, says_nothing};
use crate::workflows::import::columns::opt_out_field;
use crate::workflows::import::remarks::Remark;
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
                    Ok(true) => given.extend(field.consents().iter().filter(|it| is_meant(**it, cell))),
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
        for (heading, cell) in self.remarks().into_iter().filter(|(_, cell)| Remark::of(cell).opts_out()) {
            let heading = Words::of(heading);
            if !heading.has(&[Word::Kin, Word::Name, Word::Address]) {
                let words = if heading.has(&[Word::Email, Word::Sms, Word::Whatsapp]) {
                    heading
                } else {
                    Words::of_text(cell)
                };
                let field =
                    if Remark::of(cell).asks_for_removal() { Field::OptOut } else { opt_out_field(&words) };
                self.record.opt_outs.extend(field.opt_outs());
            }
        }
    }
}

/// "Yes, by email" is no yes to anything else.
fn is_meant(channel: Channel, yes: &str) -> bool {
    if !yes.contains(' ') {
        return true;
    }
    let (words, all) = (
        Words::of_text(yes),
        [(Channel::Email, Word::Email), (Channel::Sms, Word::Sms), (Channel::Whatsapp, Word::Whatsapp)],
    );
    let mut named = all.into_iter().filter(|(_, word)| words.has(&[*word])).peekable();
    named.peek().is_none() || named.any(|(it, _)| it == channel)
}
