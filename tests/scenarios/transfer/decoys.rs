//! A known list among decoy columns that are drawn at random: other people's addresses, lifetime totals and opt-outs.

use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::*;

type Cells = [&'static str; 3];

const NAMES: Cells = ["Ada Whitlock", "Ben Ortiz", "Cora Lind"];
/// The gaps are where a decoy would slip in.
const PHONES: Cells = ["+12025550101", "", "+12025550103"];
const EMAILS: Cells = ["ada@example.com", "ben@example.com", ""];
const STAMPS: Cells = ["2", "1", "0"];
const POINTS: Cells = ["120", "0", "35"];

const PHONE: &str = "Phone|Mobile|Tel.|Phone number|Handy|Telefon|Teléfono|Celular|Portable|Cellulare";
const EMAIL: &str = "Email|E-mail address|E-Mail|Correo electrónico|Courriel";
const STAMP: &str = "Stamps|Punches|Stempel|Sellos|Selos|Tampons|Timbri";
const POINT: &str = "Points|Punkte|Puntos|Pontos|Punti";
const OTHERS: &str = "Emergency contact|Parent|Spouse|Staff|Referrer|Doctor's|Landlord|Neighbour|Boss|Owner|Sponsor|Fax|\
    Notfall|Hausarzt|Vermieter|de emergencia|del jefe|do vizinho|du parrain|della nonna|Shipping|Added by";
const TOTALS: &str = "Lifetime|Total|All-time|earned|collected|redeemed|since opening|to next reward|2023|grand tally|\
    gesamt|seit Beginn|acumulados|de por vida|cumulés|depuis toujours|totali|expired";
const OPT_OUTS: &str = "Unsubscribed|Opt-out|Do not contact|No marketing|Suppressed|Marketing withdrawn|Leave alone|\
    Muted|Abgemeldet|Keine Werbung|Baja|No molestar|Désabonné|Ne pas contacter|Disiscritto|Descadastrado|Wypisany";

struct Draw(StdRng);

impl Draw {
    fn one_of(&mut self, choices: &str) -> String {
        (*choices.split('|').collect::<Vec<_>>().choose(&mut self.0).unwrap()).to_owned()
    }

    /// A word that no vocabulary has.
    fn nonsense(&mut self) -> String {
        (0..3).map(|_| self.one_of("zor|qui|blu|xan|vek|oth|jib")).collect()
    }

    fn decoy_heading(&mut self, qualifiers: &str, subjects: &str) -> String {
        let qualifier = if self.0.random_bool(0.2) { self.nonsense() } else { self.one_of(qualifiers) };
        let subject = self.one_of(subjects);
        match self.0.random_range(0..7) {
            0 => self.nonsense(),
            1 | 2 => format!("{qualifier} {subject}"),
            3 => format!("{subject} ({qualifier})"),
            4 => format!("{qualifier}{}", subject.to_lowercase()),
            _ => format!("{subject} {qualifier}"),
        }
    }

    fn restyled(&mut self, heading: &str) -> String {
        match self.0.random_range(0..5) {
            0 => heading.to_uppercase(),
            1 => heading.to_lowercase().replace(' ', "_"),
            _ => heading.to_owned(),
        }
    }

    /// The file, and each member's phone, email, stamps, points and consents.
    fn list(&mut self) -> (String, Vec<Value>) {
        let mut columns = vec![
            (self.one_of("Name|Customer|Nombre completo"), NAMES),
            (self.one_of(PHONE), PHONES),
            (self.one_of(EMAIL), EMAILS),
            (self.one_of("Marketing|Consent|Acepta publicidad"), ["yes"; 3]),
        ];
        // Where the true balance is missing, the decoy is the only one.
        let balances = [(STAMP, STAMPS), (POINT, POINTS)].map(|(heading, cells)| {
            let is_there = self.0.random_bool(0.8);
            columns.extend(is_there.then(|| (self.one_of(heading), cells)));
            cells.map(|cell| if is_there { cell.parse().unwrap() } else { 0 })
        });
        let mut opts_out = [false; 3];
        for _ in 0..self.0.random_range(1..5) {
            let decoy = match self.0.random_range(0..5) {
                0 => (self.decoy_heading(OTHERS, PHONE), ["202-555-0151", "202-555-0152", "+12025550153"]),
                1 => (
                    self.decoy_heading(OTHERS, EMAIL),
                    ["sam@example.com", "lou@example.com", "kit@example.com"],
                ),
                2 => (self.decoy_heading(TOTALS, STAMP), ["14", "7", "9"]),
                3 => (self.decoy_heading(TOTALS, POINT), ["900", "40", "350"]),
                _ => {
                    let (yes, no) = *[("Yes", "No"), ("TRUE", "FALSE"), ("1", "0"), ("x", "")]
                        .choose(&mut self.0)
                        .unwrap();
                    let who = self.0.random_range(0..3);
                    opts_out[who] = true;
                    let heading =
                        if self.0.random_bool(0.2) { self.nonsense() } else { self.one_of(OPT_OUTS) };
                    (heading, [0, 1, 2].map(|row| if row == who { yes } else { no }))
                }
            };
            columns.push(decoy);
        }
        columns.shuffle(&mut self.0);

        let headings =
            columns.iter().map(|(heading, _)| self.restyled(heading)).collect::<Vec<_>>().join(";");
        let rows =
            (0..3).map(|row| columns.iter().map(|(_, cells)| cells[row]).collect::<Vec<_>>().join(";"));
        let member = |row: usize| {
            let [email, phone] = [EMAILS[row], PHONES[row]].map(|it| Some(it).filter(|it| !it.is_empty()));
            let channels = [email.map(|_| "email"), phone.map(|_| "sms")];
            let consents: Vec<_> = channels.into_iter().flatten().filter(|_| !opts_out[row]).collect();
            json!([phone, email, balances[0][row], balances[1][row], consents])
        };
        ([headings].into_iter().chain(rows).collect::<Vec<_>>().join("\n"), (0..3).map(member).collect())
    }
}

/// `DECOY_SEEDS=20000` tries more lists.
#[tokio::test]
async fn no_decoy_is_imported_without_a_question() {
    let (app, seeds) = (TestApp::start().await, size_from("DECOY_SEEDS", 400));
    let mut unhindered = 0;
    for seed in 0..seeds {
        let (file, right) = Draw(StdRng::seed_from_u64(seed as u64)).list();

        let questions = layout_of(&app, CAFE, &file).await["questions"].take();

        // A question that need not be answered excuses nothing.
        if questions.as_array().unwrap().iter().all(|question| question["required"] == false) {
            let found = table(&preview(&app, CAFE, &file).await, "phone_e164 email stamps points consents");
            assert_eq!(found, json!(right), "seed {seed}:\n{file}");
            unhindered += 1;
        }
    }
    println!("{unhindered} of {seeds} lists needed no answer");
    // Asking about everything would be no solution.
    assert!(unhindered * 2 > seeds, "only {unhindered} of {seeds} lists needed no answer");
}
