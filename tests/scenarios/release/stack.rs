//! A stack that was deployed from a release can be updated with the parameters that it has.

use serde_json::{Value, json};

use super::{assert_caught, assert_unbroken, changed, entries, is_lowered, is_raised, items, released_json};
use crate::support::template::template;

fn breaks(old: &Value, new: &Value) -> Vec<String> {
    let mut breaks = Vec::new();
    let uses = changed(new, "/Parameters", Value::Null).to_string();
    for (name, parameter) in entries(&old["Parameters"]) {
        let Some(now) = new["Parameters"].get(name) else {
            breaks.push(format!("{name} is gone"));
            continue;
        };
        breaks.extend(narrowed(parameter, now).map(|property| format!("{name} has another {property}")));
        if !uses.contains(&json!({"!Ref": name}).to_string()) && !uses.contains(&format!("${{{name}}}")) {
            breaks.push(format!("{name} is not used"));
        }
    }
    for (name, parameter) in entries(&new["Parameters"]) {
        let was_required = old["Parameters"].get(name).is_some_and(|it| it["Default"].is_null());
        if parameter["Default"].is_null() && !was_required {
            breaks.push(format!("{name} needs a default"));
        }
    }
    let gone =
        items(&old["Outputs"]).iter().filter(|name| new["Outputs"].get(name.as_str().unwrap()).is_none());
    breaks.extend(gone.map(|name| format!("the output {name} is gone")));
    breaks
}

/// The properties by which `new` may refuse a value that `old` took.
fn narrowed(old: &Value, new: &Value) -> impl Iterator<Item = &'static str> {
    let differs =
        ["Type", "AllowedPattern"].into_iter().filter(|it| !new[it].is_null() && new[it] != old[it]);
    let raised = ["MinValue", "MinLength"].into_iter().filter(|it| is_raised(&old[it], &new[it]));
    let lowered = ["MaxValue", "MaxLength"].into_iter().filter(|it| is_lowered(&old[it], &new[it]));
    let (was, is) = (items(&old["AllowedValues"]), items(&new["AllowedValues"]));
    let fewer = !is.is_empty() && (was.is_empty() || was.iter().any(|value| !is.contains(value)));
    differs.chain(raised).chain(lowered).chain(fewer.then_some("AllowedValues"))
}

#[test]
fn the_template_has_every_released_parameter_and_output() {
    for released in released_json("stack.json") {
        assert_unbroken(&breaks(&released, &template()));
    }
}

#[test]
fn each_break_of_the_template_is_caught_and_additions_pass() {
    for released in released_json("stack.json") {
        let after = |pointer, value| breaks(&released, &changed(&template(), pointer, value));
        for (pointer, value, expected) in [
            ("/Parameters/LogLevel", Value::Null, "LogLevel is gone"),
            ("/Parameters/LogLevel/Default", Value::Null, "LogLevel needs a default"),
            ("/Parameters/LogLevel/AllowedValues", json!(["info"]), "LogLevel has another AllowedValues"),
            ("/Parameters/SmtpHost/AllowedValues", json!([""]), "SmtpHost has another AllowedValues"),
            ("/Parameters/SmtpHost/AllowedPattern", json!("a+"), "SmtpHost has another AllowedPattern"),
            ("/Parameters/SmtpPort/Type", json!("Number"), "SmtpPort has another Type"),
            ("/Parameters/JobLists/MinValue", json!(5), "JobLists has another MinValue"),
            ("/Parameters/JobLists/MaxValue", json!(255), "JobLists has another MaxValue"),
            ("/Parameters/Extra", json!({"Type": "String"}), "Extra needs a default"),
            ("/Resources", json!({}), "RequestsPerSecond is not used"),
            ("/Outputs/Address", Value::Null, r#"the output "Address" is gone"#),
        ] {
            assert_caught(&after(pointer, value), expected);
        }
        assert_unbroken(&after("/Parameters/Extra", json!({"Type": "String", "Default": ""})));
        assert_unbroken(&after("/Parameters/LogLevel/AllowedValues", Value::Null));
    }
}
