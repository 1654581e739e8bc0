use std::process::Command;

use serde_json::{Value, json};

use crate::support::emulator::{Function, Moto, ORIGIN_SECRET};
use crate::support::template::template;
use crate::support::*;

/// The headers after the distribution's function has run, in Node, on a viewer's request.
fn through_cloudfront(headers: Value, viewer_ip: &str) -> Value {
    let code = template()["Resources"]["ViewerHeaders"]["Properties"]["FunctionCode"].text();
    let event = json!({"version": "1.0", "viewer": {"ip": viewer_ip}, "request": {"method": "GET", "uri": "/", "headers": headers}});
    let script = format!("{code}\nconsole.log(JSON.stringify(handler({event}).headers));");
    let output = Command::new("node").args(["-e", &script]).output().expect("Node.js");
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

#[test]
fn the_cloudfront_function_overwrites_whatever_the_viewer_claims() {
    let forged = |value| json!({"value": value, "multiValue": [{"value": value}, {"value": value}]});
    let sent = json!({
        "host": {"value": "club.bakery.example"}, "x-vendor": {"value": "-"},
        "x-regulars-viewer-host": forged("other.example"), "x-regulars-viewer-ip": forged("198.51.100.1"),
    });
    let passed_on = json!({"x-regulars-viewer-host": {"value": "club.bakery.example"}, "x-regulars-viewer-ip": {"value": "2001:db8::7"}});

    assert_eq!(through_cloudfront(sent.clone(), "2001:db8::7"), with(sent, passed_on));
    assert_eq!(through_cloudfront(json!({}), "192.0.2.1")["x-regulars-viewer-host"]["value"], "");
}

#[test]
fn every_path_is_https_only_and_passes_through_that_function() {
    let template = template();
    let distribution = &template["Resources"]["Distribution"]["Properties"]["DistributionConfig"];
    for behaviour in distribution["CacheBehaviors"]
        .as_array()
        .unwrap()
        .iter()
        .chain([&distribution["DefaultCacheBehavior"]])
    {
        assert_ne!(behaviour["ViewerProtocolPolicy"], "allow-all");
        assert_eq!(behaviour["ResponseHeadersPolicyId"]["!Ref"], "StrictTransport");
        assert_eq!(
            behaviour["FunctionAssociations"][0]["FunctionARN"]["!GetAtt"],
            "ViewerHeaders.FunctionARN"
        );
    }
    let secret_header = distribution["Origins"][0]["OriginCustomHeaders"][0]["HeaderName"].text();
    assert_eq!(emulator::event("site")["headers"][secret_header], ORIGIN_SECRET);
}

#[tokio::test]
async fn a_function_believes_the_edge_and_refuses_whatever_went_around_it() {
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    app.add_vendor(json!({
        "slug": "bakery", "legal_name": "Bakery Ltd", "trading_name": "Bakery", "country": "GB", "time_zone": "Europe/London",
        "branch": "High Street", "domain": "club.bakery.example", "staff": [{"name": "Pat", "role": "STAMPER", "pin": "591837"}],
    }))
    .await;
    let staff = Function::start("staff", &moto, app.database.address).await;

    for around in [(ORIGIN_SECRET, "a guess"), (ORIGIN_SECRET, ""), ("x-regulars-origin-secret", "x-other")] {
        let reply = staff.invoke("staff", &[around]).await;
        assert_eq!(
            (&reply["statusCode"], reply["body"].text().contains("ROLE_FORBIDDEN")),
            (&json!(403), true)
        );
    }
    assert!(app.stored("window").await.is_empty());

    let on_own_domain =
        [("cards.example.com", "club.bakery.example"), ("corner-cafe", "-"), ("192.0.2.10", "2001:db8::7")];
    assert_eq!(staff.ok("staff", &on_own_domain).await["staff"]["name"], "Pat");
    assert_eq!(app.stored("session").await[0]["ip"], "2001:db8::7");
}
