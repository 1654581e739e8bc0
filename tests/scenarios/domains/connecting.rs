use super::*;

async fn may_have_a_certificate(app: &TestApp, name: &str) -> bool {
    let reply = app.get(&format!("/domains/served?domain={name}")).await;
    assert!(["OK", "NOT_FOUND"].contains(&reply.outcome()), "{}", reply.json);
    reply.outcome() == "OK"
}

#[tokio::test]
async fn a_domain_connects_by_itself_and_invitations_use_it_only_then() {
    let site = Site::start(&[]).await;
    let (app, owner) = (&site.app, Console::owner(&site.app, ACME).await);
    let proof = request(&owner, "domain", HOST).await.ok()["domain"]["records"][0].take();
    site.wait(0).await;
    assert_eq!(owner.step().await, "AWAITING_PROOF");
    for unproven in [HOST, "", "a%23b", &"a".repeat(3000)] {
        assert!(!may_have_a_certificate(app, unproven).await);
    }

    app.dns.publish(&proof["name"].text(), &proof["value"].text());
    site.wait(1).await;
    assert_eq!(owner.step().await, "AWAITING_DNS");
    for served in [HOST, "Cards.Acme.example.", "cards.example.com"] {
        assert!(may_have_a_certificate(app, served).await);
    }

    app.dns.point(HOST, "127.0.0.1");
    let revision = owner.vendor().await["revision"].take();
    site.wait(1).await;
    assert_eq!(
        (owner.step().await, owner.vendor().await["revision"].take()),
        (json!("AWAITING_CERTIFICATE"), revision)
    );
    assert_eq!(owner.invitation_host().await, "cards.example.com");

    site.serve(HOST);
    site.wait(1).await;
    assert_eq!((owner.step().await, owner.invitation_host().await), (json!("CONNECTED"), HOST.to_owned()));

    owner.delete("/domain").await.ok();
    site.wait(24 * 60).await;
    assert!(!may_have_a_certificate(app, HOST).await && app.stored("job").await.is_empty());
}

#[tokio::test]
async fn a_domain_from_an_earlier_release_stays_in_use_until_its_replacement_is_connected() {
    let site = Site::start(&[]).await;
    let (app, owner) = (&site.app, Console::owner(&site.app, ACME).await);
    let id = app.platform_path(ACME).await.rsplit('/').next().unwrap().to_owned();
    let claim = json!({"pk": format!("DOMAIN#{HOST}"), "sk": "CLAIM", "kind": "vendor_claim", "format": 1, "rev": "a", "vendor_id": id});
    app.put(regulars_core::base::tables::Table::Data, &claim).await;
    app.edit_vendor(ACME, |vendor| vendor["domain"] = json!(HOST)).await;
    assert_eq!(owner.step().await, "CONNECTED");

    for abandoned_or_kept in ["mistake.acme.example", OTHER] {
        owner.ask_and_publish(abandoned_or_kept).await;
        site.wait(1).await;
        assert_eq!(
            (owner.step().await, owner.invitation_host().await),
            (json!("AWAITING_DNS"), HOST.to_owned())
        );
    }
    assert!(
        may_have_a_certificate(app, HOST).await && !may_have_a_certificate(app, "mistake.acme.example").await
    );

    site.serve(OTHER);
    site.wait(1).await;
    assert_eq!(owner.invitation_host().await, OTHER);
    app.get("/vendors/-/public").header("host", HOST).await.refused("NOT_FOUND");
}

#[tokio::test]
async fn a_domain_that_stops_answering_leaves_the_links_and_its_owner_is_told() {
    let site = Site::start(&[]).await;
    let owner = Console::owner(&site.app, ACME).await;
    owner.ask_and_publish(HOST).await;
    site.serve(HOST);
    site.wait(0).await;

    site.stop_serving(HOST);
    for minutes in [24 * 60, 10] {
        site.wait(minutes).await;
        assert_eq!(owner.invitation_host().await, HOST);
    }
    site.wait(10).await;

    assert_eq!(owner.invitation_host().await, "cards.example.com");
    let told = site.app.outbox.to("owner@acme-carwash.example");
    assert!(told.len() == 1 && told[0].link().unwrap().ends_with("/admin/settings/domains"));
    site.serve(HOST);
    site.wait(1).await;
    assert_eq!(owner.invitation_host().await, HOST);
}

#[tokio::test]
async fn checking_never_enters_a_private_network_and_ends_after_a_week() {
    let site = Site::start(&[("WEBHOOKS_ALLOW_LOOPBACK", "false")]).await;
    let owner = Console::owner(&site.app, ACME).await;
    owner.ask_and_publish(HOST).await;
    site.serve(HOST);
    for (minutes, checking) in [(0, true), (6 * 24 * 60, true), (24 * 60, false)] {
        site.wait(minutes).await;
        let domains = owner.get("/domains").await.ok();
        assert_eq!(
            (&domains["connection"]["checking"], &domains["domain_in_use"]),
            (&json!(checking), &Value::Null)
        );
    }
    assert!(site.app.stored("job").await.is_empty());
    assert_eq!(owner.post("/domain/verify", json!({})).await.ok()["connection"]["checking"], true);
}
