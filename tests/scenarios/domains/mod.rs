//! From a proven domain to a connected one.

mod cloudfront;
mod connecting;
mod stand_in;

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn};
use axum::response::IntoResponse;
use serde_json::{Value, json};
use tokio::net::TcpListener;

use crate::console::Console;
use crate::console::domains::request;
use crate::support::*;

const HOST: &str = "cards.acme.example";
const OTHER: &str = "club.acme.example";

/// An installation behind a proxy on loopback, which serves only the names that it is told to.
struct Site {
    app: TestApp,
    served: Arc<Mutex<HashSet<String>>>,
}

impl Site {
    async fn start(settings: &[(&str, &str)]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = format!("http://cards.example.com:{}", listener.local_addr().unwrap().port());
        let usual = [("PUBLIC_URL", address.as_str()), ("WEBHOOKS_ALLOW_LOOPBACK", "true")];
        let site = Self { app: TestApp::with(&[&usual, settings].concat()).await, served: Arc::default() };
        site.app.dns.point("cards.example.com", "127.0.0.1");

        let served = Arc::clone(&site.served);
        let proxy = from_fn(move |request: Request, next: Next| {
            let host = request.headers()["host"].to_str().unwrap().split(':').next().unwrap();
            let is_served = served.lock().unwrap().contains(host);
            async move { if is_served { next.run(request).await } else { StatusCode::FORBIDDEN.into_response() } }
        });
        let router = regulars_http::service(regulars::routes(), Arc::clone(&site.app.app)).layer(proxy);
        tokio::spawn(axum::serve(listener, router).into_future());
        site
    }

    fn serve(&self, host: &str) {
        self.app.dns.point(host, "127.0.0.1");
        self.served.lock().unwrap().insert(host.to_owned());
    }

    fn stop_serving(&self, host: &str) {
        self.served.lock().unwrap().remove(host);
    }

    /// The worker does what has come due in this time.
    async fn wait(&self, minutes: u64) {
        self.app.advance_minutes(minutes);
        self.app.run_jobs().await;
    }
}

impl Console<'_> {
    /// Asks for the domain and publishes its TXT record. Nobody presses anything after that.
    async fn ask_and_publish(&self, host: &str) -> Value {
        let records = request(self, "domain", host).await.ok()["domain"]["records"].take();
        self.app.dns.publish(&records[0]["name"].text(), &records[0]["value"].text());
        records
    }

    async fn step(&self) -> Value {
        self.get("/domains").await.ok()["connection"]["step"].take()
    }

    async fn invitation_host(&self) -> String {
        self.app.edit_vendor(ACME, |vendor| vendor["portal"]["documents"] = json!(true)).await;
        let member = self.get("/members").await.ok()["members"][0]["member_id"].text();
        let documents = format!("/members/{member}/documents");
        self.post(&documents, json!({"doctype": "quote", "content": {"title": "Wax"}})).await.ok();
        let url =
            self.post(&format!("{documents}/quote/1/send"), json!({})).await.ok()["invitation_url"].text();
        url::Url::parse(&url).unwrap().host_str().unwrap().to_owned()
    }
}
