//! What real DynamoDB does and the embedded engine never does.

use crate::support::*;

#[tokio::test]
async fn a_stamp_lands_once_through_any_passing_fault() {
    for (operation, fault) in [
        ("TransactWriteItems", Fault::Conflict),
        ("TransactWriteItems", Fault::Throttled),
        ("TransactWriteItems", Fault::ServerError),
        ("TransactWriteItems", Fault::LostReply),
        ("BatchGetItem", Fault::Unprocessed),
        ("BatchGetItem", Fault::ServerError),
    ] {
        let app = TestApp::start().await;
        let (member, staff) = (app.sign_in(CAFE, "dana@example.com").await, app.stamper(CAFE).await);
        let token = app.qr(&member).await;
        app.proxy.inject(operation, fault.clone());

        let reply = app.stamp(&staff, &token).await;

        assert_eq!((reply.outcome(), app.proxy.faults_left()), ("OK", 0), "{fault:?}");
        assert_eq!(app.stored_for("ledger_entry", &member.member_id).await.len(), 1, "{fault:?}");
    }
}

#[tokio::test]
async fn a_lost_reply_or_a_conflict_spends_one_attempt() {
    let app = TestApp::start().await;
    let pending = app.pending(ACME, recipient("ana@example.com")).await;
    for (fault, left) in [(Fault::LostReply, 4), (Fault::Conflict, 3)] {
        app.proxy.inject("UpdateItem", fault);
        assert_eq!(
            app.guess_wrong(&pending).await.refused_because("OTP_INVALID", "invalid_code")["attempts_left"],
            left
        );
    }

    app.proxy.inject("TransactWriteItems", Fault::LostReply);
    let member = Member::from(app.verify(&pending).await.ok());
    app.get("/me").bearer(&member.token).await.ok();
    assert_eq!(app.proxy.faults_left(), 0);
}

#[tokio::test]
async fn a_database_that_stays_down_is_unavailable_and_sends_nothing() {
    let app = TestApp::start().await;
    for _ in 0..4 {
        app.proxy.inject("TransactWriteItems", Fault::ServerError);
    }

    let error = app.request_code(ACME, recipient("ana@example.com")).await.refused("UNAVAILABLE");

    assert!(!error.to_string().contains("DynamoDB") && app.outbox.all().is_empty());
}

#[tokio::test]
async fn an_item_from_a_newer_version_is_refused_and_not_misread() {
    let app = TestApp::start().await;
    app.edit_vendor(ACME, |vendor| vendor["format"] = 99.into()).await;
    app.get("/vendors/acme-carwash/public").await.refused("INTERNAL");
}
