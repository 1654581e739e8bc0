//! A loopback proxy between the SDK and the database. It records calls, forces interleavings, takes
//! conditions away, and plays the failures that the embedded engine never produces.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use axum::body::Bytes;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value, json};
use tokio::net::TcpListener;
use tokio::sync::Barrier;

use super::Fault;

/// Chooses a call's fault, if any, from its operation and body.
type Weather = Box<dyn FnMut(&str, &Value) -> Option<Fault> + Send>;

#[derive(Default)]
struct Plan {
    calls: Vec<(String, Value)>,
    items_read: usize,
    /// Read and write units.
    capacity: (f64, f64),
    faults: Vec<(&'static str, Fault)>,
    weather: Option<Weather>,
    gate: Option<(&'static str, usize, Arc<Barrier>)>,
    unconditional: Vec<&'static str>,
}

pub struct Proxy {
    pub address: SocketAddr,
    database: SocketAddr,
    client: reqwest::Client,
    plan: Mutex<Plan>,
}

/// For plain HTTP on loopback. It skips loading certificates, which is slow unoptimised.
pub fn loopback_client() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap()
}

impl Proxy {
    pub async fn start(database: SocketAddr) -> Arc<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let proxy = Arc::new(Self { address, database, client: loopback_client(), plan: Mutex::default() });
        let router = axum::Router::new().fallback(relay).layer(axum::extract::DefaultBodyLimit::disable());
        tokio::spawn(axum::serve(listener, router.with_state(Arc::clone(&proxy))).into_future());
        proxy
    }

    /// Each call since the last look, as its operation and body.
    pub fn take_calls(&self) -> Vec<(String, Value)> {
        std::mem::take(&mut self.plan.lock().unwrap().calls)
    }

    /// How many items and index rows the database has answered with since the last look.
    pub fn take_items_read(&self) -> usize {
        std::mem::take(&mut self.plan.lock().unwrap().items_read)
    }

    pub fn calls_waiting(&self) -> usize {
        self.plan.lock().unwrap().calls.len()
    }

    /// The read and write units consumed since the last look, indexes included.
    pub fn take_capacity(&self) -> (f64, f64) {
        std::mem::take(&mut self.plan.lock().unwrap().capacity)
    }

    fn meter(&self, is_read: bool, reply: &Value) {
        let consumed = &reply["ConsumedCapacity"];
        let tables = consumed.as_array().map_or(std::slice::from_ref(consumed), Vec::as_slice);
        let units: f64 = tables.iter().filter_map(|table| table["CapacityUnits"].as_f64()).sum();
        let (read, written) = &mut self.plan.lock().unwrap().capacity;
        *(if is_read { read } else { written }) += units;
    }

    /// Spoils the next call of `operation`.
    pub fn inject(&self, operation: &'static str, fault: Fault) {
        self.plan.lock().unwrap().faults.push((operation, fault));
    }

    pub fn set_weather(&self, weather: impl FnMut(&str, &Value) -> Option<Fault> + Send + 'static) {
        self.plan.lock().unwrap().weather = Some(Box::new(weather));
    }

    pub fn faults_left(&self) -> usize {
        self.plan.lock().unwrap().faults.len()
    }

    /// Holds calls of `operation` until `racers` have arrived, so that all have read before any writes.
    pub fn line_up(&self, operation: &'static str, racers: usize) {
        self.plan.lock().unwrap().gate = Some((operation, racers, Arc::new(Barrier::new(racers))));
    }

    /// Makes every condition true on items whose keys hold one of `keys`.
    pub fn remove_conditions(&self, keys: &[&'static str]) {
        self.plan.lock().unwrap().unconditional = keys.to_vec();
    }

    fn admit(&self, operation: &str, body: &mut Value) -> (Option<Arc<Barrier>>, Option<Fault>) {
        let mut plan = self.plan.lock().unwrap();
        plan.calls.push((operation.to_owned(), body.clone()));
        weaken(body, &plan.unconditional);
        let gate = plan.gate.as_mut().filter(|(held, places, _)| *held == operation && *places > 0);
        let gate = gate.map(|(_, places, barrier)| {
            *places -= 1;
            Arc::clone(barrier)
        });
        let fault = plan.faults.iter().position(|(spoiled, _)| *spoiled == operation);
        let fault = fault.map(|index| plan.faults.remove(index).1);
        (gate, fault.or_else(|| plan.weather.as_mut()?(operation, body)))
    }

    pub(super) async fn forward(&self, mut headers: HeaderMap, body: &Value) -> (StatusCode, Value) {
        headers.remove(header::CONTENT_LENGTH);
        let is_read = ["GetItem", "Query", "Scan"]
            .iter()
            .any(|it| headers["x-amz-target"].as_bytes().ends_with(it.as_bytes()));
        let body = super::with(body.clone(), json!({"ReturnConsumedCapacity": "TOTAL"}));
        let request = self.client.post(format!("http://{}/", self.database)).headers(headers);
        let reply = request.body(body.to_string()).send().await.unwrap();
        let (status, reply): (_, Value) = (reply.status(), reply.json().await.unwrap());
        self.meter(is_read, &reply);
        let by_key = reply["Responses"].as_object().into_iter().flat_map(|tables| tables.values());
        let by_key: usize = by_key.filter_map(Value::as_array).map(Vec::len).sum();
        self.plan.lock().unwrap().items_read += by_key + reply["ScannedCount"].as_u64().unwrap_or(0) as usize;
        (status, reply)
    }
}

async fn relay(State(proxy): State<Arc<Proxy>>, headers: HeaderMap, body: Bytes) -> Response {
    let operation = headers["x-amz-target"].to_str().unwrap().rsplit('.').next().unwrap().to_owned();
    let mut body: Value = serde_json::from_slice(&body).unwrap();
    let (gate, fault) = proxy.admit(&operation, &mut body);
    if let Some(gate) = gate {
        gate.wait().await;
    }
    let (status, reply) = match fault {
        None => proxy.forward(headers, &body).await,
        Some(fault) => fault.play(&proxy, headers, body).await,
    };
    (status, [(header::CONTENT_TYPE, "application/x-amz-json-1.0")], reply.to_string()).into_response()
}

fn weaken(write: &mut Value, keys: &[&str]) {
    for element in write.get_mut("TransactItems").and_then(Value::as_array_mut).into_iter().flatten() {
        element.as_object_mut().unwrap().values_mut().for_each(|write| weaken(write, keys));
    }
    let item = write.get("Item").unwrap_or(&write["Key"]);
    let key = format!("{} {}", item["pk"]["S"], item["sk"]["S"]);
    if let Some(condition) =
        write["ConditionExpression"].as_str().filter(|_| keys.iter().any(|it| key.contains(it)))
    {
        write["ConditionExpression"] =
            format!("{condition} OR attribute_exists(pk) OR attribute_not_exists(pk)").into();
    }
}
