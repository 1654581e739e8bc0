//! `regulars import`, as a process.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use regulars::database::LocalDatabase;
use regulars_core::base::tables::TableNames;

use super::*;
use crate::support::host::Host;
use crate::support::process::{aws_environment, built, free_address};

fn import(folder: &Path, file: &str, flags: &[&str]) -> Command {
    let mut command = Command::new(built("regulars"));
    command.current_dir(folder).args(["import", file, "--vendor", CAFE, "--data", "data"]).args(flags);
    command.env_clear().envs(aws_environment(free_address()));
    command
}

/// Standard output if it ended well, and otherwise standard error.
fn run(mut command: Command) -> Result<String, String> {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[tokio::test]
async fn it_previews_as_json_and_imports_into_a_running_server() {
    let folder = tempfile::tempdir().unwrap();
    let host = Host::start(&folder.path().join("data"), &["--demo"]).await;
    std::fs::write(folder.path().join("list.csv"), "Who,Phone,Visits\nDana,202 555 0101,2\nLee,,1\n")
        .unwrap();
    let run = |flags: &[&str]| run(import(folder.path(), "list.csv", flags));
    let mapped = ["--map", "who=name", "--map", "3=stamps"];

    let preview = run(&[&mapped[..], &["--dry-run", "--json"]].concat()).unwrap();

    let expected = json!({"rows": [
        {"row": 2, "status": "create", "reason": null, "name": "Dana", "phone_e164": "+12025550101", "email": null, "stamps": 2},
        {
            "row": 3, "status": "refused", "reason": "It has neither a phone number nor an email address.",
            "name": "Lee", "phone_e164": null, "email": null, "stamps": 1,
        },
    ]});
    assert_eq!(serde_json::from_str::<Value>(&preview).unwrap(), expected);
    let said = run(&[&mapped[..], &["--refused", "refused.csv"]].concat()).unwrap();
    assert!(
        said.starts_with("Row 3, refused") && said.ends_with("Created 1, matched 0 and refused 1.\n"),
        "{said}"
    );
    assert_eq!(texts(&parsed(&std::fs::read(folder.path().join("refused.csv")).unwrap()), "Who"), ["Lee"]);
    let admin = host
        .call("/api/v1/vendors/corner-cafe/staff/login", &Value::Null, Some(json!({"pin": "264908"})))
        .await;
    let found = host.call("/api/v1/admin/members?q=dana", &admin["staff_token"], None).await;
    assert_eq!(found["members"][0]["card"]["stamps_count"], 2);

    for (flags, cause) in [
        (["--map", "Phone=none"], "no column holds phone numbers"),
        (["--map", "Mobile=phone"], "no column is called Mobile"),
        (["--map", "Who=nickname"], "expected one of"),
        (["--encoding", "klingon"], "Name an encoding"),
        (["--refused", "./list.csv"], "would overwrite the list"),
    ] {
        let said = run(&flags).unwrap_err();
        assert!(said.contains(cause), "{said}");
    }
}

#[tokio::test]
async fn it_names_each_doubt_with_its_answer_and_writes_only_what_is_safe() {
    let folder = tempfile::tempdir().unwrap();
    assert!(Host::start(&folder.path().join("data"), &["--demo"]).await.process.terminate());
    let run = |list: &str, flags: &[&str]| {
        std::fs::write(folder.path().join("list.csv"), list).unwrap();
        import(folder.path(), "list.csv", flags).output().unwrap()
    };
    let said = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
    let list = "Name,Phone,Total Stamps,$(Points) earned,Zork\nDana,202 555 0101,2,7,sam@example.com\n";

    let unanswered = run(list, &[]);
    let half_answered = run(list, &["--map", "Total Stamps=stamps"]);
    let answered = run(list, &["--map", "Total Stamps=stamps", "--map", "4=none", "--json"]);

    assert!(!unanswered.status.success() && !half_answered.status.success());
    assert!(said(&unanswered.stderr).contains("lifetime total"));
    assert!(
        said(&unanswered.stderr).contains("--map \"Total Stamps=stamps\", or --map \"Total Stamps=none\"")
    );
    let rest = said(&half_answered.stderr);
    assert!(rest.contains("--map \"4=points\"") && !rest.contains("Total Stamps"), "{rest}");
    let rows = serde_json::from_slice::<Value>(&answered.stdout).unwrap()["rows"].take();
    assert_eq!(table(&rows, "status email stamps"), json!([["create", null, 2]]));
    assert!(said(&answered.stderr).contains("--map \"Zork=email\""));

    let useless = run("Name,Phone\nLee,12345\n", &["--language", "de"]);
    assert!(!useless.status.success());
    assert!(said(&useless.stderr).contains("Zeile 2: Telefon „12345“"), "{}", said(&useless.stderr));
}

/// `IMPORT_ROWS=100000` tries a large list.
#[tokio::test]
async fn an_import_that_is_killed_midway_resumes_without_a_duplicate() {
    let (folder, rows) = (tempfile::tempdir().unwrap(), size_from("IMPORT_ROWS", 500));
    assert!(Host::start(&folder.path().join("data"), &["--demo"]).await.process.terminate());
    std::fs::write(folder.path().join("list.csv"), numbered_members(rows)).unwrap();
    let mut first = import(folder.path(), "list.csv", &["--json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut printed = BufReader::new(first.stdout.take().unwrap()).lines();
    printed.nth(rows / 3).unwrap().unwrap();
    first.kill().unwrap();
    assert!(!first.wait().unwrap().success());

    let second: Value =
        serde_json::from_str(&run(import(folder.path(), "list.csv", &["--json"])).unwrap()).unwrap();

    let statuses = texts(&second["rows"], "status");
    assert_eq!([&statuses[0], &statuses[rows - 1]], ["match", "create"]);
    let database =
        LocalDatabase::start(Some(&folder.path().join("data/regulars.db")), 0, &TableNames::read(&env(&[])))
            .await;
    let app = TestApp::on(Arc::new(database.unwrap()), START.parse().unwrap(), &[]).await;
    let stored = app.everything_stored().await;
    let count = |kind: &str, field: &str, value: Value| {
        stored.iter().filter(|(_, item)| item["kind"] == kind && item.pointer(field) == Some(&value)).count()
    };
    assert_eq!(count("member", "/loyalty/card/stamps_count", json!(3)), rows);
    assert_eq!(
        (count("ledger_entry", "/stamps", json!(3)), count("points_entry", "/points", json!(5))),
        (rows, rows)
    );
}
