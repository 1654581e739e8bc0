//! Files as people really save them.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::*;

const CLEAN: &str = "Name,Phone,Email,Stamps,Birthday\n\
    Jürgen Weiß,+4915123456781,j@example.com,7,1980-12-24\n\
    Zoë Maß,+4915123456783,,12,1991-02-01\n";
const READ: &str = "status reason name phone_e164 email stamps birthday";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

pub(super) fn archive(name: &str, content: impl Iterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    content.for_each(|bytes| zip.write_all(&bytes).unwrap());
    zip.finish().unwrap().into_inner()
}

/// A small workbook whose one cell is given again and again, as the same long string.
fn repeating_one_string(length: usize, times: usize) -> Vec<u8> {
    let strings = format!("<sst><si><t>{}</t></si></sst>", "x".repeat(length));
    let cells = r#"<c r="A1" t="s"><v>0</v></c>"#.repeat(times);
    let sheet = format!(r#"<worksheet><sheetData><row r="1">{cells}</row></sheetData></worksheet>"#);
    let mut source = zip::ZipArchive::new(Cursor::new(example("excel-de.xlsx"))).unwrap();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let replaced = [("xl/sharedStrings.xml", strings), ("xl/worksheets/sheet1.xml", sheet)];
    for (name, content) in &replaced {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    for index in 0..source.len() {
        if replaced.iter().all(|(name, _)| source.index_for_name(name) != Some(index)) {
            zip.raw_copy_file(source.by_index(index).unwrap()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

#[tokio::test]
async fn every_way_of_saving_a_list_reads_the_same() {
    let app = with_bakery().await;
    let expected = table(&preview(&app, BAKERY, CLEAN).await, READ);
    assert_eq!(expected[1], json!(["create", null, "Zoë Maß", "+4915123456783", null, 12, "1991-02-01"]));
    let (headings, rows) = CLEAN.split_once('\n').unwrap();
    let quoted: String = CLEAN.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect();
    let texts = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\u{1a}"),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', "\u{a0}, "),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        quoted,
        CLEAN.replace('\n', ",,\n\n,,,,\n"),
        CLEAN.lines().map(|line| format!(",{line}\n")).collect(),
        format!("Kunden\nBäckerei Korn, 030 12345678\nStand: 01.12.2029,,,,\n\n{CLEAN}"),
        format!("{}\n{rows}", headings.to_uppercase()),
        format!("Kundenname,Mobil-Nr. (Handy),E-Mail,Anzahl Stempel,Geburtsdatum\n{rows}"),
        CLEAN.replace("+49", "0"),
        CLEAN.replace("+49", ""),
        CLEAN.replace('+', ""),
        CLEAN.replace('+', "'+"),
        CLEAN.replace(",7,", ",7.00,").replace(",,", ",N/A,"),
        CLEAN.replace("1980-12-24", "24.12.1980").replace("1991-02-01", "1.2.1991"),
        CLEAN.replace("1980-12-24", "12/24/1980").replace("1991-02-01", "02/01/1991 00:00"),
        CLEAN.replace('ü', "u\u{308}"),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            table(&preview(&app, BAKERY, &file).await, READ),
            expected,
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
}

#[tokio::test]
async fn rows_are_numbered_as_a_spreadsheet_shows_them_and_need_no_headings() {
    let app = with_bakery().await;

    let rows = preview(
        &app,
        BAKERY,
        "\r\nAna Silva,a@example.com,\"two\r\nlines\"\r\n\r\n\r\nBo Li,b@example.com\r\n",
    )
    .await;

    assert_eq!(
        table(&rows, "row name email"),
        json!([[2, "Ana Silva", "a@example.com"], [5, "Bo Li", "b@example.com"]])
    );
}

#[tokio::test]
async fn what_is_ambiguous_is_named_until_the_owner_says() {
    let app = with_bakery().await;
    let file = b"Email;Birthday;Points\na@example.com;01/02/1991;5\nb@example.com;;1.234\n";

    let unsure = preview(&app, BAKERY, file).await;
    let choices = json!({"date_order": "month_first", "decimal_mark": "comma"});
    let told = go_through(&app, BAKERY, file, choices, false).await.unwrap();

    assert_eq!(table(&unsure, "status birthday points"), json!([["create", null, 5], ["refused", null, 0]]));
    assert_reason(&unsure[0], "day and month could be either way round");
    assert_reason(&unsure[1], "for thousands or for decimals");
    assert_eq!(table(&told, "reason birthday points"), json!([[null, "1991-01-02", 5], [null, null, 1234]]));

    let grouped =
        preview(&app, BAKERY, "Email;Points\na@example.com;40\nb@example.com;1.250\nc@example.com;1.234")
            .await;
    assert_eq!(table(&grouped, "points"), json!([[40], [1250], [1234]]));

    let mixed = preview(
        &app,
        BAKERY,
        "Email,Birthday\na@example.com,13/01/1990\nb@example.com,01/13/1990\nc@example.com,01/02/1990",
    )
    .await;
    assert_eq!(table(&mixed, "birthday"), json!([["1990-01-13"], ["1990-01-13"], [null]]));
}

#[tokio::test]
async fn a_code_page_follows_the_letters_or_the_owners_word() {
    let app = with_bakery().await;
    app.add_vendor(with(bakery(), json!({"slug": "piekarnia", "country": "PL"}))).await;
    let name = async |slug, name: &[u8], choices| {
        let file = [b"Name,Email\n", name, b",a@example.com"].concat();
        go_through(&app, slug, &file, choices, false).await.unwrap()[0]["name"].take()
    };

    assert_eq!(name("piekarnia", b"Pawe\xb3 W\xb9sik", json!({})).await, "Paweł Wąsik");
    assert_eq!(name(BAKERY, b"J\x9frgen", json!({"encoding": "macintosh"})).await, "Jürgen");
    let chinese = preview(&app, BAKERY, b"Name,Email\n\xb2\xba\xb9\xac\xc0\xcb,a@example.com").await;
    assert_reason(&chinese[0], "which is a guess");
    let stray = preview(&app, BAKERY, b"Name,Email\nZo\xc3\xab,a@example.com\nJ\xfcrgen,b@example.com").await;
    assert_eq!(stray[0]["name"], "Zoë");
    assert_reason(&stray[1], "letters were destroyed");
}

#[tokio::test]
async fn a_row_that_would_lose_a_balance_is_refused_and_one_with_a_bad_extra_is_noted() {
    let app = with_bakery().await;
    let rows = [
        ("a@example.com,,seven,", "refused", "Stamps \"seven\" cannot be read"),
        ("b@example.com,,-1,", "refused", "zero or more"),
        ("c@example.com,,2.5,", "refused", "not a whole number"),
        ("d@example.com,,600,", "refused", "at most 50 rewards"),
        ("e@example.com,,1,,Silva", "refused", "more cells than there are headings"),
        ("no address,12,1,", "refused", "needs an @"),
        ("f@example.com,4.47E+11,1,", "create", "last digits are lost"),
        ("g@example.com,,1,7.00123E+12", "create", "External id \"7.00123E+12\" is left out"),
        ("h@example.com,,#N/A,", "create", "taken as none"),
        ("i\0@example.com,,1,", "refused", "Email \"i @example.com\""),
        ("F@example.com,,1,", "refused", "duplicate of row 8"),
    ];
    let file: Vec<_> =
        ["Email,Phone,Stamps,Customer ID"].into_iter().chain(rows.map(|(row, ..)| row)).collect();

    let reports = preview(&app, BAKERY, file.join("\n")).await;

    for (report, (_, status, reason)) in reports.as_array().unwrap().iter().zip(rows) {
        assert_eq!(report["status"], status, "{report}");
        assert_reason(report, reason);
    }
    assert_reason(&preview(&app, ATLAS, "Email,Stamps\na@example.com,1").await[0], "no stamp card");
}

#[tokio::test]
async fn a_file_that_cannot_be_used_is_refused_whole_with_the_cause() {
    let app = with_bakery().await;
    let bomb = archive("xl/sharedStrings.xml", (0..257).map(|_| vec![b' '; 1 << 20]));
    // The same, stating that it unpacks to one byte.
    let mut lying_bomb = bomb.clone();
    let directory = bomb.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    for size_at in [22, directory + 24] {
        lying_bomb[size_at..size_at + 4].copy_from_slice(&1_u32.to_le_bytes());
    }
    let workbook = example("excel-de.xlsx");
    for (file, cause) in [
        (Vec::new(), "empty"),
        (b"Name,Email\n".to_vec(), "no rows"),
        (vec![b'a'; 64 * 1024 * 1024 + 1], "at most 64 MB"),
        (
            "Email\n".chars().chain("x\n".repeat(200_001).chars()).collect::<String>().into(),
            "at most 200,000 rows",
        ),
        (format!("Email{}\n", ",x".repeat(200)).into(), "more than 200 columns"),
        (format!("Email\na@example.com{}", ",".repeat(3 << 20)).into(), "Row 2 holds more than 64 KB"),
        (repeating_one_string(65 << 10, 1), "Row 1 holds more than 64 KB"),
        (repeating_one_string(60 << 10, 2200), "more than 128 MB of text"),
        (b"Email,Memo\na@example.com,\"open\nb@example.com,\n".to_vec(), "Row 2 opens a quotation mark"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(), "old .xls"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec(), "not a CSV or .xlsx"),
        (archive("members.csv", [CLEAN.into()].into_iter()), "another kind of archive"),
        (workbook[..workbook.len() / 2].to_vec(), "damaged"),
        (bomb, "unpacks to more than 256 MB"),
        (lying_bomb, "Save the list as"),
    ] {
        let refusal = go_through(&app, BAKERY, &file, json!({}), false).await.unwrap_err();
        assert!(refusal.contains(cause), "expected {cause:?} in {refusal:?}");
    }
}

#[tokio::test]
async fn a_number_split_by_its_own_comma_is_refused_though_the_last_column_is_empty() {
    let app = with_bakery().await;
    let file =
        "Email,Stamps,Points,Notes\na@example.com,3,1,250,\nb@example.com,3,250,\nc@example.com,3,5,ok,,";

    let rows = preview(&app, BAKERY, file).await;

    assert_eq!(texts(&rows, "status"), ["refused", "create", "create"]);
    assert_reason(&rows[0], "may have slipped");
}

#[tokio::test]
async fn a_rows_country_reads_its_phone_however_it_is_written() {
    let app = with_bakery().await;
    let countries = ["Österreich", "AUSTRIA", "at", "+43", "Deutschland", "", "NA", "Narnia"];
    let rows =
        countries.iter().enumerate().map(|(number, country)| format!("0664 123456{number};{country}\n"));

    let rows = preview(&app, BAKERY, format!("Telefon;Land\n{}", rows.collect::<String>())).await;

    let codes: Vec<_> =
        rows.as_array().unwrap().iter().map(|row| row["phone_e164"].as_str().map(|it| &it[..3])).collect();
    assert_eq!(json!(codes), json!(["+43", "+43", "+43", "+43", "+49", "+49", null, null]));
    assert_reason(&rows[6], "country cannot be read");
}

#[tokio::test]
async fn columns_that_only_look_like_a_name_a_balance_or_headings_are_not_taken_for_them() {
    let app = with_bakery().await;
    let names =
        "Name,First name,Email\nAna Silva,Ana,a@example.com\nBo Li,Bo,b@example.com\nCher,Cher,c@example.com";
    assert_eq!(texts(&preview(&app, BAKERY, names).await, "name"), ["Ana Silva", "Bo Li", "Cher"]);

    let headings =
        "Zeitstempel,Stempel gesamt,Stamp card no,Stamps to go,Points to next reward,Eingelöste Punkte,Email";
    let rows = preview(&app, BAKERY, format!("{headings}\n1,2,3,4,5,6,a@example.com")).await;
    assert_eq!(table(&rows, "stamps points"), json!([[0, 0]]));

    let rows = preview(&app, BAKERY, "Ana,4.47E+11,3\nBo,+4915123456781,2\nCy,+4915123456782,1").await;
    assert_eq!(table(&rows, "status name"), json!([["refused", "Ana"], ["create", "Bo"], ["create", "Cy"]]));
}
