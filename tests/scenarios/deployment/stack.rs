//! The template as CloudFormation gets it, after SAM's own transform.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::process::{aws_environment, free_address, tool};
use crate::support::*;

/// SAM's own library, which calls no service. Packaging would put an upload's address in `CodeUri`.
const TRANSFORM: &str = r#"
import json
from samtranslator.parser.parser import Parser
from samtranslator.translator.translator import Translator
from samtranslator.yaml_helper import yaml_parse

template = yaml_parse(open("template.yaml").read())
template["Globals"]["Function"]["CodeUri"] = "s3://bucket/code.zip"
for resource in template["Resources"].values():
    resource.get("Properties", {}).pop("CodeUri", None)
print(json.dumps(Translator({}, Parser()).translate(template, {})))
"#;

fn resources() -> Vec<(String, Value)> {
    let mut command = Command::new(tool("bin/python"));
    command.args(["-c", TRANSFORM]).current_dir(repository());
    let output = command
        .envs(aws_environment(free_address()))
        .env("AWS_DEFAULT_REGION", "us-east-1")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut template: Value = serde_json::from_slice(&output.stdout).unwrap();
    serde_json::from_value::<serde_json::Map<_, _>>(template["Resources"].take())
        .unwrap()
        .into_iter()
        .collect()
}

/// The names that a resource gives itself, which no other in the account and region may have.
fn own_names(resource: &Value) -> Vec<&Value> {
    let kind = resource["Type"].as_str().unwrap().rsplit("::").next().unwrap();
    let properties = &resource["Properties"];
    let names = [
        &properties["Name"],
        &properties[format!("{kind}Name")],
        &properties[format!("{kind}Config")]["Name"],
    ];
    // A stage's name belongs to its API.
    names.into_iter().filter(|name| !name.is_null() && kind != "Stage").collect()
}

#[test]
fn two_stacks_share_no_name_and_a_stack_can_send_and_have_a_firewall() {
    let resources = resources();
    let of_type =
        |kind: &'static str| resources.iter().map(|(_, it)| it).filter(move |it| it["Type"] == kind);

    assert_eq!(of_type("AWS::Scheduler::Schedule").count(), 2);
    let names: Vec<_> =
        resources.iter().flat_map(|(id, it)| own_names(it).into_iter().map(move |name| (id, name))).collect();
    assert!(names.len() > 10);
    for (id, name) in names {
        assert!(name.to_string().contains("AWS::StackName"), "{id} is called {name} in every stack");
    }

    let statements = of_type("AWS::IAM::ManagedPolicy")
        .flat_map(|it| it["Properties"]["PolicyDocument"]["Statement"].as_array().unwrap());
    let sending: Vec<_> = statements
        .filter(|it| it["Action"] == "ses:SendEmail")
        .map(|it| it["Resource"].to_string())
        .collect();
    assert!(
        matches!(&sending[..], [on] if on.contains(":identity/*") && on.contains(":configuration-set/*")),
        "{sending:?}"
    );

    let distribution =
        &of_type("AWS::CloudFront::Distribution").next().unwrap()["Properties"]["DistributionConfig"];
    assert_eq!(distribution["WebACLId"]["Fn::If"][1], json!({"Ref": "WebACLId"}));
}

#[test]
fn bounces_reach_the_worker_and_the_accounts_standing_is_watched() {
    let resources = resources();
    let of_type = |kind: &'static str| {
        resources.iter().filter(move |(_, it)| it["Type"] == kind).map(|(_, it)| &it["Properties"])
    };
    let destination = of_type("AWS::SES::ConfigurationSetEventDestination").next().unwrap();
    let topic = &destination["EventDestination"]["SnsDestination"]["TopicARN"];
    assert_eq!(destination["EventDestination"]["MatchingEventTypes"], json!(["bounce", "complaint"]));
    assert!(of_type("AWS::SNS::TopicPolicy").any(|it| it["Topics"][0] == *topic));
    let worker = json!({"Fn::GetAtt": ["WorkerFunction", "Arn"]});
    assert!(of_type("AWS::SNS::Subscription").any(|it| it["TopicArn"] == *topic && it["Endpoint"] == worker));
    for function in of_type("AWS::Lambda::Function") {
        let given = &function["Environment"]["Variables"]["SES_CONFIGURATION_SET"];
        assert_eq!(given["Fn::If"][1], destination["ConfigurationSetName"]);
    }

    for (namespace, metric) in [
        ("AWS/SES", "Reputation.BounceRate"),
        ("AWS/SES", "Reputation.ComplaintRate"),
        ("AWS/SNS", "SMSMonthToDateSpentUSD"),
    ] {
        assert!(
            of_type("AWS::CloudWatch::Alarm")
                .any(|it| it["Namespace"] == namespace && it["MetricName"] == metric)
        );
    }
}
