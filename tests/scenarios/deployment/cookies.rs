//! One browser that joins many shops.

use serde_json::json;

use crate::support::*;

/// Oldest first, as a browser sends them.
#[derive(Default)]
struct Jar(Vec<(String, String)>);

impl Jar {
    fn header(&self) -> String {
        self.0.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("; ")
    }

    fn take(&mut self, reply: &Reply) {
        for line in reply.set_cookies() {
            assert!(line.contains("Secure") && line.contains("Path=/"), "a browser would ignore {line}");
            let (name, value) = line.split(';').next().unwrap().split_once('=').unwrap();
            self.0.retain(|(held, _)| held != name);
            if !line.contains("Max-Age=0") {
                self.0.push((name.to_owned(), value.to_owned()));
            }
        }
    }
}

#[tokio::test]
async fn thirty_shops_cookies_still_pass_the_gateway_and_the_newest_cards_open() {
    let (app, mut jar) = (TestApp::start().await, Jar::default());
    let kept = [("analytics", "x".repeat(200)), ("__Host-regulars_staff_corner-cafe", "y".repeat(400))];
    jar.0.extend(kept.clone().map(|(name, value)| (name.to_owned(), value)));

    for number in 0..30 {
        let slug = format!("shop-{number}");
        app.add_vendor(json!({
            "slug": slug, "legal_name": "Shop", "trading_name": "Shop", "country": "GB", "status": "ACTIVE",
            "time_zone": "Europe/London", "branch": "Main", "sign_in": {"preset": "loyalty", "channels": ["email"]},
        }))
        .await;
        app.advance_minutes(10);
        let pending = app.pending(&slug, json!({"email": format!("ana{number}@example.com")})).await;
        jar.take(
            &app.verify_with(&pending, json!({"session": "cookie"})).header("cookie", &jar.header()).await,
        );
        assert!(jar.header().len() <= 7000, "{} bytes at {slug}", jar.header().len());
    }

    let me =
        |number| app.get("/me").header("cookie", &jar.header()).header("x-vendor", &format!("shop-{number}"));
    for number in 20..30 {
        me(number).await.ok();
    }
    me(0).await.refused("UNAUTHENTICATED");
    assert!(kept.iter().all(|(name, _)| jar.0.iter().any(|(held, _)| held == name)));
}
