use super::*;

#[tokio::test]
async fn the_member_sees_the_balance_and_the_last_five_entries() {
    let app = TestApp::start().await;
    let shop = Shop::open(&app).await;
    for points in [10, 20, -5, 40, 50, -115] {
        shop.points(points).await.ok();
    }
    assert_eq!(shop.points(-1).await.refused("CONFLICT")["message"], "The member has only 0 points.");
    for unusable in [0, i64::MIN, i64::MAX] {
        shop.points(unusable).await.invalid("points");
    }
    shop.points(7).await.ok();

    let loyalty = me(&app, &app.sign_in(ACME, ANA).await).await["loyalty"].take();
    let shown: Vec<_> =
        loyalty["transactions"].as_array().unwrap().iter().map(|it| it["points"].clone()).collect();
    assert_eq!((&loyalty["points"], json!(shown)), (&json!(7), json!([7, -115, 50, 40, -5])));
}

#[tokio::test]
async fn parallel_debits_never_overdraw() {
    let app = TestApp::start().await;
    let (shop, till) = (Shop::open(&app).await, System::of(&app, ACME).await);
    shop.points(100).await.ok();
    till.context("phone_e164=+27821234567").await.ok();

    app.proxy.line_up("TransactWriteItems", 10);
    let debit = |n: usize| if n < 5 { shop.points(-30) } else { till.points(ANA, &n.to_string(), -30) };
    let replies = together((0..10).map(debit)).await;

    let count = |outcome| replies.iter().filter(|reply| reply.outcome() == outcome).count();
    assert_eq!((count("OK"), count("CONFLICT")), (3, 7));
    let entries = app.stored_for("points_entry", &shop.ana["member_id"].text()).await;
    assert_eq!(json!(entries.iter().map(|it| &it["balance"]).collect::<Vec<_>>()), json!([100, 70, 40, 10]));
}

#[tokio::test]
async fn a_repeated_request_gets_the_first_answer_and_posts_once() {
    let app = TestApp::start().await;
    let (shop, till) = (Shop::open(&app).await, System::of(&app, ACME).await);
    till.points(ANA, "sale-1", 50).await.ok();

    let twins = together((0..5).map(|_| till.points(ANA, "sale-2", -50))).await;
    app.advance_minutes(3 * 24 * 60);
    let late = till.points(ANA, "sale-2", -50).await;

    for reply in twins.iter().chain([&late]) {
        assert_eq!(reply.ok(), json!({"member_id": shop.ana["member_id"], "sequence": 2, "balance": 0}));
    }
    assert_eq!(till.points(ANA, "sale-2", 5).await.refused("CONFLICT")["field"], "Idempotency-Key");
    assert_eq!(till.points(ALMOST_THERE, "sale-1", 50).await.refused("CONFLICT")["field"], "Idempotency-Key");
    let body = json!({"member": recipient(ANA), "points": 1, "reason": "Sale"});
    app.post("/integrations/points", body).bearer(&till.key).await.invalid("Idempotency-Key");
}

#[tokio::test]
async fn a_tills_stamps_follow_the_cards_rules_and_count_in_the_reports() {
    let app = TestApp::start().await;
    let (shop, till) = (Shop::open(&app).await, System::of(&app, ACME).await);

    for reply in together((0..3).map(|_| till.stamp(ANA, "sale-1"))).await {
        assert_eq!(reply.ok()["card"]["stamps_count"], 1);
    }
    let refusal = till.stamp(ANA, "sale-2").await;
    refusal.refused("COOLDOWN_ACTIVE");
    assert!(!refusal.json.to_string().contains("Silva"));
    app.visit(&app.stamper(ACME).await, &app.sign_in(ACME, ANA).await).await.refused("COOLDOWN_ACTIVE");
    for sale in ["sale-2", "sale-3"] {
        app.advance_minutes(30);
        till.stamp(ANA, sale).await.ok();
    }
    app.advance_minutes(30);
    till.stamp(ANA, "sale-4").await.refused_because("RATE_LIMITED", "card_daily");
    till.stamp(ALMOST_THERE, "sale-5").await.ok();
    till.stamp(ALMOST_THERE, "sale-6").await.refused("CARD_FULL");
    System::of(&app, STUDIO).await.stamp(CLIENT, "sale-1").await.refused("CONFLICT");

    let entries = app.stored_for("ledger_entry", &shop.ana["member_id"].text()).await;
    assert_eq!(texts(&entries.into(), "identified_by"), ["API"; 3]);
    app.run_jobs().await;
    let report = Console::owner(&app, ACME).await.get("/report").await.ok();
    assert_eq!(report["total"]["stamps"], 4, "{report}");
}
