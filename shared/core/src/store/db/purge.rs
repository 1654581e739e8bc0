//! Deleting whatever is one vendor's, of any kind, by a Scan. It is for the worker, never for a request.

use std::collections::HashMap;

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

use super::item::{Attributes, string};
use super::retry::failure;
use super::{Db, RawKey};
use crate::Result;
use crate::base::tables::Table;

const SCANNED_AT_ONCE: i32 = 500;
const DELETED_AT_ONCE: usize = 25;
const IS_PURGED: &str = "(begins_with(pk, :prefix) OR vendor_id = :vendor) AND #kind <> :spared";

/// The items whose key begins with `prefix` or whose `vendor_id` is `vendor`, except those of one kind.
pub(crate) struct PurgeFilter {
    pub prefix: String,
    pub vendor: String,
    pub spared_kind: &'static str,
}

/// The last key that a scan looked at.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ScanPosition(String, String);

impl PurgeFilter {
    fn values(&self) -> Option<Attributes> {
        let values = [(":prefix", &*self.prefix), (":vendor", &self.vendor), (":spared", self.spared_kind)];
        Some(HashMap::from(values.map(|(name, value)| (name.to_owned(), string(value)))))
    }
}

impl Db {
    /// Purges one page of the table. Returns where the next begins, if there is one.
    pub async fn purge(
        &self,
        table: Table,
        filter: &PurgeFilter,
        after: Option<ScanPosition>,
    ) -> Result<Option<ScanPosition>> {
        let request = (self.client.scan())
            .table_name(self.tables.name(table))
            .consistent_read(true)
            .limit(SCANNED_AT_ONCE)
            .set_exclusive_start_key(after.map(|ScanPosition(pk, sk)| RawKey { table, pk, sk }.attributes()))
            .projection_expression("pk, sk")
            .filter_expression(IS_PURGED)
            .expression_attribute_names("#kind", "kind")
            .set_expression_attribute_values(filter.values());
        let page = request.send().await.map_err(failure)?;
        for keys in page.items().chunks(DELETED_AT_ONCE) {
            try_join_all(keys.iter().map(|key| self.delete_if_purged(table, key, filter))).await?;
        }
        let last = page.last_evaluated_key().map(|key| RawKey::of(table, key)).transpose()?;
        Ok(last.map(|key| ScanPosition(key.pk, key.sk)))
    }

    /// The condition spares a claim that another vendor has taken since the scan.
    async fn delete_if_purged(&self, table: Table, key: &Attributes, filter: &PurgeFilter) -> Result<()> {
        let request = (self.client.delete_item())
            .table_name(self.tables.name(table))
            .set_key(Some(key.clone()))
            .condition_expression(IS_PURGED)
            .expression_attribute_names("#kind", "kind")
            .set_expression_attribute_values(filter.values());
        match request.send().await {
            Err(error)
                if !error.as_service_error().is_some_and(|it| it.is_conditional_check_failed_exception()) =>
            {
                Err(failure(error))
            }
            _ => Ok(()),
        }
    }
}
