//! Formats other than CSV.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::files::archive;
use super::*;

pub(super) fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// One cell, repeated down and across.
fn ods(text: &str, rows: u32, columns: u32) -> Vec<u8> {
    let content = format!(
        r#"<document><table name="S"><table-row number-rows-repeated="{rows}">
        <table-cell number-columns-repeated="{columns}"><p>{text}</p></table-cell></table-row></table></document>"#
    );
    zipped(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)])
}

fn record(kind: u16, content: &[&[u8]]) -> Vec<u8> {
    let content = content.concat();
    [&kind.to_le_bytes()[..], &u16::try_from(content.len()).unwrap().to_le_bytes(), &content].concat()
}

/// An .xls file with one shared string of 8,000 letters, and one sheet of `cells`.
fn xls(cells: &[u8]) -> Vec<u8> {
    let (begin, end) = (record(0x809, &[&[0, 6, 5, 0]]), record(0x0a, &[]));
    let strings = record(0xfc, &[&[0; 8], &8000_u16.to_le_bytes(), &[0], &[b'x'; 8000]]);
    let sheet = |at: usize| record(0x85, &[&u32::try_from(at).unwrap().to_le_bytes(), &[0, 0, 1, 0, b'S']]);
    let start = begin.len() + sheet(0).len() + strings.len() + end.len();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let records = [&begin[..], &sheet(start), &strings, &end, &begin, cells, &end].concat();
    file.create_stream("Workbook").unwrap().write_all(&records).unwrap();
    file.into_inner().into_inner()
}

#[tokio::test]
async fn a_workbook_reads_the_same_in_every_format() {
    let app = with_bakery().await;
    for file in ["workbook.xlsx", "workbook.xls", "workbook.ods"] {
        let rows = preview(&app, BAKERY, example(file)).await;

        let expected = json!([
            [3, "Jürgen Weiß", "+4915123456781", 2, 12, "1980-12-24", ["email", "sms"]],
            [5, "Zoë & Łukasz", "+4915123456783", 2, 2, "--03-14", []],
        ]);
        assert_eq!(table(&rows, "row name phone_e164 stamps points birthday consents"), expected, "{file}");
        let layout = layout_of(&app, BAKERY, example(file)).await;
        assert_eq!(
            table(&json!([layout]), "sheets questions"),
            json!([[["Mitarbeiter", "Kunden"], []]]),
            "{file}"
        );
    }
}

#[tokio::test]
async fn a_formula_that_was_never_calculated_is_no_balance() {
    let app = TestApp::start().await;
    for file in ["uncalculated.xlsx", "uncalculated.xls", "uncalculated.ods"] {
        let rows = preview(&app, CAFE, example(file)).await;

        assert_eq!(table(&rows, "status stamps"), json!([["refused", 0], ["create", 1]]), "{file}");
        assert_reason(&rows[0], "formula with no stored result");
    }
}

#[tokio::test]
async fn contacts_from_a_phone_give_each_persons_own_mobile() {
    let app = TestApp::start().await;
    let android = "BEGIN:VCARD\r\nVERSION:2.1\r\n\
        N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=4E=C3=BA=C3=B1=\r\n=65=7A;=4A=6F=73=C3=A9;;;\r\n\
        TEL;HOME:202-555-0111\r\nTEL;CELL:202-555-0101\r\nPHOTO;ENCODING=BASE64;JPEG:/9j/4AAQ\r\n SkZJRg==\r\n\r\n\
        BDAY:1990-03-14\r\nEND:VCARD\r\n";
    let iphone = "BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Ben Ortiz\\, J\r\n r.\r\nEMAIL;type=INTERNET;type=pref:ben@example.com\r\n\
        item1.TEL;type=pref:202-555-0152\r\nitem1.X-ABLabel:Mum\r\nTEL;type=WORK;type=FAX:202-555-0122\r\n\
        BDAY;X-APPLE-OMIT-YEAR=1604:1604-11-02\r\nEND:VCARD\r\n";
    let version_4 = "BEGIN:VCARD\nVERSION:4.0\nFN:Cora Lind\nTEL;VALUE=uri;TYPE=\"voice,cell\":tel:+1-202-555-0103\n\
        BDAY:--0401\nEND:VCARD\n";

    let rows = preview(&app, CAFE, [android, iphone, version_4].concat()).await;

    let expected = json!([
        [1, "José Núñez", "+12025550101", null, "1990-03-14"],
        [2, "Ben Ortiz, Jr.", null, "ben@example.com", "--11-02"],
        [3, "Cora Lind", "+12025550103", null, "--04-01"],
    ]);
    assert_eq!(table(&rows, "row name phone_e164 email birthday"), expected);
    assert_reason(&rows[1], "Mum");
}

