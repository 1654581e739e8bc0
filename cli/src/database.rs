//! The embedded DynamoDB. Its tables come from the definitions that a deployment uses.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::Path;

use anyhow::{Context, Result};
use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::config::{BehaviorVersion, Credentials, Region};
use aws_sdk_dynamodb::types::{
    AttributeDefinition, BillingMode, GlobalSecondaryIndex, KeySchemaElement, Projection,
    TimeToLiveSpecification,
};
use dynoxide::Database;
use regulars_core::base::tables::{Table, TableNames};
use regulars_core::store::db;
use regulars_core::workflows::retention::RUN_KIND;
use serde::Deserialize;
use serde_yaml_ng::Value;
use tokio::net::TcpListener;

use crate::installation::aws_failure;
use crate::request_token::WithoutRequestToken;

pub const TEMPLATE: &str = include_str!("../../template.yaml");

pub struct LocalDatabase {
    pub address: SocketAddr,
    pub engine: Database,
}

impl LocalDatabase {
    /// Without a `file`, the data lasts as long as the process. The port takes no credentials, so it is
    /// always on loopback.
    pub async fn start(file: Option<&Path>, port: u16, tables: &TableNames) -> Result<Self> {
        let engine = match file {
            Some(file) => Database::new(file.to_str().context("the data folder's name is not UTF-8")?)
                .with_context(|| format!("cannot open {}", file.display()))?,
            None => Database::memory()?,
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await;
        let listener = listener.with_context(|| format!("cannot use port {port} for the database"))?;
        let address = listener.local_addr()?;
        tokio::spawn(dynoxide::server::serve_on(listener, engine.clone()));
        create_missing_tables(&client(address), tables).await?;
        Ok(Self { address, engine })
    }

    /// Drops items past their TTL, which DynamoDB does by itself.
    pub async fn tidy(&self) -> Result<usize> {
        let engine = self.engine.clone();
        Ok(tokio::task::spawn_blocking(move || engine.sweep_ttl()).await??)
    }
}

pub fn client(address: SocketAddr) -> Client {
    let config = aws_sdk_dynamodb::Config::builder()
        .behavior_version(BehaviorVersion::latest())
        // The default client loads the machine's certificates, which plain loopback HTTP has no use for.
        .http_client(aws_smithy_http_client::Builder::new().build_http())
        .interceptor(WithoutRequestToken)
        .endpoint_url(format!("http://{address}"))
        .region(Region::new("us-east-1"))
        .credentials_provider(Credentials::new("local", "local", None, None, "local"));
    db::client(config)
}

/// The prefix of tables that hold data while those of `names` hold none.
pub async fn other_prefix_in_use(client: &Client, names: &TableNames) -> Result<Option<String>> {
    let (ours, suffix) = (names.name(Table::Data), format!("-{}", Table::Data.label()));
    let mut in_use = Vec::new();
    for name in client.list_tables().send().await?.table_names.unwrap_or_default() {
        if name.ends_with(&suffix) && holds_data(client, &name).await? {
            in_use.push(name);
        }
    }
    let other = in_use.first().filter(|_| !in_use.contains(&ours));
    Ok(other.and_then(|name| name.strip_suffix(&suffix)).map(str::to_owned))
}

/// Of a data table. The others hold only what refers to it, or what any passer-by leaves.
pub async fn holds_data(client: &Client, name: &str) -> Result<bool> {
    let scan = client.scan().table_name(name).consistent_read(true).limit(2);
    let mut items = scan.into_paginator().items().send();
    while let Some(item) = items.next().await {
        let item = item.map_err(aws_failure).with_context(|| format!("cannot read the table {name}"))?;
        if item.get("kind").and_then(|kind| kind.as_s().ok()).is_none_or(|kind| kind != RUN_KIND) {
            return Ok(true);
        }
    }
    Ok(false)
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct TableDefinition {
    attribute_definitions: Vec<Attribute>,
    key_schema: Vec<Attribute>,
    #[serde(default)]
    global_secondary_indexes: Vec<IndexDefinition>,
    time_to_live_specification: Attribute,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct IndexDefinition {
    index_name: String,
    key_schema: Vec<Attribute>,
    projection: ProjectionDefinition,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ProjectionDefinition {
    projection_type: String,
}

#[derive(Deserialize)]
struct Attribute {
    #[serde(rename = "AttributeName")]
    name: String,
    #[serde(default, rename = "AttributeType", alias = "KeyType")]
    kind: String,
}

pub async fn create_missing_tables(client: &Client, names: &TableNames) -> Result<()> {
    let template: Value = serde_yaml_ng::from_str(TEMPLATE)?;
    let resources =
        template.get("Resources").and_then(Value::as_mapping).context("the template has no resources")?;
    let existing = client.list_tables().send().await?.table_names.unwrap_or_default();
    for table in Table::ALL.into_iter().filter(|table| !existing.contains(&names.name(*table))) {
        let resource =
            resources.get(format!("{table:?}Table")).and_then(|resource| resource.get("Properties"));
        let properties = resource.with_context(|| format!("the template has no {table:?}Table"))?;
        create_table(client, &names.name(table), TableDefinition::deserialize(properties)?).await?;
    }
    Ok(())
}

/// Streams are left off: the worker polls instead, and they slow the embedded engine badly.
async fn create_table(client: &Client, name: &str, table: TableDefinition) -> Result<()> {
    let mut request = client.create_table().table_name(name).billing_mode(BillingMode::PayPerRequest);
    request = request.set_key_schema(Some(key_schema(&table.key_schema)?));
    for Attribute { name, kind } in table.attribute_definitions {
        let definition =
            AttributeDefinition::builder().attribute_name(name).attribute_type(kind.as_str().into());
        request = request.attribute_definitions(definition.build()?);
    }
    for index in table.global_secondary_indexes {
        let projection =
            Projection::builder().projection_type(index.projection.projection_type.as_str().into());
        let index = GlobalSecondaryIndex::builder()
            .index_name(index.index_name)
            .set_key_schema(Some(key_schema(&index.key_schema)?))
            .projection(projection.build());
        request = request.global_secondary_indexes(index.build()?);
    }
    request.send().await?;
    let ttl = TimeToLiveSpecification::builder()
        .attribute_name(table.time_to_live_specification.name)
        .enabled(true);
    client.update_time_to_live().table_name(name).time_to_live_specification(ttl.build()?).send().await?;
    Ok(())
}

fn key_schema(keys: &[Attribute]) -> Result<Vec<KeySchemaElement>> {
    let element = |key: &Attribute| {
        KeySchemaElement::builder().attribute_name(&key.name).key_type(key.kind.as_str().into())
    };
    keys.iter().map(|key| Ok(element(key).build()?)).collect()
}
