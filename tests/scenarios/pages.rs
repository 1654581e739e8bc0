//! The web app as the site function serves it.

use axum::http::{Method, StatusCode};
use serde_json::json;

use crate::support::{Call, Reply, TestApp, Text};

async fn fetch(app: &TestApp, path: &str) -> Reply {
    app.call(Method::GET, path).await
}

async fn entry_script(app: &TestApp) -> String {
    let shell = fetch(app, "/").await;
    let mut quoted = str::from_utf8(&shell.bytes).unwrap().split('"');
    quoted.find(|text| text.starts_with("/assets/") && text.ends_with(".js")).unwrap().to_owned()
}

#[tokio::test]
async fn every_page_is_the_shell_under_a_strict_policy() {
    let app = TestApp::start().await;
    for base in ["/v/acme-carwash", ""] {
        for page in ["/", "/login", "/card", "/card/", "/staff"] {
            let reply = fetch(&app, &format!("{base}{page}")).await;
            reply.ok();
            assert_eq!(reply.header("content-type"), Some("text/html; charset=utf-8"));
            assert_eq!(reply.header("cache-control"), Some("no-cache"));
            let policy = reply.header("content-security-policy").unwrap();
            assert!(
                policy.starts_with("default-src 'none'; script-src 'self' 'wasm-unsafe-eval';"),
                "{policy}"
            );
            assert!(
                policy.contains("frame-ancestors 'none'") && !policy.contains("unsafe-inline"),
                "{policy}"
            );
        }
    }
}

#[tokio::test]
async fn hashed_assets_are_immutable_and_the_service_worker_is_not() {
    let app = TestApp::start().await;
    let entry = entry_script(&app).await;
    let script = fetch(&app, &entry).await;
    assert_eq!(script.header("content-type"), Some("text/javascript; charset=utf-8"));
    assert_eq!(script.header("cache-control"), Some("public, max-age=31536000, immutable"));

    let worker = fetch(&app, "/sw.js").await;
    assert_eq!(worker.header("cache-control"), Some("no-cache"));
    assert!(str::from_utf8(&worker.bytes).unwrap().contains(&entry), "it caches this build's files");
}

#[tokio::test]
async fn files_are_gzipped_only_for_clients_that_ask() {
    let app = TestApp::start().await;
    let entry = entry_script(&app).await;
    for (accepted, gzipped) in [("br, gzip", true), ("GZIP;q=0.5", true), ("gzip; q=0", false), ("br", false)]
    {
        let reply = app.call(Method::GET, &entry).header("accept-encoding", accepted).await;
        assert_eq!(reply.header("content-encoding"), gzipped.then_some("gzip"), "{accepted}");
        assert_eq!(reply.bytes.starts_with(&[0x1f, 0x8b]), gzipped, "{accepted}");
        assert_eq!(reply.header("vary"), Some("accept-encoding"));
    }
}

#[tokio::test]
async fn what_is_missing_is_an_uncached_404_and_never_a_page() {
    let app = TestApp::start().await;
    for path in [
        "/assets/index-gone.js",
        "/assets/../index.html",
        "/api/v1/no-such-route",
        "/v/no-such-shop/manifest.webmanifest",
        "/v/acme-carwash/icons/9000.png",
    ] {
        let reply = fetch(&app, path).await;
        reply.refused("NOT_FOUND");
        assert_eq!(reply.header("cache-control"), Some("no-store"), "{path}");
    }
}

#[tokio::test]
async fn a_mistyped_page_is_a_404_that_the_app_explains() {
    let app = TestApp::start().await;
    for path in ["/v/acme-carwash/crad", "/acme-carwash", "/v", "/v/", "//v/acme-carwash", "/Crad/1"] {
        let reply = fetch(&app, path).await;
        assert_eq!(
            (reply.status, reply.bytes),
            (StatusCode::NOT_FOUND, fetch(&app, "/").await.bytes),
            "{path}"
        );
    }
    app.call(Method::POST, "/crad").await.refused("NOT_FOUND");
    app.call(Method::POST, "/api/v1/no-such-route").await.refused("NOT_FOUND");
    app.call(Method::POST, "/card").await.refused("METHOD_NOT_ALLOWED");
}

