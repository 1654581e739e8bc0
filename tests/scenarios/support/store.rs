//! Looking at, and arranging, what is stored.

use std::collections::HashMap;

use aws_sdk_dynamodb::types::AttributeValue;
use regulars::database;
use regulars_core::base::tables::Table;
use serde_json::Value;

use super::TestApp;

impl TestApp {
    /// Every attribute as DynamoDB types it.
    pub async fn scan(&self, table: Table) -> Vec<HashMap<String, AttributeValue>> {
        let scan =
            database::client(self.database.address).scan().table_name(self.app.settings.tables.name(table));
        // Without a limit, the embedded database loads all the rest of the table for each page.
        scan.limit(1000).into_paginator().items().send().try_collect().await.unwrap()
    }

    /// Every item of every table, with its table.
    pub async fn everything_stored(&self) -> Vec<(Table, Value)> {
        let mut all = Vec::new();
        for table in Table::ALL {
            let items: Vec<Value> = serde_dynamo::from_items(self.scan(table).await).unwrap();
            all.extend(items.into_iter().map(|item| (table, item)));
        }
        all
    }

    /// The items of one kind, in key order.
    pub async fn stored(&self, kind: &str) -> Vec<Value> {
        let all = self.everything_stored().await.into_iter().map(|(_, item)| item);
        let mut items: Vec<_> = all.filter(|item| item["kind"] == kind).collect();
        items.sort_by_key(|item| (item["pk"].to_string(), item["sk"].to_string()));
        items
    }

    pub async fn stored_for(&self, kind: &str, member_id: &str) -> Vec<Value> {
        let is_theirs = |item: &Value| item["pk"].as_str().unwrap().contains(member_id);
        self.stored(kind).await.into_iter().filter(is_theirs).collect()
    }

    pub async fn is_stored_anywhere(&self, text: &str) -> bool {
        self.everything_stored().await.iter().any(|(_, item)| item.to_string().contains(text))
    }

    pub async fn put(&self, table: Table, item: &Value) {
        let request = database::client(self.database.address)
            .put_item()
            .table_name(self.app.settings.tables.name(table));
        request.set_item(Some(serde_dynamo::to_item(item).unwrap())).send().await.unwrap();
    }

    /// Changes the data item of `kind` whose `field` is `value`.
    pub async fn edit(&self, kind: &str, (field, value): (&str, &str), change: impl FnOnce(&mut Value)) {
        let mut item =
            self.stored(kind).await.into_iter().find(|item| item[field] == value).expect("the item");
        change(&mut item);
        self.put(Table::Data, &item).await;
    }

    pub async fn edit_vendor(&self, slug: &str, change: impl FnOnce(&mut Value)) {
        self.edit("vendor", ("slug", slug), change).await;
    }

    pub async fn set_policy(&self, slug: &str, values: Value) {
        self.edit_vendor(slug, |vendor| vendor["sign_in"] = super::with(vendor["sign_in"].take(), values))
            .await;
    }
}
