//! Contacts from a phone: vCard 2.1 as Android writes it, 3.0 as the iPhone does, and 4.0.
//!
//! Each card becomes a row, numbered from 1, under the headings that Google Contacts uses.

use encoding_rs::{Encoding, UTF_8};
use quoted_printable::ParseMode;
use vparser::{ContentLine, ParamIter, Parser};

use super::{LONGEST_ROW, Row, Rows, unusable};
use crate::{Error, Result};

/// Of phone numbers, and of email addresses.
const MOST_OF_A_KIND: usize = 8;
/// Photos and notes are passed over, whatever their size.
const READ: [&str; 7] = ["FN", "N", "TEL", "EMAIL", "BDAY", "ADR", "X-ABLABEL"];
const MOST_PROPERTIES: usize = 200;

struct Property {
    /// Ties an iPhone's own label to its number, as in `item1.TEL` and `item1.X-ABLabel`.
    group: String,
    name: String,
    types: Vec<String>,
    /// The value, split at its semicolons.
    parts: Vec<String>,
}

pub fn rows(text: &str) -> Result<Vec<Row>> {
    let (mut rows, mut lines) = (Rows::default(), Parser::new(text.trim_start()));
    rows.push(0, headings().iter().map(String::as_str))?;
    let (mut card, mut number, mut depth, mut size) = (Vec::new(), 0_u32, 0_usize, 0);
    while let Some(line) = lines.next() {
        let full_name = line.name().trim().to_uppercase();
        let (group, name) = full_name.rsplit_once('.').unwrap_or(("", &full_name));
        match (name, depth) {
            ("BEGIN", 0) => (number, depth, size) = (number + 1, 1, 0),
            // A card within a card is the person's assistant.
            ("BEGIN", _) => depth += 1,
            ("END", 1) => {
                depth = 0;
                rows.push(number, cells(&std::mem::take(&mut card)).iter().map(String::as_str))?;
            }
            ("END", 2..) => depth -= 1,
            (_, 1) if READ.contains(&name) => {
                let value = whole_value(&line, &mut lines);
                size += line.raw().len().max(value.len());
                if size > LONGEST_ROW || card.len() >= MOST_PROPERTIES {
                    return Err(too_large(number));
                }
                card.push(Property::read(group, name, &line.params(), &value));
            }
            _ => {}
        }
    }
    if depth > 0 {
        return Err(unusable(format!(
            "Contact {number} of this vCard file is cut off. Export the contacts again."
        )));
    }
    Ok(without_empty_columns(rows.0))
}

fn without_empty_columns(rows: Vec<Row>) -> Vec<Row> {
    let mut is_used = vec![false; headings().len()];
    for row in rows.iter().skip(1) {
        is_used.iter_mut().zip(row.cells()).for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
    }
    let narrowed = |row: Row| {
        let cells = row.cells().zip(&is_used).filter_map(|(cell, is_used)| is_used.then_some(cell));
        row.moved(row.number, &cells.collect::<Vec<_>>())
    };
    rows.into_iter().map(narrowed).collect()
}

fn too_large(number: u32) -> Error {
    unusable(format!(
        "Contact {number} of this vCard file is too large. Remove it, and export the contacts again."
    ))
}

fn is_quoted_printable(parameters: &str) -> bool {
    // Android encodes a label of the person's own within brackets, apart from the value.
    parameters.split(';').any(|it| it.to_uppercase().trim_start_matches("ENCODING=") == "QUOTED-PRINTABLE")
}

/// In quoted-printable, a line that ends in `=` goes on in the next.
fn whole_value(line: &ContentLine, lines: &mut Parser) -> String {
    let (mut value, is_encoded) = (line.value().into_owned(), is_quoted_printable(&line.params()));
    while is_encoded && value.ends_with('=') && value.len() <= LONGEST_ROW {
        value.pop();
        value.extend(lines.next().map(|next| next.unfolded()));
    }
    value
}

