//! Consent and opt-out columns. Consent needs certain words, and an opt-out only a sign.

use super::{Candidate, Chooser, Doubt, Field, cells};
use crate::workflows::import::words::Word::{self, *};
use crate::workflows::import::words::Words;

const CHANNELS: [Word; 3] = [Email, Sms, Whatsapp];
const SUBJECTS: [Word; 4] = [Consent, Subscribed, Marketing, Newsletter];
const WORDING: [Word; 6] = [Agree, Joined, Status, Current, Date, ConfirmTime];

/// Unless the words name one channel, it is for all.
pub fn opt_out_field(words: &Words) -> Field {
    let by_phone = words.has(&[Sms, Phone, Mobile]);
    let by_email = words.has(&[Email]) || (words.has(&[Newsletter, Bounced]) && !by_phone);
    match (by_email, by_phone, words.has(&[Whatsapp])) {
        (true, false, false) if !words.has(&[Contact]) => Field::EmailOptOut,
        (false, true, false) if !words.has(&[Contact]) => Field::SmsOptOut,
        (false, false, true) => Field::WhatsappOptOut,
        _ => Field::OptOut,
    }
}

fn consent_field(words: &Words) -> Field {
    match (words.has(&[Email]), words.has(&[Sms, Phone, Mobile]), words.has(&[Whatsapp])) {
        (true, true, _) => Field::Consent,
        (true, ..) => Field::EmailConsent,
        (_, true, _) => Field::SmsConsent,
        (.., true) => Field::WhatsappConsent,
        _ if words.has(&[Consent, Marketing]) && !words.has(&[Newsletter]) => Field::Consent,
        _ => Field::EmailConsent,
    }
}

impl Chooser<'_> {
    pub(super) fn choose_consents(&mut self) {
        let mut dated = Vec::new();
        for column in self.free() {
            if self.choose_opt_out(column) {
                continue;
            }
            let (words, field) = (&column.words, consent_field(&column.words));
            let is_named = words.has(&SUBJECTS)
                || words.has(&[ConfirmTime])
                || (words.has(&[Agree]) && words.has(&CHANNELS))
                || (words.has(&[Status]) && column.any(|cell| cell.to_lowercase().contains("subscribed")));
            let is_understood = words.are_among(&[&CHANNELS, &SUBJECTS, &WORDING])
                && !(words.has(&[Whatsapp]) && words.has(&[Email, Sms]));
            let is_readable = column.fits(|cell| cells::consent(cell).is_ok());
            let is_about_else = words.has(&[Aside])
                || ((words.is_about_another() || words.has(&[Unrelated]))
                    && !words.has(&[Marketing, Newsletter]));
            let hints = is_named || words.has(&CHANNELS) || words.has(&[Agree, Contact, Phone, Mobile]);
            match (is_named && is_understood, words.has(&[Date, ConfirmTime])) {
                (true, true) if is_readable && words.has(&[Consent, Subscribed, ConfirmTime]) => {
                    dated.push(column)
                }
                (true, true) => {}
                (true, false) if is_readable => self.take(column, field),
                (true, false) => self.ask(Doubt::OddValues, column, &[field], false),
                _ if hints && !is_about_else && column.holds_flags() => {
                    self.ask(Doubt::UnclearHeading, column, &[field, opt_out_field(words)], false)
                }
                _ => {}
            }
        }
        self.choose_dates_of_consent(dated);
    }

    /// Says whether the column is about opting out.
    fn choose_opt_out(&mut self, column: &Candidate) -> bool {
        let words = &column.words;
        let is_yes_or_no = column.mostly(|cell| cells::consent(cell).is_ok());
        let is_negated = words.has(&[Not, No]);
        let has_subject =
            words.has(&SUBJECTS) || words.has(&CHANNELS) || words.has(&[Contact, Phone, Mobile, Agree]);
        let is_opt_out = words.has(&[OptOut, Bounced]) || (is_negated && has_subject && is_yes_or_no);
        if !is_opt_out {
            return false;
        }
        // "Not unsubscribed", or a form's "Join us, and unsubscribe at any time".
        let may_be_reversed = words.has(&[OptOut, Bounced]) && (is_negated || words.has(&[Agree]));
        if may_be_reversed && is_yes_or_no {
            self.ask(Doubt::UnclearHeading, column, &[opt_out_field(words), consent_field(words)], false);
        } else if is_yes_or_no || !words.has(&[Unrelated, Aside]) {
            self.take(column, opt_out_field(words));
        }
        true
    }

    /// A date outlives the consent that it records, so it counts only where nothing else speaks for the channel.
    fn choose_dates_of_consent(&mut self, mut dated: Vec<&Candidate>) {
        // Mailchimp keeps its times in the lists of those who have since left, and of those who never confirmed.
        if dated.iter().any(|column| column.words.has(&[ConfirmTime])) {
            let has_left = self.all.iter().any(|column| column.words.has(&[OptOut, Bounced, Status]));
            dated.retain(|column| column.words.has(&[ConfirmTime]) && !has_left);
        }
        for column in dated {
            let field = consent_field(&column.words);
            let overlaps = |held: &Field| held.consents().iter().any(|it| field.consents().contains(it));
            if !self.guess.fields.iter().flatten().any(overlaps) {
                self.take(column, field);
            }
        }
    }

    /// Yes and no under a heading in a language that we do not know.
    pub(super) fn ask_about_other_flags(&mut self) {
        for column in self.free() {
            let is_foreign = column.words.has(&[Unknown]) || column.heading.is_empty();
            // Ones and zeros are more often counts, but beside a consent they must be ruled out.
            let says_something = column.any(|cell| cell.parse::<u8>().is_err())
                || (column.counts_any && self.holder(|field| !field.consents().is_empty()).is_some());
            if is_foreign
                && column.words.are_among(&[&[Unknown, Not, No, Status]])
                && column.holds_flags()
                && says_something
            {
                self.ask(Doubt::ValuesOnly, column, &[Field::Consent, Field::OptOut], false);
            }
        }
    }
}
