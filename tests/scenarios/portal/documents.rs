use super::*;

const ADDRESSES: [&str; 2] = ["/me/documents/by-number/quote/1", "/me/documents/2030/full-detail"];

#[tokio::test]
async fn a_sent_quote_is_read_with_its_totals_and_the_payment_methods_it_lists() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let methods = json!([{"label": "Bank", "details": "Account 1234"}, {"label": "Card", "url": "https://pay.example/a"}]);
    let settings = with(shop.owner.get("/portal").await.ok(), json!({"payment_methods": methods}));
    let card = shop.owner.put("/portal", settings).await.ok()["payment_methods"][1].take();
    let content = json!({
        "title": "Full detail", "body_markdown": "Hello **Ana**", "currency": "zar", "total": 1,
        "payment_method_ids": [card["method_id"]],
        "line_items": [
            {"description": "Polish", "quantity": 1.5, "unit_amount": 33_333, "amount": 1},
            {"description": "Discount", "quantity": 0.5, "unit_amount": -1001},
        ],
    });
    let new = json!({"doctype": "quote", "content": content, "internal_notes": "Haggles"});
    let draft = shop.owner.post(&shop.path("/documents"), new).await.ok();
    let preview = shop.owner.post("/documents/preview", content).await.ok();
    shop.send(&draft, None).await.ok();
    let ana = app.sign_in(ACME, ANA).await;

    for address in ADDRESSES {
        let read = app.get(address).bearer(&ana.token).await.ok();
        assert_eq!(
            (&read["status"], &read["currency"], &read["total"]),
            (&json!("SENT"), &json!("ZAR"), &json!(49_499))
        );
        assert_eq!(
            (&read["line_items"][0]["amount"], &read["line_items"][1]["amount"]),
            (&json!(50_000), &json!(-501))
        );
        assert_eq!(
            (&read["body_html"], &read["payment_methods"]),
            (&json!("<p>Hello <strong>Ana</strong></p>\n"), &json!([card]))
        );
        assert_eq!(with(read.clone(), preview.clone()), read);
    }
    for address in ADDRESSES.into_iter().chain(["/me", "/me/documents", "/me/export"]) {
        assert!(!app.get(address).bearer(&ana.token).await.ok().to_string().contains("Haggles"), "{address}");
    }
    for (number, ids, labels) in [(2, json!(null), vec!["Bank", "Card"]), (3, json!([]), vec![])] {
        shop.sent_quote(json!({"payment_method_ids": ids})).await;
        let read = app.get(&format!("/me/documents/by-number/quote/{number}")).bearer(&ana.token).await.ok();
        assert_eq!(texts(&read["payment_methods"], "label"), labels);
    }
}

#[tokio::test]
async fn another_member_another_vendor_a_pin_and_a_visitor_get_nothing() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let quote = shop.sent_quote(json!({})).await;
    let cafe = Console::owner(&app, CAFE).await;
    cafe.set_portal(json!({"documents": true})).await.ok();
    let others = [app.sign_in(ACME, ALMOST_THERE).await, app.sign_in(CAFE, "ana@example.com").await];

    for address in ADDRESSES {
        app.get(address).header("x-vendor", ACME).await.refused("UNAUTHENTICATED");
        for other in &others {
            app.get(address).bearer(&other.token).await.refused("NOT_FOUND");
            assert_eq!(app.get("/me/documents").bearer(&other.token).await.ok()["documents"], json!([]));
        }
    }
    let admin = Console::admin(&app, ACME).await;
    for path in [shop.document_path(&quote), shop.path("/documents")] {
        cafe.get(&path).await.refused("NOT_FOUND");
        admin.get(&path).await.refused("ROLE_FORBIDDEN");
    }
}

