//! Reading and writing whole tables, whatever their items are.

use std::collections::HashMap;
use std::fmt;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::config::retry::RetryConfig;
use aws_sdk_dynamodb::config::timeout::TimeoutConfig;
use aws_sdk_dynamodb::types::{AttributeValue, DeleteRequest, KeysAndAttributes, PutRequest, WriteRequest};
use futures::future::try_join_all;
use regulars_core::base::tables::{Table, TableNames};

use crate::database;
use crate::installation::{Installation, aws_failure};

/// Without a limit, the embedded database loads all the rest of a table for each page.
const READ_AT_ONCE: i32 = 1000;
const BATCH_LIMIT: usize = 25;
const GET_LIMIT: usize = 100;
const BATCHES_AT_ONCE: usize = 8;
const MOST_TRIES: u32 = 30;
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
const KEY: [&str; 2] = ["pk", "sk"];

pub type Attributes = HashMap<String, AttributeValue>;
pub type ItemKey = [Option<String>; 2];

/// What a restore that has not finished was reading.
#[derive(PartialEq, Eq)]
pub enum Unfinished {
    /// With the time at which the backup was begun.
    Backup(String),
    Table(String),
}

impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a restore into it has not finished; run ")?;
        match self {
            Self::Backup(begun_at) => write!(f, "`regulars restore` again with the backup from {begun_at}"),
            Self::Table(name) => write!(f, "`regulars recover --from-table {name}` again"),
        }
    }
}

pub struct Tables {
    client: Client,
    names: TableNames,
}

impl Tables {
    pub fn of(installation: &Installation) -> Self {
        Self::new(&installation.client, &installation.tables)
    }

    /// More patient than a function: a page may cross a slow line, and a new table throttles a burst.
    pub fn new(client: &Client, names: &TableNames) -> Self {
        let timeouts = TimeoutConfig::builder().operation_attempt_timeout(Duration::from_mins(1));
        let config = (client.config().to_builder())
            .timeout_config(timeouts.disable_operation_timeout().build())
            .retry_config(RetryConfig::standard().with_max_attempts(10).with_initial_backoff(FIRST_PAUSE));
        Self { client: Client::from_conf(config.build()), names: names.clone() }
    }

    pub fn name(&self, table: Table) -> String {
        self.names.name(table)
    }

    /// Every item but the mark of an unfinished restore.
    pub async fn read(
        &self,
        name: &str,
        mut take: impl AsyncFnMut(Vec<Attributes>) -> Result<()>,
    ) -> Result<()> {
        let scan = self.client.scan().table_name(name).consistent_read(true).limit(READ_AT_ONCE);
        let (mut pages, marker) = (scan.into_paginator().send(), key_of(&marker_key()));
        while let Some(page) = pages.next().await {
            let page = page.map_err(aws_failure).with_context(|| format!("cannot read the table {name}"))?;
            let mut items = page.items.unwrap_or_default();
            items.retain(|item| key_of(item) != marker);
            take(items).await?;
        }
        Ok(())
    }

    pub async fn hold_data(&self) -> Result<bool> {
        database::holds_data(&self.client, &self.names.name(Table::Data)).await
    }

    /// Whether it is a data table of ours, as far as its keys, its two indexes and a first page tell.
    pub async fn holds_our_items(&self, name: &str) -> Result<bool> {
        let table = self.client.describe_table().table_name(name).send().await.map_err(aws_failure)?.table;
        let is_indexed = table.is_some_and(|table| table.global_secondary_indexes().len() >= 2);
        let page = self.client.scan().table_name(name).limit(10).send().await.map_err(aws_failure)?;
        let is_ours =
            |item: &Attributes| ["pk", "sk", "kind", "format"].iter().all(|it| item.contains_key(*it));
        Ok(is_indexed && page.items().iter().any(is_ours))
    }

    /// What the table `name` holds under the keys of `items`.
    pub async fn counterparts(
        &self,
        name: &str,
        items: &[Attributes],
    ) -> Result<HashMap<ItemKey, Attributes>> {
        let mut found = HashMap::new();
        for batch in items.chunks(GET_LIMIT) {
            let get = async |keys| {
                let keys = KeysAndAttributes::builder().set_keys(Some(keys)).consistent_read(true).build()?;
                let reply = self.client.batch_get_item().request_items(name, keys).send().await;
                let reply = reply.map_err(aws_failure)?;
                let items = reply.responses.unwrap_or_default().into_values().flatten();
                found.extend(items.map(|item| (key_of(&item), item)));
                Ok(reply
                    .unprocessed_keys
                    .unwrap_or_default()
                    .into_values()
                    .flat_map(|left| left.keys)
                    .collect())
            };
            let got = until_none_is_left(batch.iter().map(key_attributes).collect(), get).await;
            got.with_context(|| format!("cannot read the table {name}"))?;
        }
        Ok(found)
    }

