//! Customers on a shop's own Wi-Fi all come from one address.

use regulars::demo::PASSWORD;
use serde_json::json;

use crate::support::*;

const SHOP: &str = "198.51.100.7";

/// How many new customers at `ip` are sent a code before one is refused.
async fn served(app: &TestApp, ip: &str) -> usize {
    for n in 0..=200 {
        let reply = app.request_code(ACME, recipient(&format!("c{n}@example.com"))).ip(ip).await;
        if reply.outcome() != "OK" {
            reply.refused_because("RATE_LIMITED", "ip");
            return n;
        }
    }
    panic!("{ip} was never refused");
}

#[tokio::test]
async fn where_staff_have_lately_signed_in_two_hundred_an_hour_may_ask_and_elsewhere_twenty() {
    let app = TestApp::start().await;
    app.pin_login(ACME, "482915").ip(SHOP).await.ok();
    app.advance_minutes(14 * 24 * 60 - 61);
    assert_eq!((served(&app, SHOP).await, served(&app, "198.51.100.8").await), (200, 20));
    assert!(app.stored("window").await.iter().all(|window| !window.to_string().contains(SHOP)));

    app.advance_minutes(61);
    assert_eq!(served(&app, SHOP).await, 20);
}

#[tokio::test]
async fn a_wrong_pin_another_shops_staff_and_an_impersonator_vouch_for_nothing() {
    let app = TestApp::start().await;
    app.pin_login(ACME, "905172").await.refused("UNAUTHENTICATED");
    app.stamper(CAFE).await;
    app.impersonate(&app.super_admin().await, ACME).await;
    assert_eq!(served(&app, "192.0.2.1").await, 20);
}

#[tokio::test]
async fn the_owners_sign_in_counts_too_and_costs_a_customer_no_round_trip() {
    let app = TestApp::start().await;
    app.set_policy(ACME, json!({"sends_per_ip_per_hour": 1})).await;
    app.owner_login("owner@acme-carwash.example", PASSWORD).ip("2001:db8:1:2::a").await.ok();
    app.request_code(ACME, recipient("first@example.com")).ip("2001:db8:1:2::b").await.ok();

    let ask = |ip| app.counting_round_trips(app.request_code(ACME, recipient("next@example.com")).ip(ip));
    let ((in_shop, waited), (elsewhere, usual)) = (ask("2001:db8:1:2::c").await, ask(SHOP).await);
    assert_eq!((in_shop.outcome(), elsewhere.outcome()), ("OK", "OK"));
    assert_eq!((waited, usual), (3, 3));
}
