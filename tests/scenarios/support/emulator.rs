//! The function binaries under AWS's runtime emulator, with moto for SNS, SES and Secrets Manager.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::process::Command;

use regulars_core::base::secrets::Secret;
use serde_json::{Value, json};

use super::process::{Process, aws_environment, built, free_address, tool};
use super::template::{template, template_functions};
use super::{PUBLIC_URL, Text, loopback_client, repository, test_secret};

pub const SENDER: &str = "codes@cards.example.com";
pub const ORIGIN_SECRET: &str = "origin-secret-of-the-sample-events";

fn event_text(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("events/{name}.json"))).unwrap()
}

pub fn event(name: &str) -> Value {
    serde_json::from_str(&event_text(name)).unwrap()
}

pub struct Moto {
    pub address: SocketAddr,
    _process: Process,
}

impl Moto {
    /// With the stack's secrets, named as their settings are, and a verified sender.
    pub async fn start() -> Self {
        let address = free_address();
        let mut command = Command::new(tool("bin/moto_server"));
        let process = Process::start(command.args(["-H", "127.0.0.1", "-p", &address.port().to_string()]));
        let moto = Self { address, _process: process.until_listening(address).await };
        let secrets = Secret::ALL.map(|secret| (secret.setting(), test_secret(secret)));
        for (name, value) in secrets.into_iter().chain([("ORIGIN_SECRET", ORIGIN_SECRET.to_owned())]) {
            let body = json!({"Name": name, "SecretString": value});
            moto.secrets_manager("CreateSecret", body).await;
        }
        for queue in ["OrdinaryQueue", "OutboundQueue", "BulkQueue"] {
            moto.sqs("CreateQueue", json!({"QueueName": queue})).await;
        }
        let identity = moto.request("ses", "/v2/email/identities").json(&json!({"EmailIdentity": SENDER}));
        identity.send().await.unwrap().error_for_status().unwrap();
        moto
    }

    /// Named as a stack names its own.
    pub async fn add_secrets(&self, stack: &str, value: impl Fn(Secret) -> String) {
        for secret in Secret::ALL {
            let body =
                json!({"Name": format!("{stack}/{}", secret.setting()), "SecretString": value(secret)});
            self.secrets_manager("CreateSecret", body).await;
        }
    }

    pub async fn secrets_manager(&self, action: &str, body: Value) -> Value {
        self.call("secretsmanager", &format!("secretsmanager.{action}"), "1.1", body).await
    }

    async fn sqs(&self, action: &str, body: Value) -> Value {
        self.call("sqs", &format!("AmazonSQS.{action}"), "1.0", body).await
    }

    /// What waits in the template's queue of that name, as the event that Lambda would make of it.
    pub async fn take_messages(&self, queue: &str) -> Value {
        let request =
            json!({"QueueUrl": queue_url(queue), "MaxNumberOfMessages": 10, "VisibilityTimeout": 600});
        let messages = self.sqs("ReceiveMessage", request).await["Messages"].take();
        let messages = messages.as_array().unwrap_or_else(|| panic!("nothing waits in {queue}")).iter();
        json!({"Records": messages.map(|it| json!({"eventSource": "aws:sqs", "body": it["Body"]})).collect::<Value>()})
    }

    async fn call(&self, service: &str, target: &str, version: &str, body: Value) -> Value {
        let request = self.request(service, "/").header("x-amz-target", target);
        let reply = request
            .header("content-type", format!("application/x-amz-json-{version}"))
            .json(&body)
            .send()
            .await;
        reply.unwrap().error_for_status().unwrap().json().await.unwrap()
    }

    /// Moto picks the service from the signature's scope, and checks nothing else of it.
    fn request(&self, service: &str, path: &str) -> reqwest::RequestBuilder {
        let signature = format!(
            "AWS4-HMAC-SHA256 Credential=local/20300115/us-east-1/{service}/aws4_request, SignedHeaders=host, Signature=0"
        );
        loopback_client().post(format!("http://{}{path}", self.address)).header("authorization", signature)
    }

    /// Everything that moto holds, messages included.
    pub async fn state(&self) -> Value {
        let reply = loopback_client().get(format!("http://{}/moto-api/data.json", self.address)).send().await;
        reply.unwrap().json().await.unwrap()
    }
}

pub struct Function {
    address: SocketAddr,
    pub process: Process,
}

impl Function {
    /// It gets the settings that the template gives it, and no others.
    pub async fn start(binary: &str, moto: &Moto, database: SocketAddr) -> Self {
        Self::start_with(binary, moto, database, &[]).await
    }

