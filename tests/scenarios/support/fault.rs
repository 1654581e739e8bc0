//! What real DynamoDB does, and the embedded engine never does.

use axum::http::{HeaderMap, StatusCode};
use serde_json::{Value, json};

use super::Proxy;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// The write meets another transaction in flight.
    Conflict,
    Throttled,
    ServerError,
    /// A `ValidationException` with this message.
    Invalid(String),
    /// The write lands and the reply does not. No request token helps the retry.
    LostReply,
    /// As that, and before the retry someone else saves each item that the write did not create.
    LostAndOvertaken,
    /// A batch leaves all its keys or items unprocessed.
    Unprocessed,
    /// A batch reads only the first key of each table.
    PartlyProcessed,
    /// A batch read misses items of this kind, as it can when a transaction lands in its midst.
    Overlooks(&'static str),
    /// A query stops after one item, or, if it goes on from an earlier page, after none.
    ShortPage,
    /// An index has yet to hear of every other item.
    LaggingIndex,
}

type Answer = (StatusCode, Value);

fn refusal(name: &str) -> Answer {
    (StatusCode::BAD_REQUEST, json!({"__type": name}))
}

/// A transaction is cancelled with a reason for each item. Anything else gets an error of its own.
fn busy(request: &Value, reason: &str, otherwise: &str) -> Answer {
    let Some(items) = request["TransactItems"].as_array() else { return refusal(otherwise) };
    let reasons: Vec<_> =
        (0..items.len()).map(|index| json!({"Code": if index == 0 { reason } else { "None" }})).collect();
    (
        StatusCode::BAD_REQUEST,
        json!({"__type": "TransactionCanceledException", "CancellationReasons": reasons}),
    )
}

fn tables(request_or_reply: &mut Value) -> impl Iterator<Item = &mut Value> {
    request_or_reply.as_object_mut().unwrap().values_mut()
}

impl Fault {
    pub(super) async fn play(self, proxy: &Proxy, headers: HeaderMap, mut body: Value) -> Answer {
        let server_error = (StatusCode::INTERNAL_SERVER_ERROR, json!({"__type": "InternalServerError"}));
        match self {
            Self::Conflict => busy(&body, "TransactionConflict", "TransactionConflictException"),
            Self::Throttled => busy(&body, "ThrottlingError", "ProvisionedThroughputExceededException"),
            Self::ServerError => server_error,
            Self::Invalid(message) => {
                (StatusCode::BAD_REQUEST, json!({"__type": "ValidationException", "message": message}))
            }
            Self::LostReply | Self::LostAndOvertaken => {
                let (status, _) = proxy.forward(headers.clone(), &body).await;
                if self == Self::LostAndOvertaken && status.is_success() {
                    overtake(proxy, headers, &body).await;
                }
                server_error
            }
            Self::Unprocessed => (
                StatusCode::OK,
                json!({"Responses": {}, "UnprocessedKeys": body["RequestItems"], "UnprocessedItems": body["RequestItems"]}),
            ),
            Self::PartlyProcessed => {
                let mut left = body["RequestItems"].clone();
                tables(&mut body["RequestItems"])
                    .for_each(|it| it["Keys"].as_array_mut().unwrap().truncate(1));
                tables(&mut left).for_each(|it| drop(it["Keys"].as_array_mut().unwrap().remove(0)));
                left.as_object_mut().unwrap().retain(|_, it| it["Keys"] != json!([]));
                let (status, reply) = proxy.forward(headers, &body).await;
                (status, super::with(reply, json!({"UnprocessedKeys": left})))
            }
            Self::Overlooks(kind) => {
                let (status, mut reply) = proxy.forward(headers, &body).await;
                tables(&mut reply["Responses"])
                    .for_each(|it| it.as_array_mut().unwrap().retain(|item| item["kind"]["S"] != kind));
                (status, reply)
            }
            Self::ShortPage => match body.get("ExclusiveStartKey") {
                Some(start) => (StatusCode::OK, json!({"Items": [], "Count": 0, "LastEvaluatedKey": start})),
                None => proxy.forward(headers, &super::with(body, json!({"Limit": 1}))).await,
            },
            Self::LaggingIndex => {
                let (status, mut reply) = proxy.forward(headers, &body).await;
                reply["Items"] =
                    reply["Items"].as_array().unwrap().iter().skip(1).step_by(2).cloned().collect();
                (status, reply)
            }
        }
    }
}

async fn overtake(proxy: &Proxy, mut headers: HeaderMap, request: &Value) {
    headers.insert("x-amz-target", "DynamoDB_20120810.UpdateItem".parse().unwrap());
    let writes = match request["TransactItems"].as_array() {
        Some(items) => items.iter().filter_map(|item| item.get("Put").or(item.get("Update"))).collect(),
        None => vec![request],
    };
    for write in writes.into_iter().filter(|write| write["ConditionExpression"] != "attribute_not_exists(pk)")
    {
        let item = write.get("Item").unwrap_or(&write["Key"]);
        let save = json!({
            "TableName": write["TableName"], "Key": {"pk": item["pk"], "sk": item["sk"]},
            "UpdateExpression": "SET rev = :rev", "ConditionExpression": "attribute_exists(pk)",
            "ExpressionAttributeValues": {":rev": {"S": uuid::Uuid::new_v4().to_string()}},
        });
        proxy.forward(headers.clone(), &save).await;
    }
}
