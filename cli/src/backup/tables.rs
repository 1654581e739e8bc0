//! Reading and writing whole tables, whatever their items are.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::config::retry::RetryConfig;
use aws_sdk_dynamodb::config::timeout::TimeoutConfig;
use aws_sdk_dynamodb::types::{AttributeValue, PutRequest, WriteRequest};
use futures::future::try_join_all;
use regulars_core::base::tables::{Table, TableNames};

use serde_dynamo::Item;

use crate::database;
use crate::installation::{Installation, aws_failure};

/// Without a limit, the embedded database loads all the rest of a table for each page.
const READ_AT_ONCE: i32 = 1000;
const BATCH_LIMIT: usize = 25;
const BATCHES_AT_ONCE: usize = 8;
const MOST_TRIES: u32 = 30;
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

type Attributes = HashMap<String, AttributeValue>;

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

    pub async fn read(&self, table: Table, mut take: impl FnMut(Vec<Item>) -> Result<()>) -> Result<()> {
        let name = self.names.name(table);
        let scan = self.client.scan().table_name(&name).consistent_read(true).limit(READ_AT_ONCE);
        let mut pages = scan.into_paginator().send();
        while let Some(page) = pages.next().await {
            let page = page.map_err(aws_failure).with_context(|| format!("cannot read the table {name}"))?;
            take(page.items.unwrap_or_default().into_iter().map(Item::from).collect())?;
        }
        Ok(())
    }

    pub async fn hold_data(&self) -> Result<bool> {
        database::holds_data(&self.client, &self.names.name(Table::Data)).await
    }

    pub async fn write(&self, table: Table, items: Vec<Item>) -> Result<()> {
        let put = |item: Item| {
            let put = PutRequest::builder().set_item(Some(item.into())).build()?;
            Ok(WriteRequest::builder().put_request(put).build())
        };
        let (name, writes) =
            (self.names.name(table), items.into_iter().map(put).collect::<Result<Vec<_>>>()?);
        for group in writes.chunks(BATCH_LIMIT * BATCHES_AT_ONCE) {
            let batches = group.chunks(BATCH_LIMIT).map(|batch| self.write_batch(&name, batch.to_vec()));
            try_join_all(batches).await.with_context(|| format!("cannot write to the table {name}"))?;
        }
        Ok(())
    }

    async fn write_batch(&self, name: &str, mut writes: Vec<WriteRequest>) -> Result<()> {
        let mut pause = FIRST_PAUSE;
        for _ in 0..MOST_TRIES {
            let reply = self.client.batch_write_item().request_items(name, writes).send().await;
            let left = reply.map_err(aws_failure)?.unprocessed_items.unwrap_or_default();
            writes = left.into_values().flatten().collect();
            if writes.is_empty() {
                return Ok(());
            }
            tokio::time::sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
        bail!("DynamoDB left items unwritten {MOST_TRIES} times running")
    }

    /// When the backup was begun whose restore here has not finished, if there is one.
    pub async fn unfinished_restore(&self) -> Result<Option<String>> {
        let name = self.names.name(Table::Data);
        let get = self.client.get_item().table_name(&name).consistent_read(true).set_key(Some(marker_key()));
        let marker = get.send().await.map_err(aws_failure);
        let marker = marker.with_context(|| format!("cannot read the table {name}"))?.item;
        Ok(marker.and_then(|marker| marker.get("backup")?.as_s().ok().cloned()))
    }

    pub async fn begin_restore(&self, backup: &str) -> Result<()> {
        let mut marker = marker_key();
        marker.insert("backup".to_owned(), text(backup));
        self.write(Table::Data, vec![marker.into()]).await
    }

    pub async fn finish_restore(&self) -> Result<()> {
        let delete = self.client.delete_item().table_name(self.names.name(Table::Data));
        delete.set_key(Some(marker_key())).send().await.map(drop).map_err(aws_failure)
    }
}

fn marker_key() -> Attributes {
    HashMap::from([("pk".to_owned(), text("RESTORE")), ("sk".to_owned(), text("UNFINISHED"))])
}

fn text(value: &str) -> AttributeValue {
    AttributeValue::S(value.to_owned())
}
