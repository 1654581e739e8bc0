//! Rows whose cells have shifted to the right, as when `1,250` is written without quotation marks.

use super::sheet::Row;

const SHIFTED: &str =
    "It has more cells than there are headings, so they may have slipped. Look for a stray separator.";

/// `columns` is how many the list has, and `width` how many cells its rows usually have, empty ones included.
pub(super) fn refuse_shifted(rows: &mut [Row], columns: usize, width: usize) {
    for row in rows {
        // Where the last column is empty, a shift pushes nothing past it, and looks like a spare separator.
        if row.cells().count() > columns || (row.width > width && may_hold_a_split_number(row)) {
            row.refusal = Some(SHIFTED.to_owned());
        }
    }
}

fn may_hold_a_split_number(row: &Row) -> bool {
    let begins = |cell: &str| cell.len() < 8 && cell.ends_with(|c: char| c.is_ascii_digit());
    let goes_on = |cell: &str| {
        let whole = cell.split('.').next().unwrap_or_default();
        (2..=3).contains(&whole.len()) && whole.bytes().all(|byte| byte.is_ascii_digit())
    };
    row.cells().zip(row.cells().skip(1)).any(|(left, right)| begins(left) && goes_on(right))
}
