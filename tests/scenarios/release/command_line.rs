//! `regulars` still takes each release's subcommands, flags and values.

use serde_json::{Value, json};

use super::{assert_caught, assert_unbroken, entries, items, program, released_json};

/// Arguments are parsed in order, so `-h` is reached only if those before it are good. Nothing is run.
fn help(line: &str) -> Result<String, String> {
    let output = program("regulars").args(line.split_whitespace()).arg("-h").output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if output.status.success() { Ok(printed) } else { Err(printed) }
}

/// The flags and values that a usage line demands. What a value is called does not matter.
fn demanded(usage: &str) -> Vec<&str> {
    let words = usage.split_whitespace().filter(|word| word.starts_with(['-', '<']));
    words.map(|word| if word.starts_with('<') { "a value" } else { word }).collect()
}

fn default_of<'a>(flag: &str, help: &'a str) -> Option<&'a str> {
    let entry = help.split_once("Options:")?.1.split_once(&format!("  {flag} <"))?.1.split("  --").next()?;
    Some(entry.split_once("[default: ")?.1.split_once(']')?.0)
}

fn breaks(commands: &Value) -> Vec<String> {
    let mut breaks = Vec::new();
    for (command, released) in entries(commands) {
        let Ok(page) = help(command) else {
            breaks.push(format!("`{command}` is gone"));
            continue;
        };
        for arguments in items(&released["takes"]) {
            let line = format!("{command} {}", arguments.as_str().unwrap());
            breaks.extend(help(&line).err().map(|said| format!("`{line}` is refused: {said}")));
        }
        let mut needed = demanded(page.lines().find(|line| line.starts_with("Usage:")).unwrap());
        for word in demanded(released["needs"].as_str().unwrap_or_default()) {
            if let Some(at) = needed.iter().position(|it| *it == word) {
                needed.remove(at);
            }
        }
        breaks.extend(needed.iter().map(|word| format!("`{command}` now needs {word}")));
        let moved =
            entries(&released["defaults"]).filter(|(flag, was)| default_of(flag, &page) != was.as_str());
        breaks.extend(moved.map(|(flag, was)| format!("`{command} {flag}` no longer defaults to {was}")));
    }
    breaks
}

#[test]
fn every_released_command_line_is_still_taken() {
    for released in released_json("command-line.json") {
        assert_unbroken(&breaks(&released));
    }
}

#[test]
fn each_break_of_the_command_line_is_caught() {
    for (imagined_release, expected) in [
        (json!({"juggle": {}}), "`juggle` is gone"),
        (json!({"admin juggle": {}}), "`admin juggle` is gone"),
        (json!({"serve": {"takes": ["--juggle"]}}), "`serve --juggle` is refused"),
        (json!({"serve": {"takes": ["--port"]}}), "`serve --port` is refused"),
        (json!({"serve": {"takes": ["--demo yes"]}}), "`serve --demo yes` is refused"),
        (json!({"doctor": {"takes": ["--channels fax"]}}), "`doctor --channels fax` is refused"),
        (json!({"keys": {"takes": ["add OTHER_KEY"]}}), "`keys add OTHER_KEY` is refused"),
        (json!({"import": {"needs": "<FILE>"}}), "`import` now needs --vendor"),
        (json!({"backup": {}}), "`backup` now needs a value"),
        (json!({"serve": {"defaults": {"--port": "80"}}}), "`serve --port` no longer defaults"),
    ] {
        assert_caught(&breaks(&imagined_release), expected);
    }
}
