//! Seeded mutations of good input, for each parser that we wrote. `FUZZ_FACTOR=100` tries a hundred times as many.

use std::io::{Cursor, Read, Write};

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::input::{Birthday, Code, Country, Email, Phone, Pin, text};
use regulars_core::store::app::Client;
use regulars_core::workflows::import::{Choices, Importer, MemberList};
use serde_json::json;

use crate::console::Console;
use crate::support::*;

const PIECES: &str = "0 9 00 -1 + . , ; : / \\ @ \" ' = < > & % # E+11 -- ::: \n \r \t \0 \u{1f} \u{3} \u{a0} \u{feff} \u{202e} \
    \u{10ffff} é ß İ ﬃ ٣ ９ ½ 😀 e\u{301} 4294967296 18446744073709551616 99999999999999999999999 null [] redeem. lookup. \
    tel: mailto: xn-- Dec 1980-02-30 XFD1048576";

/// Each is one of `samples`, changed in one to four places.
fn mutations(samples: &[impl AsRef<[u8]>], count: usize) -> impl Iterator<Item = Vec<u8>> {
    let (mut random, pieces) =
        (StdRng::seed_from_u64(count as u64), PIECES.split(' ').chain([" "]).collect::<Vec<_>>());
    (0..count * size_from("FUZZ_FACTOR", 1)).map(move |_| {
        let mut bytes = samples.choose(&mut random).unwrap().as_ref().to_vec();
        for _ in 0..random.random_range(1..=4) {
            let start = random.random_range(0..=bytes.len());
            let span = start..bytes.len().min(start + random.random_range(0..8));
            let replacement = match random.random_range(0..10) {
                0..5 => pieces.choose(&mut random).unwrap().as_bytes().to_vec(),
                5 => bytes[span.clone()].repeat(random.random_range(2..40)),
                6 => bytes[span.clone()].iter().map(|byte| byte ^ (1 << random.random_range(0..8))).collect(),
                7 => vec![random.random()],
                _ => Vec::new(),
            };
            bytes.splice(span, replacement);
        }
        bytes
    })
}

