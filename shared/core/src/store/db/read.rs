//! Reads by key. Keys of any tables and types travel together, in one round trip.

use std::collections::{HashMap, HashSet};

use aws_sdk_dynamodb::types::KeysAndAttributes;
use futures::future::{BoxFuture, try_join_all};

use super::item::Attributes;
use super::retry::{Backoff, failure};
use super::{Db, Item, Key, RawKey, Stored};
use crate::base::tables::Table;
use crate::{Error, Result};

const BATCH_LIMIT: usize = 100;

/// What a read returned. Each item is current, but together they are not a snapshot.
#[derive(Default)]
pub(crate) struct Found(HashMap<RawKey, Option<Attributes>>);

impl Found {
    pub fn take<T: Item>(&mut self, key: &Key<T>) -> Result<Option<Stored<T>>> {
        // Taking an unread key for an absent item would let a limit fail open.
        let read =
            self.0.remove(&key.0).ok_or_else(|| Error::internal(format!("a {} was not read", T::KIND)))?;
        read.map(|attributes| Stored::decode(key.raw(), attributes)).transpose()
    }

    /// Reads those of `keys` that are not here. When they were all guessed earlier, that costs nothing.
    pub async fn complete(&mut self, db: &Db, mut keys: Vec<RawKey>) -> Result<()> {
        keys.retain(|key| !self.0.contains_key(key));
        self.0.extend(db.read(keys).await?.0);
        Ok(())
    }

    pub fn take_or_default<T: Item + Default>(&mut self, key: &Key<T>) -> Result<Stored<T>> {
        Ok(self.take(key)?.unwrap_or_else(|| Stored::new(key.clone(), T::default())))
    }
}

impl Db {
    pub async fn get<T: Item>(&self, key: &Key<T>) -> Result<Option<Stored<T>>> {
        self.read(vec![key.raw()]).await?.take(key)
    }

    /// One answer for each key, in their order. No key may repeat.
    pub async fn get_each<T: Item>(&self, keys: &[Key<T>]) -> Result<Vec<Option<Stored<T>>>> {
        let mut found = self.read(keys.iter().map(Key::raw).collect()).await?;
        keys.iter().map(|key| found.take(key)).collect()
    }

    pub async fn get_or_default<T: Item + Default>(&self, key: &Key<T>) -> Result<Stored<T>> {
        self.read(vec![key.raw()]).await?.take_or_default(key)
    }

    /// Boxed, like the commit, so that the SDK's code is compiled here once and not in each caller's crate.
    pub fn read(&self, keys: Vec<RawKey>) -> BoxFuture<'_, Result<Found>> {
        Box::pin(self.read_distinct(keys))
    }

    async fn read_distinct(&self, keys: Vec<RawKey>) -> Result<Found> {
        let distinct: Vec<RawKey> = keys.into_iter().collect::<HashSet<_>>().into_iter().collect();
        let batches = try_join_all(distinct.chunks(BATCH_LIMIT).map(|keys| self.read_batch(keys))).await?;
        let present = batches.into_iter().flatten().map(|(key, attributes)| (key, Some(attributes)));
        Ok(Found(distinct.into_iter().map(|key| (key, None)).chain(present).collect()))
    }

    async fn read_batch(&self, keys: &[RawKey]) -> Result<Vec<(RawKey, Attributes)>> {
        let mut wanted = HashMap::new();
        for table in Table::ALL {
            let keys: Vec<_> = keys.iter().filter(|key| key.table == table).map(RawKey::attributes).collect();
            if !keys.is_empty() {
                let request = KeysAndAttributes::builder().set_keys(Some(keys)).consistent_read(true).build();
                wanted.insert(self.tables.name(table), request.map_err(Error::internal)?);
            }
        }

        let mut found = Vec::new();
        let mut backoff = Backoff::start();
        loop {
            let reply = self.client.batch_get_item().set_request_items(Some(wanted)).send().await;
            let reply = reply.map_err(failure)?;
            let mut responses = reply.responses.unwrap_or_default();
            for table in Table::ALL {
                for attributes in responses.remove(&self.tables.name(table)).unwrap_or_default() {
                    found.push((RawKey::of(table, &attributes)?, attributes));
                }
            }
            wanted = reply.unprocessed_keys.unwrap_or_default();
            if wanted.is_empty() {
                return Ok(found);
            }
            wanted.values_mut().for_each(|request| request.consistent_read = Some(true));
            backoff.pause("keys were left unread").await?;
        }
    }
}
