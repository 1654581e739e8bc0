//! The core's layers run one way, and its subjects form no cycle. A subject is a module directly inside a layer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each may use only those before it.
const LAYERS: [&str; 8] =
    ["base", "store", "model", "access", "messaging", "features", "consumers", "workflows"];
/// What the crate's root offers, and whose it is.
const AT_THE_ROOT: [(&str, &str); 5] = [
    ("App", "store::app"),
    ("Ctx", "store::app"),
    ("Error", "base::error"),
    ("Result", "base::error"),
    ("Timestamp", "base::time"),
];

/// Each file's path below `folder`, and its code without comments and unit tests.
fn sources(folder: &str) -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let (mut folders, mut found) = (vec![root.clone()], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it == "rs") {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]").next().unwrap().lines();
                let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
                found.push((path.strip_prefix(&root).unwrap().to_str().unwrap().to_owned(), code.join("\n")));
            }
        }
    }
    found
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

fn after<'a>(code: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    code.split(mark).skip(1)
}

/// The first `depth` parts of each path that `text` begins with, which is several if it has braces.
fn paths(text: &str, depth: usize) -> Vec<String> {
    let Some(group) = text.strip_prefix('{') else {
        let word = first_word(text);
        return match text.strip_prefix(word).unwrap().strip_prefix("::").filter(|_| depth > 1) {
            Some(rest) => paths(rest, depth - 1).iter().map(|rest| format!("{word}::{rest}")).collect(),
            None => vec![word.to_owned()],
        };
    };
    let (mut found, mut open) = (paths(group.trim_start(), depth), 0);
    for (at, c) in group.char_indices() {
        match c {
            '{' => open += 1,
            '}' if open == 0 => break,
            '}' => open -= 1,
            ',' if open == 0 => found.extend(paths(group.split_at(at + 1).1.trim_start(), depth)),
            _ => {}
        }
    }
    found.retain(|path| !path.is_empty());
    found
}

/// Each subject's code. `super` may not lead out of a subject, so `crate` paths show all that it imports.
fn subjects(files: Vec<(String, String)>) -> BTreeMap<String, String> {
    let mut subjects = BTreeMap::<String, String>::new();
    for (path, code) in files {
        let module: Vec<_> = path.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
        assert!(
            LAYERS.contains(&module[0]) || ["lib", "released"].contains(&module[0]),
            "{path} is in no layer"
        );
        if module.len() > 1 && module[0] != "released" {
            assert!(
                !code.contains(&"super::".repeat(module.len() - 1)),
                "{path} leaves its subject by `super`"
            );
            subjects.entry(module[..2].join("::")).or_default().push_str(&format!("\n{code}"));
        }
    }
    subjects
}

/// The methods that `code` adds to types of other subjects. Calling one needs no import.
fn added_methods(code: &str) -> Vec<&str> {
    let is_own = |name: &str| {
        ["struct", "enum"].iter().any(|it| after(code, it).any(|rest| first_word(rest.trim_start()) == name))
    };
    let blocks = after(code, "\nimpl").map(|block| block.split("\n}").next().unwrap());
    let added = blocks.filter(|block| {
        let header = block.split('{').next().unwrap();
        let type_name =
            header.split_once("> ").filter(|_| header.starts_with('<')).map_or(header.trim(), |it| it.1);
        !header.contains(" for ") && !is_own(first_word(type_name))
    });
    added.flat_map(|block| after(block, "fn ").map(first_word)).collect()
}

