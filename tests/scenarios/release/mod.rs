//! Nothing that a release offered may go. `tests/released_api` does the same for the shared crates.

mod command_line;
mod fixture;
mod openapi;
mod openapi_breaks;
mod schema_breaks;
mod settings;
mod stack;

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::process::built;
use crate::support::repository;

/// The text of `file` in each release's baseline.
fn released(file: &str) -> Vec<String> {
    let releases = fs::read_dir(repository().join("tests/fixtures/released")).unwrap();
    let texts: Vec<_> =
        releases.map(|it| fs::read_to_string(it.unwrap().path().join(file)).unwrap()).collect();
    assert!(!texts.is_empty(), "there is no baseline");
    texts
}

fn released_json(file: &str) -> Vec<Value> {
    released(file).iter().map(|text| serde_json::from_str(text).unwrap()).collect()
}

/// A binary of this workspace, with no settings and no input.
fn program(name: &str) -> Command {
    let mut command = Command::new(built(name));
    command.env_clear().stdin(Stdio::null());
    command
}

/// An object's entries. What is absent has none.
fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// An array's items. What is absent has none.
fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

/// Whether a bound now refuses a number that it allowed.
fn is_raised(old: &Value, new: &Value) -> bool {
    new.as_f64().is_some_and(|new| old.as_f64().is_none_or(|old| new > old))
}

fn is_lowered(old: &Value, new: &Value) -> bool {
    new.as_f64().is_some_and(|new| old.as_f64().is_none_or(|old| new < old))
}

/// A copy with `value` at `pointer`. Null removes what is there.
fn changed(document: &Value, pointer: &str, value: Value) -> Value {
    let mut document = document.clone();
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    let parent = document.pointer_mut(parent).and_then(Value::as_object_mut).expect(pointer);
    let key = key.replace("~1", "/");
    match value {
        Value::Null => drop(parent.remove(&key).expect(pointer)),
        value => drop(parent.insert(key, value)),
    }
    document
}

#[track_caller]
fn assert_unbroken(breaks: &[String]) {
    // One shared schema can break every operation.
    let first = &breaks[..breaks.len().min(40)];
    assert!(breaks.is_empty(), "{} breaks with a release:\n{}", breaks.len(), first.join("\n"));
}

#[track_caller]
fn assert_caught(breaks: &[String], expected: &str) {
    assert!(breaks.iter().any(|it| it.contains(expected)), "expected {expected:?} in {breaks:#?}");
}
