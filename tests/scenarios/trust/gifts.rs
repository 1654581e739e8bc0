use super::*;

async fn generous_cafe() -> TestApp {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    set_terms(&owner, json!({"welcome_stamps": 2})).await;
    owner.edit("counter", json!({"birthday_reward": "A muffin"})).await.ok();
    app
}

/// Joins and gives a birthday that has just been. Returns the stamps and rewards that this brought.
async fn join(app: &TestApp, contact: &str) -> (Member, (u64, usize)) {
    let member = app.sign_in(CAFE, contact).await;
    edit_profile(app, &member, json!({"birthday": "--01-14"})).await.ok();
    let wallet = app.wallet(&member).await;
    (member, (wallet["card"]["stamps_count"].as_u64().unwrap(), wallet["rewards"].as_array().unwrap().len()))
}

async fn leave(app: &TestApp, member: &Member) {
    app.delete("/me/account").bearer(&member.token).await.ok();
    app.run_jobs().await;
}

#[tokio::test]
async fn joining_again_brings_no_gifts_for_a_year_and_the_trace_names_nobody() {
    for contact in [PHONE, EMAIL] {
        let app = generous_cafe().await;
        let mut ids = Vec::new();
        for gifts in [(2, 1), (0, 0), (0, 0)] {
            let (member, given) = join(&app, contact).await;
            assert_eq!(given, gifts);
            leave(&app, &member).await;
            ids.push(member.member_id);
        }
        let traces = json!(app.stored("trace").await).to_string();
        assert!(
            traces.contains("ttl") && !traces.contains("01-14") && ids.iter().all(|id| !traces.contains(id))
        );
        assert!(!app.is_stored_anywhere(contact).await);

        app.advance_minutes(365 * DAY);
        assert_eq!(join(&app, contact).await.1, (2, 1));
    }
}

#[tokio::test]
async fn someone_who_came_back_gets_their_next_birthday() {
    let app = generous_cafe().await;
    leave(&app, &join(&app, EMAIL).await.0).await;
    join(&app, EMAIL).await;
    app.advance_minutes(365 * DAY);
    assert_eq!(join(&app, EMAIL).await.1, (0, 1));
}

#[tokio::test]
async fn freeing_an_address_another_way_renews_nothing_but_a_recycled_number_is_new() {
    for way in ["change", "merge", "erase", "detach"] {
        let app = generous_cafe().await;
        let ((ana, _), owner) = (join(&app, PHONE).await, Console::owner(&app, CAFE).await);
        match way {
            "change" => change_own_address(&app, &ana, "+12025550122").await,
            "merge" => {
                let (kept, other) =
                    (app.sign_in(CAFE, "+12025550122").await, json!({"other_member_id": ana.member_id}));
                write_member(&owner, &kept, Method::POST, "/merge", other).await.ok();
            }
            "erase" => drop(write_member(&owner, &ana, Method::DELETE, "", json!({})).await.ok()),
            _ => drop(write_member(&owner, &ana, Method::POST, "/detach-phone", json!({})).await.ok()),
        }
        assert_eq!(join(&app, PHONE).await.1, if way == "detach" { (2, 1) } else { (0, 0) }, "{way}");
    }
}

#[tokio::test]
async fn being_added_again_in_the_console_or_under_a_new_pepper_renews_nothing() {
    let app = generous_cafe().await;
    leave(&app, &join(&app, EMAIL).await.0).await;
    let both = format!("a new pepper,{}", test_secret(regulars_core::base::secrets::Secret::OtpPepper));
    let app = app.restarted_with(&[("OTP_PEPPER", &both)]).await;
    assert_eq!(Console::owner(&app, CAFE).await.add_member("Ana", EMAIL).await["card"]["stamps_count"], 0);
}

#[tokio::test]
async fn spellings_of_one_inbox_are_separate_members_and_get_its_gifts_once() {
    for spellings in [
        ["ab@gmail.com", "a.b@gmail.com", "ab+2@googlemail.com"],
        ["a.b@gmail.com", "ab+x@gmail.com", "ab@gmail.com"],
        ["ab+1@example.com", "ab@example.com", "ab+2@example.com"],
    ] {
        let app = generous_cafe().await;
        let (first, gifts) = join(&app, spellings[0]).await;
        assert_eq!(gifts, (2, 1));
        for spelling in &spellings[1..] {
            let (twin, gifts) = join(&app, spelling).await;
            assert!(twin.member_id != first.member_id && gifts == (0, 0), "{spelling}: {gifts:?}");
            leave(&app, &twin).await;
        }
        assert_eq!(join(&app, "a.b@example.com").await.1, (2, 1));
    }
}

#[tokio::test]
async fn spellings_share_a_send_limit_but_not_a_code_and_erasure_finds_its_own() {
    let app = TestApp::start().await;
    let dotted = app.sign_in(CAFE, "a.b@gmail.com").await;
    let mut pending = Vec::new();
    for spelling in ["a.b@gmail.com", "ab@gmail.com", "ab+1@gmail.com", "ab+2@gmail.com"] {
        pending.push(app.pending(CAFE, recipient(spelling)).await);
    }
    app.request_code(CAFE, recipient("a.b+3@gmail.com")).await.refused_because("RATE_LIMITED", "recipient");

    leave(&app, &dotted).await;
    assert!(!app.is_stored_anywhere("a.b@gmail.com").await);
    for other in &pending[1..] {
        app.verify(other).await.ok();
    }
}