fn texts(samples: &[impl AsRef<[u8]>], count: usize) -> impl Iterator<Item = String> {
    mutations(samples, count).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// What is stored is read again, by an import of our export for one, and must then be the same person.
#[test]
fn typed_input_that_is_taken_reads_the_same_again() {
    let countries =
        ["GB", "US", "DE", "MX", "AR", "BR", "IT", "ZA"].map(|it| Country::try_from(it.to_owned()).unwrap());
    let phones = [
        "+44 7400 123456",
        "(202) 555-0101",
        "0151/23456781",
        "+52 1 55 1234 5678",
        "011 15-2345-6789",
        "11 8765-4321",
    ];
    for (typed, home) in texts(&phones, 1500).zip(countries.iter().cycle()) {
        let Ok(phone) = Phone::parse(&typed, Some(home)) else { continue };
        let again = Phone::parse(phone.as_str(), None).map(|it| it.as_str().to_owned());
        assert_eq!(again.as_deref().ok(), Some(phone.as_str()), "{typed:?} in {home:?}");
        assert!(phone.as_str().len() <= 20 && phone.masked().contains('•'), "{typed:?}");
    }
    for typed in texts(&["Ana <Ana.Silva+x@Example.com>", "mailto:zoe@bücher.example"], 3000) {
        let Ok(email) = Email::parse(&typed) else { continue };
        assert!(
            email.as_str().bytes().all(|byte| byte.is_ascii_graphic() && !b"<>,;\"".contains(&byte)),
            "{typed:?}"
        );
        assert!(Email::parse(email.as_str()).is_ok_and(|again| again == email), "{typed:?}");
    }
    for typed in texts(&["123 456", "1980-12-24", "--02-29", "Zoe\u{308} O'Brien"], 6000) {
        let digits = [
            Code::parse(&typed).map(|it| it.expose().to_owned()),
            Pin::parse(&typed).map(|it| it.expose().to_owned()),
        ];
        assert!(digits.iter().flatten().all(|it| it.bytes().all(|byte| byte.is_ascii_digit())), "{typed:?}");
        assert!(
            Birthday::try_from(typed.clone()).ok().is_none_or(|birthday| birthday.to_string() == typed),
            "{typed:?}"
        );
        if let Ok(name) = text::line("name", &typed, 100) {
            assert_eq!(text::line("name", &name, 100).ok().as_ref(), Some(&name), "{typed:?}");
        }
    }
}

#[test]
fn a_phone_number_with_spare_zeros_is_refused() {
    let refusal = Phone::parse("0001456781", Country::try_from("ZA".to_owned()).ok().as_ref()).err().unwrap();
    assert_eq!(refusal.to_string(), "This phone number has the wrong number of digits.");
}

#[test]
fn an_invisible_mark_does_not_part_a_letter_from_its_accent() {
    assert_eq!(text::line("name", "Zoe\u{feff}\u{308}", 100).unwrap(), "Zo\u{eb}");
}

#[tokio::test]
async fn no_changed_token_or_cookie_is_taken_for_anyone() {
    let app = TestApp::start().await;
    let (member, staff) = (app.sign_in(ACME, ALMOST_THERE).await, app.admin_staff(ACME).await);
    let redeem_token = app.visit(&staff, &member).await.ok()["redeem_token"].text();
    let rotating = app.wallet(&member).await["rotating_token"].take();
    let look_up_token = app.look_up(&staff, ALMOST_THERE).await.ok()["look_up_token"].text();
    let tokens = [rotating["token"].text(), rotating["qr_text"].text(), redeem_token, look_up_token];
    let is_unchanged =
        |text: &str| tokens.iter().any(|it| it == text.trim()) || tokens[1].eq_ignore_ascii_case(text.trim());
    for token in texts(&tokens, 150).filter(|token| !is_unchanged(token)) {
        assert_eq!(app.redeem(&staff, &token).await.outcome(), "TOKEN_INVALID", "{token:?}");
    }

    let cookie = format!("theme=dark; __Host-regulars_member_{ACME}={}; x=\"1\"", member.token);
    for jar in texts(&[cookie], 300).filter(|jar| !jar.contains(|c: char| c.is_ascii_control())) {
        let reply = app.get("/me").header("x-vendor", ACME).header("cookie", &jar).await;
        let may_open = jar.contains(&member.token);
        assert!(
            reply.outcome() == "UNAUTHENTICATED" || (may_open && reply.status == 200),
            "{jar:?}: {}",
            reply.json
        );
    }
}

#[tokio::test]
async fn a_changed_cursor_is_refused_or_stays_in_its_list() {
    let app = TestApp::start().await;
    let owner = Console::owner(&app, CAFE).await;
    crate::transfer::apply(&app, CAFE, b"Name,Email,Stamps\nAna A,a@example.com,7\nAna B,b@example.com,7")
        .await;
    let member = owner.get("/members").await.ok()["members"][0]["member_id"].text();
    let import = owner.upload_import(b"Email\nnobody\na@example.com").await;
    owner.take_step(&import, "preview", json!({})).await;
    let nested = format!(r#"{{"members":null,"begun":["{member}",0,"UE9JTlRTIw"]}}"#);
    let lists = [
        ("/members?limit=1".to_owned(), None),
        ("/members?q=ana&limit=1".to_owned(), None),
        ("/ledger?limit=1".to_owned(), None),
        (format!("/members/{member}/history?limit=1"), None),
        (format!("{import}/rows?"), Some("[1,0]")),
        (format!("{import}/refused?"), Some("[1,0]")),
        ("/exports/points?".to_owned(), Some(nested.as_str())),
    ];
    for (path, place) in lists {
        let issued = owner.get(&path).await.ok()["next_cursor"].take();
        let position = place.map_or_else(
            || data_encoding::BASE64URL_NOPAD.decode(issued.text().as_bytes()).unwrap(),
            Vec::from,
        );
        for position in mutations(&[position], 30) {
            let reply = owner
                .get(&format!("{path}&cursor={}", data_encoding::BASE64URL_NOPAD.encode(&position)))
                .await;
            let said = String::from_utf8_lossy(&reply.bytes);
            let is_sound =
                (reply.status == 200 && !said.contains("Thandi")) || reply.json["error"]["field"] == "cursor";
            assert!(is_sound, "{path} at {:?}: {said}", String::from_utf8_lossy(&position));
        }
    }
}

/// The workbook with one of its XML files changed, since a changed byte of the archive only fails its checksum.
fn workbooks(original: &[u8], count: usize) -> Vec<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(original)).unwrap();
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        files.push((String::from_utf8_lossy(file.name_raw()).into_owned(), content));
    }
    let pack = |changed: &str, replacement: &[u8]| {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in files.iter().filter(|(name, _)| !name.contains("theme")) {
            let stored =
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            zip.start_file(name, stored).unwrap();
            zip.write_all(if name == changed { replacement } else { content }).unwrap();
        }
        zip.finish().unwrap().into_inner()
    };
    let read_by_us = files
        .iter()
        .filter(|(name, _)| ["sheet2", "shared", "styles", "workbook"].iter().any(|it| name.contains(it)));
    read_by_us
        .flat_map(|(name, content)| {
            mutations(&[content], count).map(|it| pack(name, &it)).collect::<Vec<_>>()
        })
        .collect()
}

#[tokio::test]
async fn a_changed_list_is_refused_with_a_cause_or_has_a_report_for_each_row() {
    let app = TestApp::start().await;
    let ctx = app.app.begin(Client::default());
    let vendor = VendorAddress::parse(&ctx, CAFE).unwrap().look_up(&ctx).await.unwrap();
    let read = |name: &str| std::fs::read(repository().join("tests/cases/import").join(name)).unwrap();
    let lists =
        ["square.csv", "shopify.csv", "google-contacts.csv", "excel-de.csv", "excel-de.xlsx"].map(read);

    for file in mutations(&lists, 250).chain(workbooks(&lists[4], 15)) {
        let shown = String::from_utf8_lossy(&file);
        let list = match MemberList::read(&file, &Choices::default(), &vendor, ctx.now) {
            Ok(list) => list,
            Err(error) => {
                assert!(matches!(error, regulars_core::Error::Validation { .. }), "{error:?} for {shown:?}");
                continue;
            }
        };
        for rows in list.batches() {
            let reports = Importer::for_operator(&vendor, &list.layout).preview(&ctx, rows).await;
            let reports = json!(reports.unwrap_or_else(|error| panic!("{error:?} for {shown:?}")));
            for (row, report) in rows.iter().zip(reports.as_array().unwrap()) {
                let is_reachable = report["phone_e164"].is_string() || report["email"].is_string();
                let is_sound =
                    if report["status"] == "refused" { report["reason"].is_string() } else { is_reachable };
                assert!(is_sound && report["row"] == row.number, "{report} for {shown:?}");
            }
        }
        app.proxy.take_calls();
    }
}
