//! Each race is run twice with its interleaving forced: as the product is, and with the conditions that
//! decide it taken away. The second run must go wrong, which shows that the first could have.

use futures::future::join_all;
use serde_json::json;

use crate::support::*;

const WRITE: &str = "TransactWriteItems";
const EMAIL: &str = "ana@example.com";

/// Holds every call at `operation` until all have got there, so that each decides on the same old reads.
async fn race(
    app: &TestApp,
    operation: &'static str,
    unguarded: &[&'static str],
    calls: Vec<Call<'_>>,
) -> Vec<Reply> {
    app.proxy.remove_conditions(unguarded);
    app.proxy.line_up(operation, calls.len());
    join_all(calls.into_iter().map(IntoFuture::into_future)).await
}

fn outcomes(replies: &[Reply]) -> Vec<String> {
    let mut outcomes: Vec<_> = replies.iter().map(|reply| reply.outcome().to_owned()).collect();
    outcomes.sort();
    outcomes
}

#[tokio::test]
async fn fifty_parallel_guesses_get_five_comparisons() {
    let comparisons = async |unguarded| {
        let app = TestApp::start().await;
        let pending = app.pending(ACME, recipient(EMAIL)).await;
        let replies =
            race(&app, "UpdateItem", unguarded, (0..50).map(|_| app.guess_wrong(&pending)).collect()).await;
        let count = |reason| replies.iter().filter(|reply| reply.json["error"]["reason"] == reason).count();
        (count("invalid_code"), count("too_many_attempts"))
    };
    assert_eq!(comparisons(&[]).await, (5, 45));
    assert_eq!(comparisons(&["CHALLENGE"]).await, (50, 0));
}

#[tokio::test]
async fn one_code_makes_one_session() {
    let sessions = async |unguarded| {
        let app = TestApp::start().await;
        let pending = app.pending(ACME, recipient(ALMOST_THERE)).await;
        let replies = race(&app, WRITE, unguarded, vec![app.verify(&pending), app.verify(&pending)]).await;
        (outcomes(&replies), app.stored("session").await.len())
    };
    assert_eq!(sessions(&[]).await, (vec!["OK".to_owned(), "OTP_INVALID".to_owned()], 1));
    assert_eq!(sessions(&["CHALLENGE"]).await.1, 2);
}

#[tokio::test]
async fn one_link_makes_one_session() {
    let sessions = async |unguarded| {
        let app = TestApp::start().await;
        app.pending(ACME, json!({"phone_e164": ALMOST_THERE, "method": "link"})).await;
        let open = || {
            app.post(
                "/vendors/acme-carwash/members/link/verify",
                json!({"link_token": app.outbox.latest_link_token()}),
            )
        };
        race(&app, WRITE, unguarded, vec![open(), open()]).await;
        app.stored("session").await.len()
    };
    assert_eq!(sessions(&[]).await, 1);
    assert_eq!(sessions(&["CHALLENGE", "MEMBER"]).await, 2);
}

#[tokio::test]
async fn two_first_sign_ins_make_one_member_and_one_card() {
    let same_member_and_card = async |unguarded| {
        let app = TestApp::start().await;
        // A browser known from a deleted account is the one way to two live codes for a non-member.
        let earlier = app.sign_in(ACME, EMAIL).await;
        app.delete("/me/account").bearer(&earlier.token).await.ok();
        let known = app.pending(ACME, json!({"email": EMAIL, "device_token": earlier.device_token})).await;
        let stranger = app.pending(ACME, recipient(EMAIL)).await;

        let replies = race(&app, WRITE, unguarded, vec![app.verify(&known), app.verify(&stranger)]).await;
        let (first, second) = (replies[0].ok(), replies[1].ok());
        let members = app
            .stored("member")
            .await
            .into_iter()
            .filter(|member| member["email"]["address"] == EMAIL)
            .count();
        (
            members,
            first["member"]["member_id"] == second["member"]["member_id"],
            first["card"] == second["card"],
        )
    };
    assert_eq!(same_member_and_card(&[]).await, (1, true, true));
    assert_eq!(same_member_and_card(&["#CONTACT#"]).await, (2, false, false));
}

/// Two tills of the car wash.
async fn tills(app: &TestApp) -> [String; 2] {
    [app.stamper(ACME).await, app.admin_staff(ACME).await]
}

#[tokio::test]
async fn one_token_makes_one_stamp() {
    let answers = async |unguarded| {
        let app = TestApp::without_cooldown().await;
        let (member, [left, right]) = (app.sign_in(ACME, EMAIL).await, tills(&app).await);
        let token = app.qr(&member).await;
        outcomes(
            &race(&app, WRITE, unguarded, vec![app.stamp(&left, &token), app.stamp(&right, &token)]).await,
        )
    };
    assert_eq!(answers(&[]).await, ["OK", "TOKEN_REPLAYED"]);
    assert_eq!(answers(&["#JTI#", "MEMBER", "LEDGER#"]).await, ["OK", "OK"]);
}

#[tokio::test]
async fn a_spent_token_that_the_read_missed_is_caught_by_the_write() {
    let replay = async |unguarded| {
        let app = TestApp::without_cooldown().await;
        let (member, staff) = (app.sign_in(ACME, EMAIL).await, app.stamper(ACME).await);
        let token = app.qr(&member).await;
        app.stamp(&staff, &token).await.ok();
        app.visit(&staff, &member).await.ok();
        app.proxy.inject("BatchGetItem", Fault::Overlooks("used_token"));
        outcomes(&race(&app, WRITE, unguarded, vec![app.stamp(&staff, &token)]).await)
    };
    assert_eq!(replay(&[]).await, ["TOKEN_REPLAYED"]);
    assert_eq!(replay(&["#JTI#"]).await, ["OK"]);
}

#[tokio::test]
async fn two_tokens_inside_the_cooldown_make_one_stamp() {
    let answers = async |unguarded| {
        let app = TestApp::start().await;
        let (member, [left, right]) = (app.sign_in(ACME, EMAIL).await, tills(&app).await);
        let stamps =
            vec![app.stamp(&left, &app.qr(&member).await), app.stamp(&right, &app.qr(&member).await)];
        outcomes(&race(&app, WRITE, unguarded, stamps).await)
    };
    assert_eq!(answers(&[]).await, ["COOLDOWN_ACTIVE", "OK"]);
    assert_eq!(answers(&["MEMBER", "LEDGER#"]).await, ["OK", "OK"]);
}

#[tokio::test]
async fn two_redemptions_make_one_reward() {
    let answers = async |unguarded| {
        let app = TestApp::start().await;
        let (member, [left, right]) = (app.sign_in(ACME, ALMOST_THERE).await, tills(&app).await);
        app.visit(&left, &member).await.ok();
        let redemptions =
            vec![app.redeem(&left, &app.qr(&member).await), app.redeem(&right, &app.qr(&member).await)];
        outcomes(&race(&app, WRITE, unguarded, redemptions).await)
    };
    assert_eq!(answers(&[]).await, ["CARD_NOT_ELIGIBLE", "OK"]);
    assert_eq!(answers(&["MEMBER", "LEDGER#"]).await, ["OK", "OK"]);
}

#[tokio::test]
async fn parallel_requests_keep_to_the_recipients_limit() {
    let sent = async |unguarded| {
        let app = TestApp::start().await;
        race(
            &app,
            WRITE,
            unguarded,
            (0..8).map(|n| app.request_code(ACME, recipient(EMAIL)).network(n)).collect(),
        )
        .await;
        (app.outbox.all().len(), app.stored("challenge").await.len())
    };
    assert_eq!(sent(&[]).await, (5, 1));
    assert_eq!(sent(&["#RECIPIENT#"]).await, (8, 8));
}
