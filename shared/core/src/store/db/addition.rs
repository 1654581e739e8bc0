//! Adding to an item's numbers inside a transaction, without reading it first.

use aws_sdk_dynamodb::error::BuildError;
use aws_sdk_dynamodb::types::Update;

use super::item::{number, string};
use super::{FORMAT, Item, Key, RawKey, Revision};

/// It makes the item if that is missing. It has no condition, so something else in its transaction must stop
/// it from being made twice.
pub(crate) struct Addition {
    pub(super) kind: &'static str,
    pub(super) key: RawKey,
    amounts: Vec<(&'static str, i64)>,
}

impl Addition {
    /// `None` if it would change nothing.
    pub fn to<T: Item>(key: &Key<T>, mut amounts: Vec<(&'static str, i64)>) -> Option<Self> {
        amounts.retain(|(_, amount)| *amount != 0);
        (!amounts.is_empty()).then(|| Self { kind: T::KIND, key: key.raw(), amounts })
    }

    pub(super) fn update(&self, table: String, revision: &Revision) -> Result<Update, BuildError> {
        let sums: Vec<_> = self.amounts.iter().map(|(name, _)| format!("#{name} :{name}")).collect();
        let expression = format!("ADD {} SET #kind = :kind, #format = :format, #rev = :rev", sums.join(", "));
        let envelope =
            [("kind", string(self.kind)), ("format", number(FORMAT)), ("rev", string(&revision.0))];
        let mut update = Update::builder()
            .table_name(table)
            .set_key(Some(self.key.attributes()))
            .update_expression(expression);
        for (name, value) in self.amounts.iter().map(|(name, by)| (*name, number(*by))).chain(envelope) {
            update = update.expression_attribute_names(format!("#{name}"), name);
            update = update.expression_attribute_values(format!(":{name}"), value);
        }
        update.build()
    }
}
