//! Rows under their headings: finding the headings, and joining several lists into one.

use super::cells::{bare, is_email, is_phone, says_nothing};
use super::field::Field;
use super::sheet::{MOST_COLUMNS, MOST_ROWS, Row, TOP_ROWS, too_many_columns, too_many_rows};
use super::shifted_rows::refuse_shifted;
use super::words::{Word, Words, simplified};
use crate::Result;
use crate::base::input::Country;

const ROWS_SAMPLED: usize = 200;
/// No other list has this many of our fields' names, letter for letter, as its headings.
const OWN_HEADINGS: usize = 12;

pub(super) struct Table {
    /// One for each column, and empty where it has none.
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
}

impl Table {
    /// Takes the headings, and whatever is above them, off `rows`.
    pub fn of(mut rows: Vec<Row>, country: &Country) -> Self {
        let found = find_headings(&rows, country);
        let heading_width = found.as_ref().and_then(|(index, _)| rows.get(*index)).map(|row| row.width);
        let mut headings = found.map_or_else(Vec::new, |(index, headings)| {
            rows.drain(..=index);
            headings
        });
        // Columns that have no heading and yet are there throughout are the sheet's own.
        let throughout = |size: fn(&Row) -> usize, of_headings: Option<usize>| {
            let least = rows.iter().take(ROWS_SAMPLED).map(size).min().filter(|_| rows.len() > 1);
            of_headings
                .map_or_else(|| rows.iter().map(size).max().unwrap_or(0), |it| it.max(least.unwrap_or(0)))
        };
        let width = throughout(|row| row.cells().count(), heading_width.map(|_| headings.len()));
        let with_empty_cells = throughout(|row| row.width, heading_width);
        refuse_shifted(&mut rows, width, with_empty_cells.max(width));
        headings.resize(width, String::new());
        Self { headings, rows }
    }

    /// One list, with each heading once. The rows are numbered on from one part to the next.
    pub fn joined(parts: Vec<Self>) -> Result<Self> {
        let (mut keys, mut all) = (Vec::new(), Self { headings: Vec::new(), rows: Vec::new() });
        for part in parts {
            let (names, mut places): (Vec<_>, Vec<_>) =
                (part.headings.iter().map(|it| simplified(it)).collect(), vec![]);
            for (index, (name, heading)) in names.iter().zip(part.headings).enumerate() {
                let key = (name.clone(), names.iter().take(index).filter(|earlier| *earlier == name).count());
                places.push(keys.iter().position(|known| *known == key).unwrap_or_else(|| {
                    keys.push(key);
                    all.headings.push(heading);
                    keys.len() - 1
                }));
            }
            if keys.len() > MOST_COLUMNS {
                return Err(too_many_columns(1));
            }
            let before = all.rows.last().map_or(0, |row| row.number);
            for row in part.rows {
                let mut cells = vec![""; keys.len()];
                for (place, text) in places.iter().zip(row.cells()) {
                    cells.get_mut(*place).into_iter().for_each(|cell| *cell = text);
                }
                all.rows.push(row.moved(before.saturating_add(row.number), &cells));
            }
            if all.rows.len() > MOST_ROWS {
                return Err(too_many_rows());
            }
        }
        Ok(all)
    }

    /// Adds a first column that says the same in every row.
    pub fn with_column(mut self, heading: &str, value: &str) -> Self {
        self.headings.insert(0, heading.to_owned());
        for row in &mut self.rows {
            *row = row.moved(row.number, &std::iter::once(value).chain(row.cells()).collect::<Vec<_>>());
        }
        self
    }

    /// Those that say something.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows
            .iter()
            .filter_map(move |row| row.cells().nth(column))
            .map(bare)
            .filter(|it| !says_nothing(it))
    }

    pub fn is_own_export(&self) -> bool {
        let is_ours = |heading: &&String| serde_json::from_value::<Field>(heading.as_str().into()).is_ok();
        self.headings.iter().filter(is_ours).count() >= OWN_HEADINGS
    }
}

fn texts(row: &Row) -> Vec<&str> {
    row.cells().map(bare).collect()
}

fn filled(row: &Row) -> usize {
    row.cells().map(bare).filter(|cell| !cell.is_empty()).count()
}

