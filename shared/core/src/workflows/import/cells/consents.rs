//! Yes and no, in the many ways that forms and programs write them.

use super::{Read, is_among, is_dated};
use crate::model::member::folded;

const YES: &str = "yes y true t 1 1.0 x ✓ ✔ ☑ on checked ja j wahr oui vrai si s verdadero sim verdadeiro vero \
    tak ano da evet igen kylla";
const NO: &str =
    "no n false f 0 0.0 ☐ off unchecked nein falsch non faux falso nao nee nie nej nei ne nu hayir nem ei";
const SUBSCRIBED: &str = "subscribed optedin optin accepted granted agreed consented iagree iaccept iconsent \
    abonniert angemeldet zugestimmt suscrito acepto inscrito aceito abonne inscrit j'accepte iscritto accetto";
const UNSUBSCRIBED: &str = "unsubscribed notsubscribed nonsubscribed neversubscribed optedout optout declined cleaned \
    pending transactional archived bounced invalid redacted suppressed abgemeldet baja descadastrado desabonne \
    desinscrit disiscritto";

fn is_one_of(cell: &str, words: &str) -> bool {
    cell.len() < 40
        && is_among(&folded(cell).replace([' ', '_', '-', '\u{fe0f}'], "").replace('’', "'"), words)
}

/// Also as a form has it: "Yes, please" or "No thanks".
fn yes_or_no(cell: &str) -> Option<bool> {
    let words: Vec<_> = cell.split([' ', ',', '!', '(', ')', '.', ';', ':']).take(20).collect();
    let says = |word: &&str, answers| {
        word.chars().count() > 1 && word.starts_with(char::is_alphabetic) && is_one_of(word, answers)
    };
    let has_reservation = words.iter().any(|word| {
        says(word, NO) || says(word, "not but only just except aber nur pero solo mais seulement apenas mas")
    });
    match words.first() {
        _ if is_one_of(cell, YES) => Some(true),
        _ if is_one_of(cell, NO) => Some(false),
        Some(first) if says(first, "no nein non nao") => Some(false),
        Some(first) if says(first, "yes ja oui si sim") && !has_reservation => Some(true),
        _ => None,
    }
}

/// A yes or a no, or a subscription's status.
pub fn flag(cell: &str) -> Option<bool> {
    match cell {
        _ if is_one_of(cell, SUBSCRIBED) => Some(true),
        _ if is_one_of(cell, UNSUBSCRIBED) => Some(false),
        _ => yes_or_no(cell),
    }
}

/// A date counts as yes: it is when consent was given.
pub fn consent(cell: &str) -> Read<bool> {
    flag(cell)
        .or_else(|| is_dated(cell).then_some(true))
        .ok_or_else(|| "It is neither yes nor no.".to_owned())
}

/// Under an opt-out's heading, anything but a clear no is one: a yes, a date or a reason.
pub fn is_opt_out(cell: &str) -> bool {
    !is_one_of(cell, NO) && !is_one_of(cell, SUBSCRIBED)
}
