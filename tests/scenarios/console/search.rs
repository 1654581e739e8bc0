use regulars_core::base::tables::Table;
use serde_json::{Value, json};
use uuid::Uuid;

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

/// Each name, and searches that find it alone.
const SPELLINGS: [(&str, &[&str]); 9] = [
    ("Siobhán O‘Hara", &["o'hara", "O’Hara", "o‘hara", "o´hara", "ohara", "o'ha siob"]),
    ("Luca D´Angelo", &["d'angelo", "dangelo", "angelo"]),
    ("Kaʻiulani", &["ka'iulani", "kaiulani", "kaʻiu"]),
    ("山田太郎", &["太郎", "山田", "山田 太郎", "太郎　山田"]),
    ("佐藤 花子", &["佐藤花子", "花子"]),
    ("김민수", &["민수", "김 민수"]),
    ("สมชายใจดี", &["ใจดี"]),
    ("علی\u{200c}رضا", &["علیرضا", "علی رضا", "عليرضا", "علی\u{200c}رضا"]),
    ("Ber\u{200d}nard", &["bernard", "be\u{200c}rnard"]),
];

async fn finds_every_spelling(admin: &Console<'_>) {
    for (name, searches) in SPELLINGS {
        for typed in searches {
            assert_eq!(admin.find(typed).await, [name], "{typed}");
        }
    }
}

#[tokio::test]
async fn a_name_is_found_however_a_keyboard_spells_it() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, CAFE).await;
    for (number, name) in SPELLINGS.map(|it| it.0).into_iter().chain(["Olga Hara"]).enumerate() {
        admin.add_member(name, &format!("m{number}@example.com")).await;
    }
    finds_every_spelling(&admin).await;

    let long = admin.add_member(&('\u{4e00}'..).take(100).collect::<String>(), "long@example.com").await;
    let entries = app.stored("name_entry").await;
    assert_eq!(entries.iter().filter(|it| it["member_id"] == long["member_id"]).count(), 16);
}

/// Adds a member with the entries that version 0.1.0 wrote for `name`, whose `words` are given.
async fn add_as_released(admin: &Console<'_>, name: &str, words: &[&str]) -> Value {
    let app = admin.app;
    let member = admin.post("/members", recipient(&format!("{}@example.com", Uuid::new_v4()))).await.ok();
    let id = member["member_id"].text();
    app.edit("member", ("member_id", &id), |member| member["name"] = json!(name)).await;
    let vendor = app.stored_for("member", &id).await[0]["pk"].text();
    let vendor = vendor.split('#').take(2).collect::<Vec<_>>().join("#");
    for word in words {
        let entry = json!({
            "pk": format!("{vendor}#NAMES#{}", word.chars().next().unwrap()), "sk": format!("{word}#{id}"),
            "kind": "name_entry", "format": 1, "rev": "old", "member_id": id, "word": word, "words": words,
        });
        app.put(Table::Data, &entry).await;
    }
    member
}

#[tokio::test]
async fn members_of_the_released_version_are_found_as_before_and_then_in_the_new_ways() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    let entries_before = app.stored("name_entry").await;
    let mut members = Vec::new();
    for (name, words) in [
        ("O'Hara", &["hara", "o", "ohara"][..]),
        ("Oʻhara", &["oʻhara"]),
        ("O‘Hara", &["hara", "o"]),
        ("山田太郎", &["山田太郎"]),
        ("鈴木一郎", &["鈴木一郎"]),
    ] {
        members.push(add_as_released(&owner, name, words).await);
    }
    // More than one step of the job, with the names above in its last.
    for number in 0..100 {
        app.advance_seconds(1);
        owner.post("/members", recipient(&format!("m{number}@example.com"))).await.ok();
    }
    app.run_jobs().await;
    app.edit_vendor(CAFE, |vendor| drop(vendor.as_object_mut().unwrap().remove("began_with_all_name_words")))
        .await;

    let haras = ["O'Hara", "Oʻhara", "O‘Hara"];
    assert_eq!(owner.find("oʻhara").await, haras);
    assert_eq!(texts(&owner.every("/members?q=o%CA%BBhara&limit=1", "members").await, "name"), haras);
    assert_eq!(owner.find("o'hara").await, ["O'Hara", "O‘Hara"]);
    assert_eq!(owner.find("山田").await, ["山田太郎"]);
    assert!(owner.find("太郎").await.is_empty());
    assert_eq!(app.stored("job").await.len(), 1, "one job, however many searches");
    owner.delete(&path_of(&members.pop().unwrap(), "")).await.ok();

    app.run_jobs().await;
    assert_eq!(owner.find("ohara").await, haras);
    assert_eq!(owner.find("oʻhara").await, haras);
    assert_eq!(owner.find("太郎").await, ["山田太郎"]);
    assert!(app.stored("job").await.is_empty());

    let seen = owner.get(&path_of(&members[1], "")).await.ok();
    owner.patch(&path_of(&seen, ""), from(&seen, json!({"name": "Bia"}))).await.ok();
    for member in members {
        owner.delete(&path_of(&member, "")).await.ok();
    }
    assert_eq!(app.stored("name_entry").await, entries_before);
}