fn named(row: &Row) -> usize {
    row.cells()
        .filter(|cell| cell.len() < 100 && !cell.contains('@') && Words::of(cell).names_a_field())
        .count()
}

fn holds_values(row: &Row) -> bool {
    let is_value =
        |cell: &str| cell.contains('@') || cell.starts_with(|c: char| c == '+' || c.is_ascii_digit());
    row.cells().map(bare).any(is_value)
}

/// The place of the last row of headings, and each column's heading.
///
/// The headings are the row that names the most fields, or else the first that is as wide as the list, unless that
/// already holds a member. A title is narrow.
fn find_headings(rows: &[Row], country: &Country) -> Option<(usize, Vec<String>)> {
    let holds_member =
        |row: &Row| row.cells().map(bare).any(|cell| is_email(cell) || is_phone(cell, country));
    let top = || rows.iter().take(TOP_ROWS).enumerate();
    let widest = top().map(|(_, row)| filled(row)).max().unwrap_or(0);
    let wide = top().filter(|(_, row)| filled(row) * 2 > widest || named(row) > 1 || holds_member(row));
    // A letterhead can hold the shop's own number, so only a wide row ends the search, or one under plain headings.
    let is_letterhead = |index: usize, row: &Row| {
        let is_under_headings =
            index.checked_sub(1).and_then(|it| rows.get(it)).is_some_and(|it| named(it) > 1);
        filled(row) * 2 <= widest && !is_under_headings
    };
    let above_members = wide.take_while(|(index, row)| !holds_member(row) || is_letterhead(*index, row));
    let candidates =
        above_members.filter(|(_, row)| !holds_member(row) && (named(row) > 0 || !holds_values(row)));
    let (index, best) = candidates.min_by_key(|(_, row)| std::cmp::Reverse((named(row), filled(row))))?;

    let stacked = |lower: usize| {
        let (upper, below) = (rows.get(lower.checked_sub(1)?)?, rows.get(lower)?);
        let are_headings =
            !holds_values(upper) && !holds_values(below) && !holds_member(below) && named(below) > 0;
        (are_headings && upper.number + 1 == below.number && are_groups(&texts(upper), &texts(below)))
            .then(|| (lower, under_groups(&texts(upper), &texts(below))))
    };
    let alone = || (index, texts(best).into_iter().map(str::to_owned).collect());
    Some(stacked(index).or_else(|| stacked(index + 1)).unwrap_or_else(alone))
}

/// Whether `upper` holds headings that are merged over `lower`'s, and not a title. A merged cell has its text in its
/// first place and leaves the others empty, in every format and in CSV saved from it.
fn are_groups(upper: &[&str], lower: &[&str]) -> bool {
    let is_blank = |row: &[&str], index: usize| row.get(index).is_none_or(|cell| cell.is_empty());
    let spans = (0..lower.len()).any(|index| is_blank(upper, index) && !is_blank(lower, index));
    let is_known =
        |cell: &str| !cell.is_empty() && !cell.contains(':') && !Words::of(cell).has(&[Word::Unknown]);
    let repeats =
        |index: usize, cell: &&str| !cell.is_empty() && lower.iter().take(index).any(|it| it == cell);
    let has_repeats = lower.iter().enumerate().any(|(index, cell)| repeats(index, cell));
    let mut later = upper.iter().enumerate().skip(1).filter(|(_, cell)| !cell.is_empty());
    spans && later.any(|(index, cell)| is_known(cell) || has_repeats || is_blank(lower, index))
}

fn under_groups(upper: &[&str], lower: &[&str]) -> Vec<String> {
    let mut group = "";
    let heading = |index: usize| {
        let [above, own] = [upper, lower].map(|row| row.get(index).copied().unwrap_or_default());
        if own.is_empty() {
            group = "";
            return above.to_owned();
        }
        group = if above.is_empty() { group } else { above };
        // "Contact" over "Phone" adds nothing. "Emergency contact" does.
        let adds_nothing = Words::of(group).are_among(&[&[
            Word::Name,
            Word::Contact,
            Word::Primary,
            Word::Loyalty,
            Word::Value,
        ]]);
        if adds_nothing { own.to_owned() } else { format!("{group} {own}") }
    };
    (0..upper.len().max(lower.len())).map(heading).collect()
}