impl Property {
    fn read(group: &str, name: &str, parameters: &str, value: &str) -> Self {
        let (mut types, mut encoding) = (Vec::new(), UTF_8);
        for parameter in ParamIter::new(parameters) {
            match (parameter.name().to_uppercase().as_str(), parameter.value().trim_matches('"')) {
                ("CHARSET", label) => encoding = Encoding::for_label(label.as_bytes()).unwrap_or(UTF_8),
                ("TYPE", list) => types.extend(list.split(',').map(str::to_owned)),
                ("QUOTED-PRINTABLE", _) => {}
                (custom, _) if custom.starts_with("X-CUSTOM") => types.push("custom".to_owned()),
                (_, "") => types.push(parameter.name().to_owned()),
                _ => {}
            }
        }
        let decoded = |part: String| match quoted_printable::decode(&part, ParseMode::Robust) {
            Ok(bytes) if is_quoted_printable(parameters) => encoding.decode(&bytes).0.replace('\r', ""),
            _ => part,
        };
        let parts = unescaped_parts(value).into_iter().map(decoded).collect();
        Self { group: group.to_owned(), name: name.to_owned(), types, parts }
    }

    /// The parts at `places` that are filled.
    fn joined(&self, places: &[usize], between: &str) -> String {
        let parts = places.iter().filter_map(|place| self.parts.get(*place)).map(|part| part.trim());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(between)
    }
}

fn unescaped_parts(value: &str) -> Vec<String> {
    let (mut parts, mut part, mut letters) = (Vec::new(), String::new(), value.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => {
                part.extend(letters.next().map(|next| if matches!(next, 'n' | 'N') { '\n' } else { next }))
            }
            ';' => parts.push(std::mem::take(&mut part)),
            _ => part.push(letter),
        }
    }
    parts.push(part);
    parts
}

fn headings() -> Vec<String> {
    let pairs = ["Phone", "Email"].into_iter().flat_map(|kind| {
        (1..=MOST_OF_A_KIND)
            .flat_map(move |place| ["Label", "Value"].map(|half| format!("{kind} {place} - {half}")))
    });
    ["Name", "Birthday", "Address"].map(str::to_owned).into_iter().chain(pairs).collect()
}

fn cells(card: &[Property]) -> Vec<String> {
    let all = |name: &'static str| card.iter().filter(move |property| property.name == name);
    let first = |name, places: &[usize], between| {
        all(name).map(|it| it.joined(places, between)).find(|text| !text.is_empty())
    };
    // A phone shows a nameless contact by its number or address.
    let shown =
        first("FN", &[0, 1, 2], ";").filter(|it| it.contains(char::is_alphabetic) && !it.contains('@'));
    let birthday = first("BDAY", &[0], "").map(|date| {
        match date.strip_prefix("--").and_then(|it| it.split_at_checked(2)) {
            Some((month, day)) => format!("--{month}-{}", day.trim_start_matches('-')),
            None => date,
        }
    });
    let details =
        [shown.or_else(|| first("N", &[1, 2, 0], " ")), birthday, first("ADR", &[0, 1, 2, 3, 4, 5, 6], "\n")];
    let mut cells: Vec<_> = details.into_iter().map(Option::unwrap_or_default).collect();
    for kind in ["TEL", "EMAIL"] {
        let (end, mut addresses) = (cells.len() + 2 * MOST_OF_A_KIND, all(kind).collect::<Vec<_>>());
        addresses.sort_by_key(|it| !it.types.iter().any(|name| name.eq_ignore_ascii_case("pref")));
        for address in addresses {
            let own =
                all("X-ABLABEL").filter(|label| !label.group.is_empty() && label.group == address.group);
            let own = own.map(|label| label.joined(&[0], "").replace("_$!<", "").replace(">!$_", ""));
            let label = address.types.iter().cloned().chain(own).collect::<Vec<_>>().join(" ");
            cells.extend([label, address.joined(&[0], "")]);
        }
        cells.resize(end, String::new());
    }
    cells
}
