//! What the log holds, and what it must not.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::{RECORD, log_lines};

fn words(line: &Value) -> Vec<&str> {
    let is_gap = |c: char| !(c.is_alphanumeric() || "@._-".contains(c));
    let texts = line.as_object().unwrap().values().filter_map(Value::as_str);
    texts.flat_map(|text| text.split(is_gap)).map(|word| word.trim_matches('.')).collect()
}

#[test]
fn the_log_holds_no_code_token_pin_password_or_contact() {
    // Scenarios also try words such as "short" as passwords, and a log may use those.
    let is_telling = |value: &&str| value.len() >= 6 && !value.chars().all(char::is_alphabetic);
    let private = RECORD.iter().filter_map(|fact| fact["private"].as_str()).filter(is_telling);
    let private: BTreeSet<_> = private.map(|value| value.trim_start_matches('+')).collect();
    assert!(
        ["482915", "27821110009", "ana@example.com", "correct horse battery"]
            .iter()
            .all(|it| private.contains(it))
    );

    for line in log_lines() {
        let text = line.to_string();
        let leaked = words(line)
            .into_iter()
            .find(|word| private.contains(word) || word.contains('@') || word.starts_with("eyJ"));
        let leaked = leaked.or(private.iter().copied().find(|value| value.len() > 8 && text.contains(value)));
        assert_eq!(leaked, None, "in {text}");
    }
}

#[test]
fn a_requests_line_says_which_request_whose_where_how_it_ended_and_how_long_it_took() {
    let answered: Vec<_> = log_lines().filter(|line| line["message"] == "answered").collect();
    for line in &answered {
        for field in ["time", "request_id", "method", "route", "status", "outcome", "latency_ms"] {
            assert!(line.get(field).is_some(), "no {field} in {line}");
        }
    }
    let is_replay =
        |line: &&Value| line["route"] == "/api/v1/staff/stamp" && line["outcome"] == "TOKEN_REPLAYED";
    assert!(
        answered
            .into_iter()
            .filter(is_replay)
            .any(|line| line["vendor"] == "corner-cafe" && line["status"] == 409)
    );
}

#[test]
fn the_line_of_a_sign_in_names_the_member() {
    for way in ["otp/verify", "link/verify", "password/login", "password/reset/confirm"] {
        let route = format!("/api/v1/vendors/{{slug}}/members/{way}");
        let is_sign_in = |line: &&Value| line["route"] == route && line["outcome"] == "OK";
        let named: Vec<_> =
            log_lines().filter(is_sign_in).map(|line| line["member_id"].is_string()).collect();
        assert!(!named.is_empty() && !named.contains(&false), "{way}");
    }
}
