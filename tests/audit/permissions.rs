//! Each function is granted what it was seen to use, and no table access besides.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::template::{template, template_functions};
use crate::{RECORD, each, text};

/// `(function, action, resource)`. A table is named by its label, and other services' resources by `*`.
type Access = (String, String, String);

fn used() -> BTreeSet<Access> {
    let actions = RECORD.iter().filter(|fact| fact.get("action").is_some());
    actions
        .map(|fact| ["function", "action", "resource"].map(|name| text(&fact[name]).to_owned()).into())
        .collect()
}

/// Each statement of a function's own policies and of the managed ones it names.
fn statements(function: &Value) -> Vec<Value> {
    let template = template();
    let document = |policy: &Value| match policy["!Ref"].as_str() {
        Some(managed) => template["Resources"][managed]["Properties"]["PolicyDocument"].clone(),
        None => policy.clone(),
    };
    let statements = each(&function["Policies"])
        .flat_map(|policy| each(&document(policy)["Statement"]).cloned().collect::<Vec<_>>());
    // A conditional statement is taken as granted.
    statements.map(|statement| statement.pointer("/!If/1").cloned().unwrap_or(statement)).collect()
}

fn granted() -> BTreeSet<Access> {
    let mut granted = BTreeSet::new();
    for (function, properties) in template_functions() {
        for statement in statements(&properties) {
            assert_eq!(statement["Effect"], "Allow", "{statement}");
            for action in each(&statement["Action"]).map(text) {
                let resources = match action.starts_with("dynamodb:") {
                    true => each(&statement["Resource"]).map(table).collect(),
                    false => vec!["*".to_owned()],
                };
                granted.extend(
                    resources.into_iter().map(|resource| (function.clone(), action.to_owned(), resource)),
                );
            }
        }
    }
    granted
}

/// `!GetAtt DataTable.Arn` is `data`, and `!Sub ${DataTable.Arn}/index/gsi1` is `data/index/gsi1`.
fn table(resource: &Value) -> String {
    let arn = text(resource.get("!GetAtt").unwrap_or(&resource["!Sub"]));
    arn.replace("${", "").replace('}', "").replace("Table.Arn", "").to_lowercase()
}

#[test]
fn everything_used_is_granted() {
    let used = used();
    let idle: Vec<_> = template_functions()
        .into_iter()
        .map(|it| it.0)
        .filter(|name| !used.iter().any(|it| it.0 == *name))
        .collect();
    assert!(idle.is_empty(), "no scenario ran {idle:?}");

    let missing: Vec<_> = used.difference(&granted()).cloned().collect();
    assert!(missing.is_empty(), "used but not granted: {missing:?}");
}

#[test]
fn no_table_access_is_granted_that_is_never_used() {
    let unused: Vec<_> = granted()
        .difference(&used())
        .filter(|(_, action, _)| action.starts_with("dynamodb:"))
        .cloned()
        .collect();
    assert!(unused.is_empty(), "granted but never used: {unused:?}");
}

/// Functions log each setting as they read it, and each secret as they use it.
#[test]
fn every_setting_that_a_function_reads_is_given_to_it() {
    let template = template();
    let mut missing = BTreeSet::new();
    for (function, properties) in template_functions() {
        let logged = |field: &str| -> BTreeSet<_> {
            let own = RECORD.iter().filter(|fact| fact["function"] == function);
            own.filter_map(|fact| fact["log"][field].as_str()).collect()
        };
        let (own, shared) = (
            &properties["Environment"]["Variables"],
            &template["Globals"]["Function"]["Environment"]["Variables"],
        );
        let given = |name: &str| own.get(name).or(shared.get(name));
        let settings = logged("setting");
        assert!(settings.contains("TABLE_PREFIX"), "the binary of {function} was never started");

        // A secret comes by its ARN, and the SDK's own variables come from Lambda.
        let ours = settings.iter().filter(|name| !name.starts_with("AWS_"));
        let absent = ours.filter(|name| given(name).or(given(&format!("{name}_ARN"))).is_none());
        missing.extend(absent.map(|name| format!("{function} is not given {name}")));
        for arn in logged("secret").iter().map(|name| format!("{name}_ARN")) {
            if given(&arn).is_none() || !settings.contains(arn.as_str()) {
                missing.insert(format!("{function} uses, and does not load, {arn}"));
            }
        }
        let readable: Vec<_> = statements(&properties)
            .into_iter()
            .filter(|it| it["Action"] == "secretsmanager:GetSecretValue")
            .collect();
        for (name, secret) in settings
            .iter()
            .filter(|name| name.ends_with("_ARN"))
            .filter_map(|name| Some((name, given(name)?)))
        {
            if !readable
                .iter()
                .flat_map(|statement| each(&statement["Resource"]))
                .any(|resource| resource.to_string().contains(&secret.to_string()))
            {
                missing.insert(format!("{function} may not read {name}"));
            }
        }
    }
    assert!(missing.is_empty(), "{missing:#?}");
}
