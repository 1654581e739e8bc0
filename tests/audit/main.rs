//! Checks `template.yaml` and the log against the record of a whole run of the scenarios. It is a binary of
//! its own because it must run after all of them; `scripts/test` does both.

mod logs;
mod metrics;
mod permissions;
#[path = "../scenarios/support/template.rs"]
mod template;

use std::sync::LazyLock;

use serde_json::Value;

static RECORD: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let path = std::env::var("SCENARIO_RECORD").expect("SCENARIO_RECORD names no record: run scripts/test");
    let record = std::fs::read_to_string(path).expect("the scenarios' record");
    record.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
});

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

/// A template value that may be one thing or a list of them.
fn each(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter(|it| !it.is_null())
}

fn log_lines() -> impl Iterator<Item = &'static Value> {
    RECORD.iter().filter_map(|fact| fact.get("log"))
}