#[tokio::test]
async fn an_address_in_capitals_is_the_same_page() {
    let app = TestApp::start().await;
    for path in ["/V/CORNER-CAFE", "/V/Corner-Cafe/", "/v/corner-cafe/CARD", "/Staff", "/OWNER/LOGIN"] {
        let reply = fetch(&app, path).await;
        let usual = fetch(&app, &path.to_lowercase()).await;
        assert!(usual.bytes.starts_with(b"<!doctype html>"));
        assert_eq!((reply.status, reply.bytes), (StatusCode::OK, usual.bytes), "{path}");
    }
}

#[tokio::test]
async fn a_shops_link_carries_its_name_reward_and_picture_as_text() {
    let app = TestApp::start().await;
    let html = async |call: Call<'_>| String::from_utf8(call.await.bytes.to_vec()).unwrap();
    app.add_vendor(json!({
        "slug": "tom", "legal_name": "Tom", "trading_name": "Tom & \"Jo\" </head>", "language": "de",
        "country": "DE", "time_zone": "Europe/Berlin", "branch": "Markt", "domain": "karte.tom.example",
        "program": {"stamps_required": 6, "reward_title": "<b>Brot</b>"},
    }))
    .await;
    let on_own_domain = app.call(Method::GET, "/").header("host", "karte.tom.example");
    for call in [app.call(Method::GET, "/v/tom?branch=1").header("accept-encoding", "gzip"), on_own_domain] {
        let page = html(call).await;
        for tag in [
            r#""og:title" content="Tom &amp; &quot;Jo&quot; &lt;/head&gt;""#,
            r#""og:description" content="Sammle 6 Stempel und erhalte: &lt;b&gt;Brot&lt;/b&gt;""#,
            r#""og:image" content="https://cards.example.com/v/tom/icons/512.png""#,
        ] {
            assert!(page.split_once("</head>").unwrap().0.contains(tag), "{tag} in {page}");
        }
    }
    app.edit_vendor("tom", |vendor| vendor["status"] = json!("SUSPENDED")).await;
    let plain = html(app.call(Method::GET, "/")).await;
    for path in ["/v/tom", "/v/no-such-shop", "/v/corner-cafe/card"] {
        assert_eq!(html(app.call(Method::GET, path)).await, plain, "{path}");
    }
}

#[tokio::test]
async fn a_vendor_has_a_member_app_and_a_staff_app_with_icons_of_their_own() {
    let app = TestApp::start().await;
    let mut icons = Vec::new();
    for (folder, name, short_name, start) in [
        ("/v/acme-carwash", "Acme Car Wash", "Acme Car Wash", "/v/acme-carwash/card"),
        ("/v/acme-carwash/staff", "Acme Car Wash · Staff", "Acme Car Staff", "/v/acme-carwash/staff"),
        ("/v/corner-cafe", "Corner Cafe", "Corner Cafe", "/v/corner-cafe/card"),
    ] {
        let reply = fetch(&app, &format!("{folder}/manifest.webmanifest")).await;
        assert_eq!(reply.header("content-type"), Some("application/manifest+json"));
        let manifest = reply.ok();
        let fields = ["name", "short_name", "start_url", "id", "display"].map(|field| manifest[field].text());
        assert_eq!(fields, [name, short_name, start, start, "standalone"]);
        assert!(start.starts_with(&manifest["scope"].text()));

        for icon in manifest["icons"].as_array().unwrap() {
            let png = fetch(&app, &format!("{folder}/{}", icon["src"].text())).await.bytes;
            let number_at = |offset: usize| u32::from_be_bytes(png[offset..offset + 4].try_into().unwrap());
            assert!(png.starts_with(b"\x89PNG"));
            assert_eq!(icon["sizes"], format!("{}x{}", number_at(16), number_at(20)));
            assert!(!icons.contains(&png), "{folder} repeats an icon");
            icons.push(png);
        }
    }
    assert_eq!(icons.len(), 6);
}

#[tokio::test]
async fn on_a_vendors_own_domain_the_app_starts_at_the_root() {
    let app = TestApp::start().await;
    app.add_vendor(json!({
        "slug": "baeckerei", "legal_name": "Bäckerei GmbH", "trading_name": "Großstadtbäckerei Müller",
        "country": "DE", "time_zone": "Europe/Berlin", "branch": "Markt", "domain": "karte.baeckerei.example",
    }))
    .await;
    let call = app.call(Method::GET, "/v/-/manifest.webmanifest");
    let manifest = call.header("host", "karte.baeckerei.example").await.ok();
    assert_eq!(
        ["start_url", "scope", "short_name"].map(|field| manifest[field].text()),
        ["/card", "/", "Großstadtbäcke"]
    );
}
