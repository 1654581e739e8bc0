//! Alarms and the dashboard may name only metrics that were seen to be emitted.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::template::template;
use crate::{each, log_lines, text};

/// `(name, channel)`
type Series = (String, Option<String>);

/// Read as CloudWatch reads the embedded format.
fn emitted() -> BTreeSet<Series> {
    let series = |line: &Value| {
        let directive = &line["_aws"]["CloudWatchMetrics"][0];
        let name = text(&directive["Metrics"][0]["Name"]);
        assert!(
            line[name].is_number() && line["_aws"]["Timestamp"] == true && directive["Namespace"].is_string(),
            "{line}"
        );
        (
            name.to_owned(),
            directive["Dimensions"][0][0].as_str().map(|dimension| text(&line[dimension]).to_owned()),
        )
    };
    log_lines().filter(|line| line.get("_aws").is_some()).map(series).collect()
}

/// At the full level of monitoring. The scenario `deployment::monitoring` covers the other.
fn resources(kind: &str) -> Vec<(String, Value)> {
    let Value::Object(all) = template()["Resources"].take() else { panic!("no resources") };
    all.into_iter()
        .filter(|(_, it)| it["Type"] == kind && it["Condition"] != "MonitorsEssentials")
        .map(|(name, mut it)| (name, it["Properties"].take()))
        .collect()
}

fn namespace() -> Value {
    template()["Globals"]["Function"]["Environment"]["Variables"]["METRICS_NAMESPACE"].take()
}

#[test]
fn every_alarm_watches_a_metric_that_is_emitted() {
    let (emitted, mut ours) = (emitted(), 0);
    for (alarm, properties) in resources("AWS::CloudWatch::Alarm") {
        let in_formulas =
            each(&properties["Metrics"]).filter_map(|query| query.pointer("/MetricStat/Metric"));
        for metric in in_formulas.chain(properties.get("MetricName").map(|_| &properties)) {
            if !metric["Namespace"].as_str().is_some_and(|namespace| namespace.starts_with("AWS/")) {
                let series = (
                    text(&metric["MetricName"]).to_owned(),
                    metric["Dimensions"][0]["Value"].as_str().map(str::to_owned),
                );
                assert!(
                    metric["Namespace"] == namespace() && emitted.contains(&series),
                    "{alarm} watches {metric}"
                );
                ours += 1;
            }
        }
    }
    assert!(ours > 0);
}

#[test]
fn the_dashboard_shows_every_metric_and_no_others() {
    let (_, dashboard) = resources("AWS::CloudWatch::Dashboard").remove(0);
    let body: Value = serde_json::from_str(text(&dashboard["DashboardBody"]["!Sub"])).unwrap();
    let rows = each(&body["widgets"]).flat_map(|widget| each(&widget["properties"]["metrics"]));
    let ours = rows.filter(|row| row[0] == namespace()["!Sub"]);
    let shown: BTreeSet<Series> =
        ours.map(|row| (text(&row[1]).to_owned(), row[3].as_str().map(str::to_owned))).collect();
    assert_eq!(shown, emitted());
}

#[test]
fn every_alarm_notifies_and_has_a_runbook_entry() {
    let manual = include_str!("../../docs/operator/operating.md");
    for (alarm, properties) in resources("AWS::CloudWatch::Alarm") {
        assert_eq!(properties["AlarmActions"][0]["!Ref"], "AlarmTopic", "{alarm}");
        assert!(manual.contains(&format!("\n### {alarm}\n")), "{alarm} has no runbook entry");
    }
}
