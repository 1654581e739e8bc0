//! An index as a whole, for the worker to find jobs in lists that it does not know. Never for a request.

use super::item::{string, text};
use super::retry::failure;
use super::{Db, RawKey};
use crate::Result;
use crate::base::tables::Table;

const SCANNED_AT_ONCE: i32 = 1000;

impl Db {
    /// The list and key of each item in the table's first index whose list `is_wanted`.
    pub async fn listed_in(
        &self,
        table: Table,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<(String, RawKey)>> {
        let request = self.client.scan().table_name(self.tables.name(table)).index_name("gsi1");
        let (mut found, mut start) = (Vec::new(), None);
        loop {
            let page = request.clone().limit(SCANNED_AT_ONCE).set_exclusive_start_key(start).send().await;
            let page = page.map_err(failure)?;
            for row in page.items() {
                let list = text(row, "gsi1pk")?;
                if is_wanted(list) {
                    found.push((list.to_owned(), RawKey::of(table, row)?));
                }
            }
            start = page.last_evaluated_key;
            if start.is_none() {
                return Ok(found);
            }
        }
    }

    /// Moves an item that need not be readable to another list of the first index. Its next save moves it back.
    pub async fn relist(&self, key: &RawKey, list: &str) -> Result<()> {
        let request = (self.client.update_item())
            .table_name(self.tables.name(key.table))
            .set_key(Some(key.attributes()))
            .update_expression("SET gsi1pk = :list")
            .condition_expression("attribute_exists(gsi1pk)")
            .expression_attribute_values(":list", string(list));
        match request.send().await {
            Err(error)
                if error.as_service_error().is_some_and(|it| it.is_conditional_check_failed_exception()) =>
            {
                Ok(())
            }
            outcome => outcome.map(drop).map_err(failure),
        }
    }
}
