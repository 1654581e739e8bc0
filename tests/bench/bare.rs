//! The floor for a cold start in Rust: one `GetItem`, and nothing else.

use std::env;

use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::types::AttributeValue;
use lambda_runtime::{Error, LambdaEvent, service_fn};
use serde_json::{Value, json};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let client = Client::new(&aws_config::load_from_env().await);
    lambda_runtime::run(service_fn(|_: LambdaEvent<Value>| get_item(&client))).await
}

async fn get_item(client: &Client) -> Result<Value, Error> {
    let request = client.get_item().table_name(env::var("TABLE_NAME")?);
    let request = request.key("pk", AttributeValue::S(env::var("ITEM_PK")?));
    let reply = request.key("sk", AttributeValue::S(env::var("ITEM_SK")?)).send().await?;
    let found = reply.item().and_then(|item| item.get("pk")?.as_s().ok()).ok_or("no such item")?;
    Ok(json!({"statusCode": 200, "body": json!({"pk": found}).to_string()}))
}