#[tokio::test]
async fn a_draft_is_invisible_until_it_is_sent_and_when_it_is_taken_back() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let (draft, ana) = (shop.write("quote", json!({})).await.ok(), app.sign_in(ACME, ANA).await);
    let path = shop.document_path(&draft);
    let assert_invisible = async || {
        for address in ADDRESSES {
            app.get(address).bearer(&ana.token).await.refused("NOT_FOUND");
        }
        for address in ["/me/documents", "/me/export"] {
            assert!(!app.get(address).bearer(&ana.token).await.ok().to_string().contains("Full detail"));
        }
    };

    assert_invisible().await;
    shop.owner.put(&path, with(draft.clone(), json!({"status": "PAID"}))).await.refused("CONFLICT");
    let sent = shop.send(&draft, None).await.ok()["document"].take();
    shop.owner.put(&path, draft).await.refused("CONFLICT");
    shop.owner.put(&path, with(sent, json!({"status": "DRAFT"}))).await.ok();
    assert_invisible().await;
}

#[tokio::test]
async fn twenty_parallel_creations_number_one_to_twenty() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;

    app.proxy.line_up("TransactWriteItems", 20);
    let mut replies = together((0..20).map(|_| shop.write("quote", json!({})))).await;
    // On a busy machine the last in line can be told to try again. That must not have cost a number.
    for reply in replies.iter_mut().filter(|reply| reply.outcome() == "UNAVAILABLE") {
        *reply = shop.write("quote", json!({})).await;
    }

    let mut numbers: Vec<_> = replies.iter().map(|reply| reply.ok()["doc_no"].as_u64().unwrap()).collect();
    numbers.sort();
    assert_eq!(numbers, Vec::from_iter(1..=20));
    let slugs: std::collections::HashSet<_> = replies.iter().map(|reply| reply.json["slug"].text()).collect();
    assert_eq!(slugs.len(), 20);
    assert_eq!(shop.write("invoice", json!({})).await.ok()["doc_no"], 1);
    assert_eq!(
        Shop::with_member(&app, "ben@example.com").await.write("quote", json!({})).await.ok()["doc_no"],
        1
    );
}

#[tokio::test]
async fn a_slug_is_unique_for_a_member_and_the_vendors_year() {
    let app = TestApp::start().await;
    let mut shop = Shop::open(&app).await;
    let new = json!({"doctype": "report", "slug": "full-detail", "content": {"title": "Report"}});
    let first = shop.write("quote", json!({})).await.ok();
    assert_eq!(
        shop.owner.post(&shop.path("/documents"), new.clone()).await.refused("CONFLICT")["field"],
        "slug"
    );
    let second = shop.write("quote", json!({"title": "寿司"})).await.ok();
    assert_eq!(second["slug"], "quote-2");
    let rename = |document: &Value, slug| {
        shop.owner.put(&shop.document_path(document), with(document.clone(), json!({"slug": slug})))
    };
    rename(&second, "full-detail").await.refused("CONFLICT");
    rename(&first, "first").await.ok();
    rename(&second, "full-detail").await.ok();

    // 22:00 UTC on New Year's Eve is midnight in Johannesburg.
    app.advance_minutes((350 * 24 + 14) * 60);
    shop.owner = Console::owner(&app, ACME).await;
    assert_eq!(shop.owner.post(&shop.path("/documents"), new).await.ok()["doc_year"], 2031);
}

#[tokio::test]
async fn content_that_cannot_be_added_up_is_told_why() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    let line = |quantity: f64, unit_amount: i64| json!([{"description": "Wax", "quantity": quantity, "unit_amount": unit_amount}]);
    for (currency, lines, field) in [
        (json!(null), line(1.0, 1), "currency"),
        (json!("€"), line(1.0, 1), "currency"),
        (json!("EUR"), line(0.0, 1), "line_items.[0].quantity"),
        (json!("EUR"), line(1.0005, 1), "line_items.[0].quantity"),
        (json!("EUR"), line(1e6, i64::MIN), "line_items.[0].unit_amount"),
    ] {
        shop.write("quote", json!({"currency": currency, "line_items": lines})).await.invalid(field);
    }
    shop.write("quote", json!({"body_markdown": "語".repeat(20_001)})).await.invalid("body_markdown");
    assert_eq!(shop.write("quote", json!({"body_markdown": "語".repeat(20_000)})).await.ok()["doc_no"], 1);
}