#[tokio::test]
async fn the_names_of_mailchimps_files_carry_the_consent() {
    let app = TestApp::start().await;
    let list = |who: &str| format!("Email Address,CONFIRM_TIME\n{who}@example.com,2025-02-20 10:02:00\n");
    let export = zipped(&[
        ("audience/subscribed_email_audience_export_1.csv", &(list("a") + "b@example.com,\n")),
        ("audience/nonsubscribed_email_audience_export_1.csv", &list("c")),
        ("audience/unsubscribed_email_audience_export_1.csv", &list("a")),
        ("__MACOSX/audience/._subscribed_email_audience_export_1.csv", "\0\0\0"),
    ]);

    let rows = preview(&app, CAFE, export).await;

    let expected = json!([["create", []], ["create", ["email"]], ["create", []], ["refused", []]]);
    assert_eq!(table(&rows, "status consents"), expected);

    let (owner, unzipped) = (Console::owner(&app, CAFE).await, list("c"));
    let new = json!({"file_name": "nonsubscribed_members_export_1.csv", "bytes": unzipped.len()});
    let import = format!("/imports/{}", owner.post("/imports", new).await.ok()["import_id"].text());
    owner.upload_part(&import, 0, unzipped.as_bytes()).await.ok();
    owner.take_step(&import, "preview", json!({})).await;
    assert_eq!(owner.get(&format!("{import}/rows")).await.ok()["rows"][0]["consents"], json!([]));
}

/// Most are a few kilobytes, and would fill gigabytes if they were written out.
#[tokio::test]
async fn each_format_refuses_a_file_that_is_too_large_or_cut_off() {
    let app = TestApp::start().await;
    let long_string = record(0xfd, &[&[0; 10]]);
    let row_of_numbers = record(0xbd, &[&[0; 4], &[0; 6 * 200], &[199, 0]]);
    let far_corners =
        [[0, 0, 0, 0], [255, 255, 255, 0]].map(|place| record(0x27e, &[&place, &[0; 6]])).concat();
    let card = "BEGIN:VCARD\nFN:A\nEND:VCARD\n";
    let whole = example("workbook.xls");
    for (file, cause) in [
        (ods("x", u32::MAX, 1), "at most 200,000 rows"),
        (ods("x", 1, u32::MAX), "more than 200 columns"),
        (ods(&"x".repeat(60_000), 100_000, 1), "more than 128 MB of text"),
        (ods(&"<span>".repeat(200), 1, 1), "damaged"),
        (ods("", u32::MAX, u32::MAX), "no rows"),
        (xls(&long_string.repeat(200_000)), "more than 128 MB of text"),
        (xls(&row_of_numbers.repeat(10_001)), "at most 2,000,000 cells"),
        (xls(&far_corners), "at most 2,000,000 cells"),
        (whole[..whole.len() / 2].to_vec(), "damaged old .xls"),
        (card.repeat(200_040).into(), "at most 200,000 rows"),
        (
            format!("BEGIN:VCARD\n{}", "TEL:1\n".repeat(1000)).into(),
            "Contact 1 of this vCard file is too large",
        ),
        (format!("{card}BEGIN:VCARD\nTEL:202555").into(), "Contact 2 of this vCard file is cut off"),
        (
            archive("subscribed_export.csv", (0..65).map(|_| vec![b'\n'; 1 << 20])),
            "unpacks to more than 64 MB",
        ),
        (
            zipped(&[("subscribed_export.csv", "Email"), ("orders.csv", "Email")]),
            "more than Mailchimp's lists",
        ),
    ] {
        let refusal = go_through(&app, CAFE, &file, json!({}), false).await.unwrap_err();
        assert!(refusal.contains(cause), "expected {cause:?} in {refusal:?}");
    }
}
