//! A country as a list may give it: `AT`, `+43`, `Austria` or `Österreich`.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::base::input::Country;
use crate::workflows::import::words::simplified;

static CODES_BY_NAME: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let lines = include_str!("countries.txt").lines().filter(|line| !line.starts_with('#'));
    let countries = lines.filter_map(|line| line.split_once(' '));
    countries.flat_map(|(code, names)| names.split('|').map(move |name| (simplified(name), code))).collect()
});

/// `NA` may be Namibia or "not available", and so is neither.
pub fn country(cell: &str) -> Option<Country> {
    if let Ok(calling_code) = cell.parse() {
        return Country::with_calling_code(calling_code);
    }
    let code = CODES_BY_NAME.get(&simplified(cell)).copied().or(Some(cell).filter(|cell| *cell != "NA"))?;
    Country::try_from(code.to_owned()).ok()
}
