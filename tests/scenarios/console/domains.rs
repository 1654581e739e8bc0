use std::net::Ipv4Addr;

use hickory_resolver::config::{NameServerConfig, ResolverConfig};
use hickory_resolver::proto::op::{Message, ResponseCode};
use hickory_resolver::proto::rr::rdata::TXT;
use hickory_resolver::proto::rr::{RData, Record};
use regulars_core::Error;
use regulars_core::base::dns::{Dns, Resolver};
use serde_json::{Value, json};
use tokio::net::UdpSocket;

use super::{Console, texts};
use crate::support::*;

const HOST: &str = "cards.acme.example";

/// `thing` is `domain` or `sender`.
pub async fn request(owner: &Console<'_>, thing: &str, name: &str) -> Reply {
    let field = if thing == "sender" { "address" } else { "domain" };
    owner.put(&format!("/{thing}"), owner.fresh(json!({field: name})).await).await
}

async fn verify(owner: &Console<'_>, thing: &str) -> Reply {
    owner.post(&format!("/{thing}/verify"), json!({})).await
}

/// Asks, publishes the TXT record that the reply lists, and has it checked.
pub async fn prove(owner: &Console<'_>, thing: &str, name: &str) -> Reply {
    let record = request(owner, thing, name).await.ok()[thing]["records"][0].take();
    owner.app.dns.publish(&record["name"].text(), &record["value"].text());
    verify(owner, thing).await
}

async fn vendor_at(app: &TestApp, host: &str) -> Value {
    app.get("/vendors/-/public").header("host", host).await.json["vendor_slug"].take()
}

#[tokio::test]
async fn a_domain_leads_to_the_vendor_only_once_it_is_proven() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, ACME).await;
    verify(&owner, "domain").await.invalid("domain");
    for bad in ["", "localhost", "192.0.2.7", "acme.example/cards", "a@acme.example", "cards.example.com"] {
        request(&owner, "domain", bad).await.invalid("domain");
    }

    let asked = request(&owner, "domain", "https://Cards.Acme.example/").await.ok()["domain"].take();
    assert_eq!(texts(&asked["records"], "name"), ["_regulars.cards.acme.example", HOST]);
    assert_eq!(asked["records"][1], json!({"type": "CNAME", "name": HOST, "value": "cards.example.com"}));
    verify(&owner, "domain").await.refused_because("VALIDATION_FAILED", "proof_not_found");
    assert_eq!(vendor_at(&app, HOST).await, json!(null));
    assert_eq!(prove(&owner, "domain", HOST).await.ok()["domain"]["status"], "VERIFIED");
    assert_eq!(vendor_at(&app, HOST).await, ACME);
    verify(&owner, "domain").await.ok();

    let moving = request(&owner, "domain", "club.acme.example").await.ok();
    // Nothing has served the first, so links never used it.
    assert_eq!(
        (&moving["domain"]["status"], &moving["domain_in_use"]),
        (&json!("AWAITING_PROOF"), &json!(null))
    );
    prove(&owner, "domain", "club.acme.example").await.ok();
    assert_eq!(
        (vendor_at(&app, HOST).await, vendor_at(&app, "club.acme.example").await),
        (json!(null), json!(ACME))
    );
    assert_eq!(owner.delete("/domain").await.ok()["domain"], json!(null));
    assert!(
        !app.stored("vendor_claim").await.iter().any(|claim| claim["pk"].text().contains("acme.example"))
    );
}

#[tokio::test]
async fn an_unproven_claim_blocks_nobody_and_a_domain_follows_its_proof() {
    let app = TestApp::start().await;
    let (acme, cafe) = (Console::owner(&app, ACME).await, Console::owner(&app, CAFE).await);
    request(&cafe, "domain", HOST).await.ok();

    prove(&acme, "domain", HOST).await.ok();
    verify(&cafe, "domain").await.refused_because("VALIDATION_FAILED", "proof_not_found");
    assert_eq!(prove(&cafe, "domain", HOST).await.refused("CONFLICT")["field"], "domain");
    assert_eq!(vendor_at(&app, HOST).await, ACME);

    app.dns.clear();
    prove(&cafe, "domain", HOST).await.ok();
    assert_eq!(acme.get("/domains").await.ok()["domain"]["status"], "AWAITING_PROOF");
    acme.delete("/domain").await.ok();
    assert_eq!(vendor_at(&app, HOST).await, CAFE);
}

#[tokio::test]
async fn a_sender_needs_both_the_vendors_own_proof_and_the_providers_word() {
    let app = TestApp::start().await;
    let (acme, cafe) = (Console::owner(&app, ACME).await, Console::owner(&app, CAFE).await);
    let in_use = async |slug: &str| {
        let vendor = app.stored("vendor").await.into_iter().find(|it| it["slug"] == slug).unwrap();
        vendor["sender"]["verified_at"].is_string().then(|| vendor["sender"]["address"].text())
    };
    request(&acme, "sender", "hello").await.invalid("address");

    let proven = prove(&acme, "sender", "hello@acme.example").await.ok()["sender"].take();
    assert_eq!((&proven["status"], in_use(ACME).await), (&json!("AWAITING_PROVIDER"), None));
    assert_eq!(texts(&proven["records"], "type"), ["TXT", "CNAME", "CNAME", "CNAME"]);
    app.outbox.set_domain_verified("acme.example", true);
    assert_eq!(verify(&acme, "sender").await.ok()["sender"]["status"], "VERIFIED");

    request(&cafe, "sender", "hello@acme.example").await.ok();
    verify(&cafe, "sender").await.refused_because("VALIDATION_FAILED", "proof_not_found");
    assert_eq!(in_use(CAFE).await, None);

    request(&acme, "sender", "club@acme.example").await.ok();
    assert_eq!(in_use(ACME).await.as_deref(), Some("club@acme.example"));
    request(&acme, "sender", "club@bank.example").await.ok();
    assert_eq!(in_use(ACME).await, None);
    prove(&acme, "sender", "club@acme.example").await.ok();
    assert_eq!((acme.delete("/sender").await.ok()["sender"].take(), in_use(ACME).await), (json!(null), None));
}

#[tokio::test]
async fn the_resolver_tells_a_record_from_none_and_from_a_failure() {
    let server = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let mut config = NameServerConfig::udp(Ipv4Addr::LOCALHOST.into());
    config.connections[0].port = server.local_addr().unwrap().port();
    tokio::spawn(async move {
        let mut packet = [0; 1500];
        while let Ok((length, client)) = server.recv_from(&mut packet).await {
            let mut reply = Message::from_vec(&packet[..length]).unwrap().into_response();
            let name = reply.queries[0].name().clone();
            match name.to_string().as_str() {
                "_regulars.proven.example." => {
                    let split = TXT::try_new(["one ", "record"].map(str::as_bytes).into_iter()).unwrap();
                    reply.add_answer(Record::from_rdata(name, 60, RData::TXT(split)));
                }
                "_regulars.broken.example." => reply.metadata.response_code = ResponseCode::ServFail,
                _ => reply.metadata.response_code = ResponseCode::NXDomain,
            }
            server.send_to(&reply.to_vec().unwrap(), client).await.unwrap();
        }
    });
    let resolver = Resolver(Some(ResolverConfig::from_name_servers(vec![config])));

    assert_eq!(resolver.txt("_regulars.proven.example").await.unwrap(), ["one record"]);
    assert!(resolver.txt("_regulars.absent.example").await.unwrap().is_empty());
    assert!(matches!(resolver.txt("_regulars.broken.example").await, Err(Error::Unavailable { .. })));
}