    /// `more` is for the emulator, such as `AWS_LAMBDA_FUNCTION_TIMEOUT`.
    pub async fn start_with(binary: &str, moto: &Moto, database: SocketAddr, more: &[(&str, &str)]) -> Self {
        Self::run(binary, moto.address, database, &more.iter().copied().collect()).await
    }

    /// `changes` replace, or add to, the settings that the template gives it.
    pub async fn run(binary: &str, services: SocketAddr, database: SocketAddr, changes: &Value) -> Self {
        let mut environment = aws_environment(services);
        environment.insert("AWS_ENDPOINT_URL_DYNAMODB".to_owned(), format!("http://{database}"));
        environment.extend(settings_from_template(binary));
        environment
            .extend(changes.as_object().unwrap().iter().map(|(name, value)| (name.clone(), value.text())));

        let (address, runtime_api) = (free_address(), free_address());
        let mut command = Command::new(emulator());
        command.args(["--runtime-interface-emulator-address", &address.to_string()]);
        command.args(["--runtime-api-address", &runtime_api.to_string()]);
        let process = Process::start(command.arg(built(binary)).env_clear().envs(environment));
        Self { address, process: process.until_listening(address).await }
    }

    /// Invokes it with a file from `events/`, its placeholders filled in.
    pub async fn send(&self, event: &str, placeholders: &[(&str, &str)]) -> String {
        let event = event_text(event);
        let event = placeholders.iter().fold(event, |event, (name, value)| {
            assert!(event.contains(name), "the event has no {name}");
            event.replace(name, value)
        });
        self.handle(&event).await
    }

    pub async fn handle(&self, event: &impl ToString) -> String {
        let url = format!("http://{}/2015-03-31/functions/function/invocations", self.address);
        loopback_client().post(url).body(event.to_string()).send().await.unwrap().text().await.unwrap()
    }

    pub async fn invoke(&self, event: &str, placeholders: &[(&str, &str)]) -> Value {
        let reply = self.send(event, placeholders).await;
        serde_json::from_str(&reply).unwrap_or_else(|_| panic!("{reply}\n{}", self.process.output()))
    }

    pub fn record_log(&self, binary: &str) {
        let output = self.process.output();
        let lines =
            output.lines().filter_map(|line| serde_json::from_str(line).ok()).filter(Value::is_object);
        lines.for_each(|line| super::record::note_log(Some(binary), line));
    }

    /// The body of a 200 reply.
    pub async fn ok(&self, event: &str, placeholders: &[(&str, &str)]) -> Value {
        let reply = self.invoke(event, placeholders).await;
        assert_eq!(reply["statusCode"], 200, "{reply}\n{}", self.process.output());
        serde_json::from_str(&reply["body"].text()).unwrap()
    }
}

fn queue_url(name: &str) -> String {
    format!("https://sqs.us-east-1.amazonaws.com/123456789012/{name}")
}

fn emulator() -> std::path::PathBuf {
    let python = std::fs::read_dir(tool("lib")).unwrap().next().unwrap().unwrap().path();
    let architecture = if cfg!(target_arch = "aarch64") { "arm64" } else { "x86_64" };
    python.join(format!("site-packages/samcli/local/rapid/aws-lambda-rie-{architecture}"))
}

pub fn settings_from_template(binary: &str) -> HashMap<String, String> {
    let template = template();
    let (_, function) = template_functions().into_iter().find(|(name, _)| name == binary).unwrap();
    let resolve = |name: &str, value: &Value| match value["!Ref"].as_str() {
        Some("AWS::StackName") => "regulars".to_owned(),
        Some("PublicUrl") => PUBLIC_URL.to_owned(),
        Some("LogLevel") => "debug".to_owned(),
        Some("EmailFrom") => SENDER.to_owned(),
        Some("CooldownMinutesDefault") => "0".to_owned(),
        Some(resource) if template["Resources"][resource]["Type"] == "AWS::SecretsManager::Secret" => {
            name.strip_suffix("_ARN").unwrap().to_owned()
        }
        Some(resource) if template["Resources"][resource]["Type"] == "AWS::SQS::Queue" => queue_url(resource),
        Some(parameter) => plain(&template["Parameters"][parameter]["Default"]),
        // The resource that it would name is not there.
        None if value.get("!If").is_some() => plain(&value["!If"][2]),
        None => plain(value.get("!Sub").unwrap_or(value)).replace("${AWS::StackName}", "regulars"),
    };
    let given =
        [&template["Globals"]["Function"], &function].map(|it| it["Environment"]["Variables"].as_object());
    given.into_iter().flatten().flatten().map(|(name, value)| (name.clone(), resolve(name, value))).collect()
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        other => panic!("the tests cannot resolve the setting {other}"),
    }
}
