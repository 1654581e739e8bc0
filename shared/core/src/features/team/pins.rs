//! Choosing a PIN that is neither easy to guess nor someone else's.

use crate::access::scope::{AdminScope, count_try};
use crate::base::input::Pin;
use crate::base::input::text::is_blank;
use crate::base::secrets::Secret;
use crate::model::staff::{PinClaim, pin_digest};
use crate::store::limits::Limit;
use crate::{Ctx, Error, Result};

/// "That PIN is taken" tells of a colleague's PIN, so staff cannot ask it without end.
const CHOICES_BY_STAFF: Limit = Limit::daily(30);
/// Lines across a keypad, and counting in twos and tens. A PIN may not be any stretch of one.
const PATTERNS: [&str; 10] = [
    "01234567890123456789",
    "00112233445566778899",
    "1357913579",
    "0246802468",
    "1020304050",
    "1472583690",
    "7418529630",
    "7894561230",
    "159753159357",
    "123654789",
];

/// The typed PIN, or else a random one.
pub(super) async fn choose(ctx: &Ctx, scope: &AdminScope, typed: Option<&str>) -> Result<Pin> {
    let Some(typed) = typed.filter(|typed| !is_blank(typed)) else {
        loop {
            let pin = Pin::parse(&format!("{:06}", rand::random_range(0..1_000_000)))?;
            if !is_trivial(pin.expose()) && !is_taken(ctx, scope, &pin).await? {
                return Ok(pin);
            }
        }
    };
    let pin = Pin::parse(typed)?;
    if is_trivial(pin.expose()) {
        return Err(Error::invalid(
            "pin",
            "This PIN is too easy to guess. Avoid runs, repeats and patterns.",
        ));
    }
    if !scope.is_owner() {
        count_try(ctx, scope, "pin_choices", CHOICES_BY_STAFF).await?;
    }
    if is_taken(ctx, scope, &pin).await? {
        return Err(taken());
    }
    Ok(pin)
}

pub(super) fn taken() -> Error {
    Error::conflict("pin", "This PIN is in use. Choose another.")
}

/// Under every pepper, since someone may not have signed in since the last was added.
async fn is_taken(ctx: &Ctx, scope: &AdminScope, pin: &Pin) -> Result<bool> {
    let vendor = scope.vendor.vendor_id;
    let peppers = ctx.secrets().get(Secret::PinPepper)?.all();
    let keys: Vec<_> =
        peppers.map(|pepper| PinClaim::key(vendor, &pin_digest(pepper, vendor, pin))).collect();
    let mut found = ctx.db().read(keys.iter().map(|key| key.raw()).collect()).await?;
    keys.iter().try_fold(false, |taken, key| Ok(taken || found.take(key)?.is_some()))
}

fn is_trivial(pin: &str) -> bool {
    let backwards: String = pin.chars().rev().collect();
    let distinct_digits = ('0'..='9').filter(|digit| pin.contains(*digit)).count();
    let repeats = |period: usize| pin.bytes().zip(pin.bytes().skip(period)).all(|(a, b)| a == b);
    distinct_digits <= 2
        || pin == backwards
        || (1..=pin.len() / 2).any(repeats)
        || PATTERNS.iter().any(|pattern| pattern.contains(pin) || pattern.contains(&backwards))
}
