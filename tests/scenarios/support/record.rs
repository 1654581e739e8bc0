//! Writes down what each function does across all scenarios: its AWS calls, its log, and the private values
//! that passed through it. `tests/audit` reads the record afterwards. Without `SCENARIO_RECORD` nothing is kept.

use std::collections::HashSet;
use std::fs::File;
use std::io::Write;
use std::sync::{LazyLock, Mutex, Once};

use aws_sdk_dynamodb::config::interceptors::BeforeTransmitInterceptorContextRef;
use aws_sdk_dynamodb::config::{ConfigBag, Intercept, RuntimeComponents};
use aws_smithy_runtime_api::box_error::BoxError;
use serde_json::{Value, json};

/// Fields of requests and replies that must never reach a log.
const PRIVATE: [&str; 7] = ["otp_code", "pin", "password", "token", "secret", "phone_e164", "email"];

tokio::task_local! {
    static FUNCTION: String;
}

/// The file, and the lines that are in it already.
type Record = (File, HashSet<String>);

static RECORD: LazyLock<Option<Mutex<Record>>> = LazyLock::new(|| {
    let file = File::options().create(true).append(true).open(std::env::var_os("SCENARIO_RECORD")?).unwrap();
    Some(Mutex::new((file, HashSet::new())))
});

fn note(fact: Value) {
    let Some(record) = &*RECORD else { return };
    let ((file, noted), line) = (&mut *record.lock().unwrap(), format!("{fact}\n"));
    if noted.insert(line.clone()) {
        file.write_all(line.as_bytes()).unwrap();
    }
}

fn current_function() -> Option<String> {
    FUNCTION.try_with(String::clone).ok()
}

/// What `work` does is put down to this function.
pub async fn as_function<T>(binary: &str, work: impl Future<Output = T>) -> T {
    FUNCTION.scope(binary.to_owned(), work).await
}

pub fn note_action(action: &str, resource: &str) {
    if let Some(function) = current_function() {
        note(json!({"function": function, "action": action, "resource": resource}));
    }
}

pub fn note_private(value: &str) {
    note(json!({"private": value}));
}

pub fn note_private_fields(body: &Value) {
    for (name, value) in body.as_object().into_iter().flatten() {
        match value {
            Value::String(text)
                if PRIVATE.iter().any(|private| name.ends_with(private)) || name == "qr_text" =>
            {
                note_private(text)
            }
            Value::Array(items) => items.iter().for_each(note_private_fields),
            nested => note_private_fields(nested),
        }
    }
}

pub fn note_log(function: Option<&str>, mut line: Value) {
    if line["message"] == "hashing a password" {
        PASSWORDS_HASHED.set(PASSWORDS_HASHED.get() + 1);
    }
    // Without these, most lines repeat and are kept once.
    for varying in ["time", "request_id", "latency_ms"] {
        line.as_object_mut().unwrap().entry(varying).and_modify(|value| *value = true.into());
    }
    if let Some(timestamp) = line.pointer_mut("/_aws/Timestamp") {
        *timestamp = timestamp.is_i64().into();
    }
    note(json!({"function": function, "log": line}));
}

pub fn capture_logs() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let env = super::env(&[("LOG_LEVEL", "debug"), ("METRICS_NAMESPACE", "Regulars")]);
        regulars_http::logging::init_with(&env, |line| note_log(current_function().as_deref(), line))
            .unwrap();
    });
}

/// Notes each DynamoDB call as the IAM actions that it needs.
#[derive(Debug)]
pub struct DatabaseActions;

impl Intercept for DatabaseActions {
    fn name(&self) -> &'static str {
        "DatabaseActions"
    }

    fn read_before_transmit(
        &self,
        context: &BeforeTransmitInterceptorContextRef<'_>,
        _: &RuntimeComponents,
        _: &mut ConfigBag,
    ) -> Result<(), BoxError> {
        if RECORD.is_some() {
            let request = context.request();
            let operation = request.headers().get("x-amz-target").unwrap().rsplit('.').next().unwrap();
            note_database_call(operation, &serde_json::from_slice(request.body().bytes().unwrap())?);
        }
        Ok(())
    }
}

pub fn note_database_call(operation: &str, body: &Value) {
    let note = |operation: &str, table: &str, index: Option<&str>| {
        let table = table.rsplit('-').next().unwrap();
        note_action(
            &format!("dynamodb:{operation}"),
            &index.map_or(table.to_owned(), |index| format!("{table}/index/{index}")),
        );
    };
    match operation {
        "BatchGetItem" | "BatchWriteItem" => {
            body["RequestItems"].as_object().unwrap().keys().for_each(|table| note(operation, table, None));
        }
        // IAM authorises a transaction by its parts.
        "TransactWriteItems" => {
            for (part, write) in
                body["TransactItems"].as_array().unwrap().iter().flat_map(|it| it.as_object().unwrap())
            {
                note(&format!("{part}Item"), write["TableName"].as_str().unwrap(), None);
            }
        }
        _ => note(operation, body["TableName"].as_str().unwrap(), body["IndexName"].as_str()),
    }
}

thread_local! {
    /// By this test, whose requests all run on its own thread.
    pub static PASSWORDS_HASHED: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}
