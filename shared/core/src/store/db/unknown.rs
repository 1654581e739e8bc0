//! Keeping the attributes that a later version stored, so that rolling a deploy back loses no data.
//!
//! An attribute is unknown if the table had it and writing the item back unchanged would leave it out. That holds at
//! any depth.

use aws_sdk_dynamodb::types::AttributeValue::{self, L, M};

use super::item::Attributes;

/// Adds to `new` what `read` has and `known`, which is `read` as this version would write it, lacks.
pub(super) fn keep(read: &Attributes, known: &Attributes, new: &mut Attributes) {
    for (name, value) in read {
        match (known.get(name), new.get_mut(name)) {
            (None, None) => drop(new.insert(name.clone(), value.clone())),
            (Some(known), Some(new)) => keep_within(value, known, new),
            _ => {}
        }
    }
}

fn keep_within(read: &AttributeValue, known: &AttributeValue, new: &mut AttributeValue) {
    match (read, known, new) {
        (M(read), M(known), M(new)) if same_identity(known, new) != Some(false) => keep(read, known, new),
        (L(read), L(known), L(new)) if read != known => {
            for element in new {
                // Places in a list shift, so an element is found by its whole value, or else by its identity.
                let equal = known.iter().position(|it| it == element);
                let named = || {
                    let new = element.as_m().ok()?;
                    known.iter().position(|it| it.as_m().is_ok_and(|it| same_identity(it, new) == Some(true)))
                };
                if let Some((read, known)) =
                    equal.or_else(named).and_then(|at| read.get(at).zip(known.get(at)))
                {
                    keep_within(read, known, element);
                }
            }
        }
        _ => {}
    }
}

/// A new card or a new address must not inherit from the one that it replaces. `None` if nothing names either.
fn same_identity(old: &Attributes, new: &Attributes) -> Option<bool> {
    let is_name = |name: &&String| name.ends_with("_id") || ["address", "version"].contains(&name.as_str());
    old.keys().filter(is_name).map(|name| old.get(name) == new.get(name)).reduce(|all, same| all && same)
}
