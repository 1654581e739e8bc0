//! The stack, as `template.yaml` describes it.

use serde_json::Value;

/// The template as JSON. A tagged value such as `!Ref Name` becomes `{"!Ref": "Name"}`.
pub fn template() -> Value {
    serde_json::to_value(
        serde_yaml_ng::from_str::<serde_yaml_ng::Value>(include_str!("../../../template.yaml")).unwrap(),
    )
    .unwrap()
}

/// Each function's binary and its `Properties`.
pub fn template_functions() -> Vec<(String, Value)> {
    let template = template();
    let functions = template["Resources"]
        .as_object()
        .unwrap()
        .values()
        .filter(|it| it["Type"] == "AWS::Serverless::Function");
    let binary =
        |function: &Value| function["Metadata"]["BuildProperties"]["Binary"].as_str().unwrap().to_owned();
    functions.map(|function| (binary(function), function["Properties"].clone())).collect()
}