    pub async fn put(&self, name: &str, items: Vec<Attributes>) -> Result<()> {
        let put = |item| {
            let put = PutRequest::builder().set_item(Some(item)).build()?;
            Ok(WriteRequest::builder().put_request(put).build())
        };
        self.write(name, items.into_iter().map(put).collect::<Result<_>>()?).await
    }

    pub async fn delete(&self, name: &str, items: &[Attributes]) -> Result<()> {
        let delete = |item| {
            let delete = DeleteRequest::builder().set_key(Some(key_attributes(item))).build()?;
            Ok(WriteRequest::builder().delete_request(delete).build())
        };
        self.write(name, items.iter().map(delete).collect::<Result<_>>()?).await
    }

    async fn write(&self, name: &str, writes: Vec<WriteRequest>) -> Result<()> {
        let write = async |writes| {
            let reply = self.client.batch_write_item().request_items(name, writes).send().await;
            Ok(reply
                .map_err(aws_failure)?
                .unprocessed_items
                .unwrap_or_default()
                .into_values()
                .flatten()
                .collect())
        };
        for group in writes.chunks(BATCH_LIMIT * BATCHES_AT_ONCE) {
            let batches = group.chunks(BATCH_LIMIT).map(|batch| until_none_is_left(batch.to_vec(), &write));
            try_join_all(batches).await.with_context(|| format!("cannot write to the table {name}"))?;
        }
        Ok(())
    }

    pub async fn unfinished_restore(&self) -> Result<Option<Unfinished>> {
        let name = self.names.name(Table::Data);
        let get = self.client.get_item().table_name(&name).consistent_read(true).set_key(Some(marker_key()));
        let marker = get.send().await.map_err(aws_failure);
        let marker =
            marker.with_context(|| format!("cannot read the table {name}"))?.item.unwrap_or_default();
        let field = |name| marker.get(name)?.as_s().ok().cloned();
        Ok(field("backup").map(Unfinished::Backup).or_else(|| field("table").map(Unfinished::Table)))
    }

    pub async fn begin_restore(&self, from: &Unfinished) -> Result<()> {
        let (field, value) = match from {
            Unfinished::Backup(begun_at) => ("backup", begun_at),
            Unfinished::Table(name) => ("table", name),
        };
        let mut marker = marker_key();
        marker.insert(field.to_owned(), text(value));
        self.put(&self.names.name(Table::Data), vec![marker]).await
    }

    pub async fn finish_restore(&self) -> Result<()> {
        let delete = self.client.delete_item().table_name(self.names.name(Table::Data));
        delete.set_key(Some(marker_key())).send().await.map(drop).map_err(aws_failure)
    }
}

/// `attempt` returns the part of a batch that DynamoDB left undone.
async fn until_none_is_left<T>(
    mut left: Vec<T>,
    mut attempt: impl AsyncFnMut(Vec<T>) -> Result<Vec<T>>,
) -> Result<()> {
    let mut pause = FIRST_PAUSE;
    for _ in 0..MOST_TRIES {
        left = attempt(left).await?;
        if left.is_empty() {
            return Ok(());
        }
        tokio::time::sleep(pause).await;
        pause = LONGEST_PAUSE.min(pause * 2);
    }
    bail!("DynamoDB left part of a batch undone {MOST_TRIES} times running")
}

pub fn key_of(item: &Attributes) -> ItemKey {
    KEY.map(|name| item.get(name)?.as_s().ok().cloned())
}

fn key_attributes(item: &Attributes) -> Attributes {
    KEY.into_iter().filter_map(|name| Some((name.to_owned(), item.get(name)?.clone()))).collect()
}

fn marker_key() -> Attributes {
    HashMap::from([("pk".to_owned(), text("RESTORE")), ("sk".to_owned(), text("UNFINISHED"))])
}

fn text(value: &str) -> AttributeValue {
    AttributeValue::S(value.to_owned())
}