fn uses(subjects: &BTreeMap<String, String>) -> BTreeSet<(String, String)> {
    let mut uses = BTreeSet::new();
    for (subject, code) in subjects {
        for path in after(code, "crate::").flat_map(|rest| paths(rest, 2)) {
            let at_root = AT_THE_ROOT.iter().find(|(name, _)| *name == first_word(&path));
            let used = at_root.map_or(path.clone(), |(_, owner)| owner.to_string());
            assert!(subjects.contains_key(&used), "{subject} uses {path}, which is no subject");
            uses.insert((subject.clone(), used));
        }
        for method in added_methods(code) {
            let defines = |other: &&String| after(other, "fn ").any(|rest| first_word(rest) == method);
            if subjects.values().filter(defines).count() == 1 {
                let calls =
                    |other: &str| [".", "::"].iter().any(|it| other.contains(&format!("{it}{method}(")));
                let callers = subjects.iter().filter(|(_, other)| calls(other));
                uses.extend(callers.map(|(caller, _)| (caller.clone(), subject.clone())));
            }
        }
    }
    uses.retain(|(user, used)| user != used);
    uses
}

fn faults(files: Vec<(String, String)>) -> Vec<String> {
    let layer = |subject: &str| LAYERS.iter().position(|layer| *layer == first_word(subject));
    let uses = uses(&subjects(files));
    let upward = uses.iter().filter(|(user, used)| layer(user) < layer(used));
    let mut within: BTreeSet<_> = uses.iter().filter(|(user, used)| layer(user) == layer(used)).collect();
    // What is left after dropping every use that begins or ends a chain lies on a cycle.
    loop {
        let before = within.clone();
        within.retain(|(user, used)| {
            before.iter().any(|it| it.0 == *used) && before.iter().any(|it| it.1 == *user)
        });
        if within == before {
            break;
        }
    }
    let upward = upward.map(|(user, used)| format!("{user} uses {used}, of a later layer"));
    upward.chain(within.iter().map(|(user, used)| format!("{user} uses {used}, in a cycle"))).collect()
}

#[test]
fn layers_run_one_way_and_subjects_form_no_cycle() {
    let files = sources("shared/core/src");
    assert!(LAYERS.iter().all(|layer| files.iter().any(|(path, _)| path.starts_with(layer))));
    let faults = faults(files);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_upward_import_a_cycle_and_a_method_from_above_are_each_found() {
    let check =
        |files: [(&str, &str); 2]| faults(files.map(|(path, code)| (path.into(), code.into())).into());
    assert_eq!(
        check([("base/a.rs", "use crate::{base::a::A, model::{b}};"), ("model/b/mod.rs", "")]),
        ["base::a uses model::b, of a later layer"]
    );
    assert_eq!(
        check([("model/a.rs", "use crate::model::b::B;"), ("model/b/c.rs", "crate::model::a::run()")]),
        ["model::a uses model::b, in a cycle", "model::b uses model::a, in a cycle"]
    );
    assert_eq!(
        check([("base/a.rs", "struct A; A.grow();"), ("model/b.rs", "impl A {\n    fn grow() {}\n}")]),
        ["base::a uses model::b, of a later layer"]
    );
}

#[test]
fn the_project_uses_none_of_the_paths_that_are_kept_for_earlier_releases() {
    for (file, code) in ["shared/http", "functions", "cli", "tests/scenarios"].into_iter().flat_map(sources) {
        for path in after(&code, concat!("regulars_core", "::")).flat_map(|rest| paths(rest, 1)) {
            let is_current = LAYERS.contains(&&*path) || AT_THE_ROOT.iter().any(|(name, _)| *name == path);
            assert!(is_current, "{file} uses the earlier path {path}");
        }
    }
}

#[test]
fn every_kind_of_task_is_in_the_table_of_jobs() {
    let files = sources("shared/core/src");
    let (_, table) = files.iter().find(|(path, _)| path == "workflows/jobs.rs").unwrap();
    let listed: BTreeSet<_> = after(table, "tasks![")
        .next()
        .unwrap()
        .split(']')
        .next()
        .unwrap()
        .split(|c: char| !c.is_alphanumeric())
        .collect();
    let tasks: Vec<_> =
        files.iter().flat_map(|(_, code)| after(code, " Task for ").map(first_word)).collect();
    assert!(tasks.len() > 10 && tasks.iter().all(|task| listed.contains(task)), "{tasks:?}");
}
