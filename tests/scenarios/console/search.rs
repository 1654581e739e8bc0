use serde_json::json;

use super::{Console, from, path_of, texts};
use crate::support::*;

#[tokio::test]
async fn members_are_found_by_any_word_of_the_name_a_whole_phone_or_an_email() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let names = ["Anna Annan", "José-María O’Brien", "Søren Weiß", "Ирина Ёлкина", "Anna Li"];
    for (number, name) in names.iter().enumerate() {
        app.advance_seconds(1);
        admin.add_member(name, &format!("m{number}@example.com")).await;
    }

    for (searches, found) in [
        (
            &["jose", "MARÍA", "mar", "obrien", "o'bri", "brien", "brien jo", "m1@Example.com"][..],
            &names[1..2],
        ),
        (&["soren", "SØR", "weiss"], &names[2..3]),
        (&["ирина", "елк"], &names[3..4]),
        (&["li anna", "l"], &names[4..]),
        (&["ann"], &["Anna Annan", "Anna Li"]),
        (&["nko", "082 111 0009", "+27 82 111 0009"], &["Thandi Nkosi"]),
        (&["kosi", "anna jose", "082 111", "m1@example", "#", "%", "\u{10ffff}"], &[]),
    ] {
        for typed in searches {
            assert_eq!(admin.find(typed).await, found, "{typed}");
        }
    }
    assert_eq!(texts(&admin.every("/members?q=ann&limit=1", "members").await, "name").len(), 2);
    let listed = texts(&admin.every("/members?limit=2", "members").await, "name");
    assert_eq!(listed, names.into_iter().rev().chain(["Thandi Nkosi"]).collect::<Vec<_>>());
    for (query, field) in
        [("limit=0", "limit"), ("limit=101", "limit"), ("limit=x", "limit"), ("cursor=!", "cursor")]
    {
        admin.get(&format!("/members?{query}")).await.invalid(field);
    }
}

#[tokio::test]
async fn the_search_follows_the_name_whoever_changes_it() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, CAFE).await;
    let sign_in = async |name| {
        app.advance_minutes(1);
        let pending = app.pending(CAFE, json!({"email": "ana@example.com", "name": name})).await;
        Member::from(app.verify(&pending).await.ok())
    };
    let indexed = async |member: &Member| {
        let entries = app.stored("name_entry").await.into_iter();
        entries
            .filter(|it| it["member_id"] == member.member_id)
            .map(|it| it["word"].text())
            .collect::<Vec<_>>()
    };

    assert_eq!(indexed(&sign_in("Ana Silva").await).await, ["ana", "silva"]);
    let ana = sign_in("Ana Costa").await;
    assert_eq!(indexed(&ana).await, ["ana", "costa"]);
    assert!(admin.find("ana sil").await.is_empty());
    app.patch("/me/profile", json!({"name": "Bia"})).bearer(&ana.token).await.ok();
    assert_eq!(indexed(&ana).await, ["bia"]);

    for words in
        ["a b c d e f g h i j k l m n o p q r s t u v w x y z", "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16"]
    {
        let seen = admin.member(&ana).await;
        admin.patch(&path_of(&seen, ""), from(&seen, json!({"name": words}))).await.ok();
        assert_eq!(indexed(&ana).await.len(), 16);
    }
    app.delete("/me/account").bearer(&ana.token).await.ok();
    assert!(indexed(&ana).await.is_empty());
}
