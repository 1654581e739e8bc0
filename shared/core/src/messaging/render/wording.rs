//! The catalogues in `templates/wording`, one for each language.

use serde::Deserialize;

use crate::base::language::Language;
use crate::messaging::message::{Alert, CodeContent, CodePurpose, Notice};
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Wording {
    sign_in: Topic,
    confirm_address: Topic,
    reset_password: Topic,
    already_member: Topic,
    dormant_sign_in: Topic,
    phone_changed: Topic,
    email_changed: Topic,
    password_changed: Topic,
    passkey_added: Topic,
    account_linked: Topic,
    pub invitation: Topic,
    pub invitation_button: String,
    pub invitation_note: String,
    pub invitation_closing: String,
    number_in_doubt: Topic,
    webhook_off: Topic,
    texts_low: Topic,
    texts_spent: Topic,
    emails_low: Topic,
    emails_spent: Topic,
    ceiling_request: Topic,
    email_stopped: Topic,
    vendor_email_stopped: Topic,
    domain_down: Topic,
    pub alert_button: String,
    pub alert_note: String,
    pub alert_closing: String,
    pub operator_closing: String,
    expiry: String,
    pub code_expiry: String,
    pub enter_code: String,
    pub or_enter_code: String,
    pub link_button: String,
    pub link_lead: String,
    pub link_expiry: String,
    pub link_fallback: String,
    pub keep_secret: String,
    pub not_you: String,
    pub not_you_short: String,
    minutes: Unit,
    hours: Unit,
    days: Unit,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Topic {
    pub subject: String,
    pub heading: String,
    /// Opens the SMS and the email's text.
    pub sentence: String,
}

/// Singular and plural.
#[derive(Deserialize)]
struct Unit(String, String);

impl Wording {
    pub fn of(language: Language) -> Result<Self> {
        let catalogue = match language {
            Language::En => include_str!("../../../templates/wording/en.json"),
            Language::Es => include_str!("../../../templates/wording/es.json"),
            Language::Pt => include_str!("../../../templates/wording/pt.json"),
            Language::Fr => include_str!("../../../templates/wording/fr.json"),
            Language::De => include_str!("../../../templates/wording/de.json"),
            Language::It => include_str!("../../../templates/wording/it.json"),
        };
        serde_json::from_str(catalogue).map_err(Error::internal)
    }

    pub fn code(&self, purpose: CodePurpose) -> &Topic {
        match purpose {
            CodePurpose::SignIn => &self.sign_in,
            CodePurpose::ConfirmAddress => &self.confirm_address,
            CodePurpose::ResetPassword => &self.reset_password,
            CodePurpose::AlreadyMember => &self.already_member,
        }
    }

    pub fn alert(&self, alert: Alert) -> &Topic {
        match alert {
            Alert::NumberInDoubt(_) => &self.number_in_doubt,
            Alert::WebhookOff => &self.webhook_off,
            Alert::TextsLow => &self.texts_low,
            Alert::TextsSpent => &self.texts_spent,
            Alert::EmailsLow => &self.emails_low,
            Alert::EmailsSpent => &self.emails_spent,
            Alert::CeilingRequest => &self.ceiling_request,
            Alert::EmailStopped => &self.email_stopped,
            Alert::VendorEmailStopped => &self.vendor_email_stopped,
            Alert::DomainDown => &self.domain_down,
        }
    }

    pub fn notice(&self, notice: Notice) -> &Topic {
        match notice {
            Notice::PhoneChanged => &self.phone_changed,
            Notice::EmailChanged => &self.email_changed,
            Notice::PasswordChanged => &self.password_changed,
            Notice::PasskeyAdded => &self.passkey_added,
            Notice::AccountLinked => &self.account_linked,
            Notice::DormantSignIn => &self.dormant_sign_in,
        }
    }

    /// The code and its life, with `{name}` still to fill. The name goes in last, so that braces in it stay text.
    pub fn code_sentences(&self, content: &CodeContent) -> String {
        let sentence = self.code(content.purpose).sentence.replace("{code}", content.code.expose());
        format!("{sentence} {}", self.with_time(&self.expiry, content.minutes))
    }

    /// Rounds down to the largest unit that loses little, so that no more time is promised than there is.
    pub fn with_time(&self, sentence: &str, minutes: u64) -> String {
        let suits = |size: u64| minutes >= size && (minutes.is_multiple_of(size) || minutes >= 3 * size);
        let larger = [(24 * 60, &self.days), (60, &self.hours)].into_iter().find(|(size, _)| suits(*size));
        let (size, Unit(one, many)) = larger.unwrap_or((1, &self.minutes));
        let count = minutes / size;
        sentence.replace("{time}", &format!("{count} {}", if count == 1 { one } else { many }))
    }
}
