//! What a note beside a customer says against writing to them, or against their address. The word lists are model-made.

use super::cells::is_among;
use super::words::{Word, Words, tokens};

/// As in "no more emails".
const MORE: &str = "more longer further mehr mas mais plus piu";
const REMOVE: &str = "remove removed removal delete deleted off entfernen entfernt loschen streichen austragen quitar \
    eliminar borrar sacar remover retirar tirar retirer supprimer radier rimuovere cancellare togliere";
const LIST: &str =
    "list lists mailing mailings mailinglist database newsletter marketing verteiler liste lista";
const WRONG: &str = "wrong old invalid incorrect disconnected falsch falsche alte equivocado incorrecto antiguo errado \
    antigo mauvais mauvaise ancien ancienne sbagliato sbagliata vecchio";
const RELATIVES: &str = "daughter daughters son sons sister brother friend neighbour neighbor boss tochter sohn hija hijo \
    filha filho fille fils figlia figlio";
const PHONE: &str = "phone number mobile cell nummer telefon telefonnummer handy numero telefono movil telefone celular \
    telemovel telephone portable cellulare";
const EMAIL: &str = "email mail correo courriel";

pub(super) struct Remark<'a> {
    text: &'a str,
    tokens: Vec<String>,
}

impl<'a> Remark<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, tokens: tokens(text) }
    }

    fn says(&self, any_of: &str) -> bool {
        self.tokens.iter().any(|token| is_among(token, any_of))
    }

    pub fn opts_out(&self) -> bool {
        let kept: Vec<_> = self.tokens.iter().map(String::as_str).filter(|it| !is_among(it, MORE)).collect();
        Words::of_text(&kept.join(" ")).opts_out() || self.asks_for_removal()
    }

    /// It is for every channel, whatever the list is called.
    pub fn asks_for_removal(&self) -> bool {
        self.says(REMOVE) && self.says(LIST)
    }

    pub fn doubts_phone(&self) -> bool {
        self.doubts(PHONE) && self.text.chars().filter(char::is_ascii_digit).count() < 7
    }

    pub fn doubts_email(&self) -> bool {
        self.doubts(EMAIL) && !self.text.contains('@')
    }

    /// "Wrong number", or "number is her daughter's". A note that gives an address is about that one instead.
    fn doubts(&self, kind: &str) -> bool {
        let is_wrong = |near: &[String]| {
            [WRONG, kind].iter().all(|words| near.iter().any(|token| is_among(token, words)))
        };
        self.says(kind)
            && (self.tokens.windows(self.tokens.len().min(3)).any(is_wrong)
                || self.says(RELATIVES)
                || Words::of_text(self.text).has(&[Word::Kin]))
    }
}
