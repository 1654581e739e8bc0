//! The number that SNS sends from. It belongs to AWS End User Messaging, and SNS may use it only once a resource policy
//! says so, even in the same account.

use aws_config::SdkConfig;
use reqwest::Method;
use serde_json::{Value, json};

use crate::base::aws_call::AwsService;
use crate::messaging::providers::Finding;

const SNS: &str = "sns.amazonaws.com";
const SEND: &str = "sms-voice:SendTextMessage";
/// Of 100 numbers each.
const MOST_PAGES: usize = 50;

pub(super) async fn examine(number: &str, aws: &SdkConfig, region: &str) -> Finding {
    judge(&AwsService::sms_voice(aws, region), number, region).await.unwrap_or_else(|finding| finding)
}

async fn judge(service: &AwsService, number: &str, region: &str) -> Result<Finding, Finding> {
    let found = find(service, number).await?.ok_or_else(|| {
        Finding::problem(
            format!("The account has no number {number} in {region}."),
            "Set SNS_ORIGINATION_NUMBER to one that AWS End User Messaging lists under Phone numbers.",
        )
    })?;
    let text = |name: &str| found.get(name).and_then(Value::as_str);
    if text("Status") != Some("ACTIVE") {
        return Ok(Finding::problem(
            format!("{number} is not active yet."),
            "Complete its registration in AWS End User Messaging, and wait for the carriers to approve it.",
        ));
    }
    // A number in a pool is shared through the pool.
    let arn = text("PhoneNumberArn").unwrap_or_default();
    let pool =
        text("PoolId").zip(arn.rsplit_once(':')).map(|(id, (account, _))| format!("{account}:pool/{id}"));
    for resource in pool.as_deref().into_iter().chain([arn]) {
        let reply = ask(service, "GetResourcePolicy", json!({"ResourceArn": resource})).await?;
        let policy = reply.get("Policy").and_then(Value::as_str).unwrap_or_default();
        if lets_sns_send(&serde_json::from_str(policy).unwrap_or_default()) {
            return Ok(Finding::Fine(format!("{number} is shared with SNS.")));
        }
    }
    let resource = pool.as_deref().unwrap_or(arn);
    let statement =
        json!({"Effect": "Allow", "Principal": {"Service": SNS}, "Action": SEND, "Resource": resource});
    let policy = json!({"Version": "2012-10-17", "Statement": [statement]});
    Ok(Finding::problem(
        format!("{number} is not shared with SNS, so SNS cannot send from it."),
        format!(
            "This replaces any policy that it has. Run: \
            aws pinpoint-sms-voice-v2 put-resource-policy --resource-arn {resource} --policy '{policy}'"
        ),
    ))
}

async fn find(service: &AwsService, number: &str) -> Result<Option<Value>, Finding> {
    let is_it = |listed: &&Value| {
        let listed = listed.get("PhoneNumber").and_then(Value::as_str).unwrap_or_default();
        listed.trim_start_matches('+') == number.trim_start_matches('+')
    };
    let mut request = json!({"MaxResults": 100});
    for _ in 0..MOST_PAGES {
        let page = ask(service, "DescribePhoneNumbers", request).await?;
        let found = each(page.get("PhoneNumbers")).find(is_it).cloned();
        match page.get("NextToken").and_then(Value::as_str) {
            Some(token) if found.is_none() => request = json!({"MaxResults": 100, "NextToken": token}),
            _ => return Ok(found),
        }
    }
    Ok(None)
}

fn lets_sns_send(policy: &Value) -> bool {
    let covers_sending = |action: &str| match action.strip_suffix('*') {
        Some(start) => SEND.starts_with(start),
        None => action.eq_ignore_ascii_case(SEND),
    };
    each(policy.get("Statement")).any(|statement| {
        statement.get("Effect").is_some_and(|effect| effect == "Allow")
            && each(statement.pointer("/Principal/Service")).any(|service| service == SNS)
            && each(statement.get("Action")).filter_map(Value::as_str).any(covers_sending)
    })
}

/// A policy may give one value where it could give a list.
fn each(value: Option<&Value>) -> impl Iterator<Item = &Value> {
    value.into_iter().flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice))
}

/// `Null` if there is no such resource.
async fn ask(service: &AwsService, operation: &str, request: Value) -> Result<Value, Finding> {
    let unanswered = |cause: String| Finding::unanswered_because(&format!("sms-voice:{operation}"), &cause);
    let target = format!("PinpointSMSVoiceV2.{operation}");
    let headers = [("content-type", "application/x-amz-json-1.0"), ("x-amz-target", target.as_str())];
    let reply = service.call(Method::POST, "/", &headers, request.to_string()).await.map_err(unanswered)?;
    let status = reply.status();
    let body: Value = reply.json().await.map_err(|_| unanswered(format!("HTTP {status}")))?;
    let code = body.get("__type").and_then(Value::as_str).and_then(|it| it.rsplit('#').next());
    match code {
        _ if status.is_success() => Ok(body.clone()),
        Some("ResourceNotFoundException") => Ok(Value::Null),
        code => Err(unanswered(code.map_or_else(|| format!("HTTP {status}"), str::to_owned))),
    }
}
