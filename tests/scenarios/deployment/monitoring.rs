//! The `essential` level of monitoring: its alarms watch what it emits, and it costs what the manual says.

use regulars_core::base::metrics::ESSENTIAL;
use serde_json::{Value, json};

use crate::support::emulator::{Function, Moto};
use crate::support::host::{Host, serve};
use crate::support::template::template;
use crate::support::*;

/// The properties of each resource of that type which a stack at this level has.
fn resources(kind: &str) -> Vec<Value> {
    let all = template()["Resources"].take();
    let wanted = all
        .as_object()
        .unwrap()
        .values()
        .filter(|it| it["Type"] == kind && it["Condition"] != "MonitorsFully");
    wanted.map(|it| it["Properties"].clone()).collect()
}

#[test]
fn its_alarms_watch_the_essential_metrics_for_under_five_dollars() {
    let alarms = resources("AWS::CloudWatch::Alarm");
    let ours = alarms.iter().filter(|alarm| !alarm["Namespace"].is_string());
    let mut watched: Vec<_> =
        ours.map(|alarm| (alarm["MetricName"].text(), alarm["Dimensions"].clone())).collect();
    watched.sort_by_key(|(name, _)| name.clone());
    assert_eq!(watched, ESSENTIAL.map(|name| (name.to_owned(), Value::Null)));
    assert!(resources("AWS::CloudWatch::Dashboard").is_empty());

    // The prices of docs/operator/operating.md, whose 58 cents are the worker's schedule and the polling of its queues.
    let cents =
        40 * resources("AWS::SecretsManager::Secret").len() + 30 * ESSENTIAL.len() + 10 * alarms.len() + 58;
    let manual = std::fs::read_to_string(repository().join("docs/operator/operating.md")).unwrap();
    assert!(cents < 500 && manual.contains(&format!("${}.{:02}", cents / 100, cents % 100)), "{cents} cents");
}

fn lines_about(metric: &str, log: &str) -> Vec<Value> {
    let lines = log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    lines.filter(|line| line.get(metric).is_some()).collect()
}

#[tokio::test]
async fn other_counts_stay_in_the_log_and_are_not_billed() {
    let data = tempfile::tempdir().unwrap();
    let settings = [("METRICS_NAMESPACE", "Regulars/test"), ("MONITORING", "essential")];
    let host = Host::run(serve(data.path(), &["--demo"]).envs(settings)).await;

    host.sign_in("ann@mail.example", json!({})).await;

    let sent = lines_about("CodesSent", &host.process.output());
    assert!(
        matches!(&sent[..], [line] if line["Channel"] == "email" && line.get("_aws").is_none()),
        "{sent:?}"
    );
}

#[tokio::test]
async fn failed_messages_are_one_metric_for_all_channels() {
    let (app, moto) = tokio::join!(TestApp::start(), Moto::start());
    let nobody = format!("http://{}", process::free_address());
    let settings = [("MONITORING", "essential"), ("AWS_ENDPOINT_URL_SNS", &nobody)];
    let function = Function::start_with("request-otp", &moto, app.database.address, &settings).await;

    function.invoke("request-otp", &[]).await;

    let failed = lines_about("DeliveryFailures", &function.process.output());
    assert_eq!(failed[0]["_aws"]["CloudWatchMetrics"][0]["Dimensions"], json!([[]]), "{failed:?}");
}
