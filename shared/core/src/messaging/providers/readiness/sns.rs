//! SNS accepts a message that its sandbox or spend limit will drop, so only asking shows either.

use aws_config::SdkConfig;
use aws_sdk_sns::Client;

use super::number;
use crate::base::settings::Env;
use crate::messaging::providers::Finding;

const SPEND_LIMIT: &str = "MonthlySpendLimit";
/// In US dollars.
const NEW_ACCOUNTS_LIMIT: f64 = 1.0;
const RAISE_THE_LIMIT: &str = "Ask AWS Support for a higher SMS spend quota, then run: \
    aws sns set-sms-attributes --attributes MonthlySpendLimit=DOLLARS";

pub(super) async fn examine(env: &Env, aws: &SdkConfig, region: &str) -> Vec<Finding> {
    let client = Client::new(aws);
    let mut findings = vec![sandbox(&client, region).await, spend_limit(&client).await];
    findings.push(match env.get("SNS_ORIGINATION_NUMBER") {
        Some(from) => number::examine(&from, aws, region).await,
        None => Finding::warning(
            "SNS_ORIGINATION_NUMBER is not set. US phones are reached only from a registered number.",
            "If you have members there, register a number in AWS End User Messaging and set it.",
        ),
    });
    findings
}

async fn sandbox(client: &Client, region: &str) -> Finding {
    match client.get_sms_sandbox_account_status().send().await {
        Ok(status) if status.is_in_sandbox() => Finding::problem(
            format!(
                "SNS is in the SMS sandbox in {region}, and reaches only numbers that you have verified."
            ),
            "Ask to leave it in the SNS console, under Text messaging (SMS). Until then, verify your own number there.",
        ),
        Ok(_) => Finding::Fine(format!("SNS is out of the SMS sandbox in {region}.")),
        Err(error) => Finding::unanswered("sns:GetSMSSandboxAccountStatus", &error),
    }
}

async fn spend_limit(client: &Client) -> Finding {
    let attributes = match client.get_sms_attributes().send().await {
        Ok(reply) => reply.attributes.unwrap_or_default(),
        Err(error) => return Finding::unanswered("sns:GetSMSAttributes", &error),
    };
    match attributes.get(SPEND_LIMIT).and_then(|dollars| dollars.parse::<f64>().ok()) {
        Some(dollars) if dollars > NEW_ACCOUNTS_LIMIT => {
            Finding::Fine(format!("SNS may spend ${dollars} a month on SMS."))
        }
        Some(dollars) => Finding::problem(
            format!("SNS stops sending SMS once it has spent ${dollars} in a month."),
            RAISE_THE_LIMIT,
        ),
        None => Finding::warning(
            "SNS names no monthly spend limit, so the account's quota applies. A new account's is $1.",
            RAISE_THE_LIMIT,
        ),
    }
}
