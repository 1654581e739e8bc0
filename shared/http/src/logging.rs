//! One flat JSON object per line. The fields of the request that an event belongs to are part of it.

use std::fmt::Debug;
use std::io::Write;

use regulars_core::base::metrics;
use regulars_core::base::settings::{Env, SettingError};
use regulars_core::base::time::{Clock, SystemClock};
use serde_json::{Map, Value, json};
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Subscriber};
use tracing_subscriber::Layer;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;

/// Logs to standard output. Metrics are left out unless `METRICS_NAMESPACE` is set.
pub fn init(env: &Env) -> Result<(), SettingError> {
    // A closed pipe must not take the request down with it.
    init_with(env, |line| drop(writeln!(std::io::stdout().lock(), "{line}")))
}

pub fn init_with(env: &Env, write: impl Fn(Value) + Send + Sync + 'static) -> Result<(), SettingError> {
    let namespace = env.get("METRICS_NAMESPACE");
    // Libraries stay at warnings: below that, the AWS SDK logs whole requests.
    let levels = Targets::new()
        .with_default(LevelFilter::WARN)
        .with_target("regulars", env.parse("LOG_LEVEL")?.unwrap_or(LevelFilter::INFO))
        .with_target(metrics::TARGET, if namespace.is_some() { LevelFilter::INFO } else { LevelFilter::OFF });
    let only_essential = match env.get("MONITORING").as_deref() {
        Some("essential") => true,
        Some("full") | None => false,
        Some(_) => return Err(SettingError::new("MONITORING", "expected full or essential")),
    };
    tracing_subscriber::registry().with(Lines { write, namespace, only_essential }).with(levels).init();
    Ok(())
}

struct Lines<Write> {
    write: Write,
    namespace: Option<String>,
    only_essential: bool,
}

impl<S, Write> Layer<S> for Lines<Write>
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    Write: Fn(Value) + 'static,
{
    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        if let Some(span) = context.span(id) {
            let mut fields = Fields::default();
            attributes.record(&mut fields);
            span.extensions_mut().insert(fields);
        }
    }

    fn on_record(&self, id: &Id, values: &Record<'_>, context: Context<'_, S>) {
        if let Some(span) = context.span(id)
            && let Some(fields) = span.extensions_mut().get_mut::<Fields>()
        {
            values.record(fields);
        }
    }

    fn on_event(&self, event: &Event<'_>, context: Context<'_, S>) {
        let (now, mut line) = (SystemClock.now(), Fields::default());
        for span in context.event_scope(event).into_iter().flat_map(|scope| scope.from_root()) {
            line.0.extend(span.extensions().get::<Fields>().into_iter().flat_map(|fields| fields.0.clone()));
        }
        event.record(&mut line);
        line.set("time", now.to_string());
        line.set("level", event.metadata().level().as_str());
        if let (metrics::TARGET, Some(namespace)) = (event.metadata().target(), &self.namespace) {
            line.embed_metric(namespace, self.only_essential, now.millis());
        }
        (self.write)(line.0.into());
    }
}

#[derive(Default)]
struct Fields(Map<String, Value>);

impl Fields {
    fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.0.insert(name.to_owned(), value.into());
    }

    /// CloudWatch's embedded format: `_aws` describes the metric, whose value and dimension sit at the root.
    fn embed_metric(&mut self, namespace: &str, only_essential: bool, timestamp: i64) {
        let (Some(Value::String(name)), Some(value)) = (self.0.remove("metric"), self.0.remove("value"))
        else {
            return;
        };
        self.set(&name, value);
        if only_essential && !metrics::ESSENTIAL.contains(&name.as_str()) {
            return;
        }
        let dimensions: &[&str] =
            if self.0.contains_key("Channel") && !only_essential { &["Channel"] } else { &[] };
        let unit = if name.ends_with("Seconds") { "Seconds" } else { "Count" };
        let directive = json!({"Namespace": namespace, "Dimensions": [dimensions], "Metrics": [{"Name": name, "Unit": unit}]});
        self.set("_aws", json!({"Timestamp": timestamp, "CloudWatchMetrics": [directive]}));
    }
}

impl Visit for Fields {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.set(field.name(), format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.set(field.name(), value);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.set(field.name(), value);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.set(field.name(), value);
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.set(field.name(), value);
    }
}
