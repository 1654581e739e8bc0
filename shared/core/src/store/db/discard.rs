//! Deleting items outside a transaction.

use std::collections::HashMap;

use aws_sdk_dynamodb::types::{DeleteRequest, WriteRequest};
use futures::future::try_join_all;

use super::retry::{Backoff, failure};
use super::{Db, Key};
use crate::{Error, Result};

const DISCARDED_AT_ONCE: usize = 25;

impl Db {
    /// Deletes the items one by one, at half the cost of a transaction. After an error, some may remain.
    pub async fn discard_each<T>(&self, keys: &[Key<T>]) -> Result<()> {
        try_join_all(keys.chunks(DISCARDED_AT_ONCE).map(|keys| self.discard_batch(keys))).await.map(drop)
    }

    async fn discard_batch<T>(&self, keys: &[Key<T>]) -> Result<()> {
        let mut left = HashMap::<_, Vec<_>>::new();
        for key in keys.iter().map(Key::raw) {
            let delete = DeleteRequest::builder().set_key(Some(key.attributes())).build();
            let request = WriteRequest::builder().delete_request(delete.map_err(Error::internal)?).build();
            left.entry(self.tables.name(key.table)).or_default().push(request);
        }
        let mut backoff = Backoff::start();
        loop {
            let reply = self.client.batch_write_item().set_request_items(Some(left)).send().await;
            left = reply.map_err(failure)?.unprocessed_items.unwrap_or_default();
            if left.is_empty() {
                return Ok(());
            }
            backoff.pause("items were left undeleted").await?;
        }
    }
}
