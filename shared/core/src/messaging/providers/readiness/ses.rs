//! SES: the account's standing in this region, and the sender's identity.

use aws_config::SdkConfig;
use aws_sdk_sesv2::Client;
use aws_sdk_sesv2::types::{DkimAttributes, DkimStatus};

use crate::base::input::Email;
use crate::messaging::providers::Finding;

pub(super) async fn examine(from: &Email, aws: &SdkConfig, region: &str) -> Vec<Finding> {
    let client = Client::new(aws);
    let mut findings = account(&client, region).await;
    findings.push(sender(&client, from, region).await);
    findings
}

async fn account(client: &Client, region: &str) -> Vec<Finding> {
    let account = match client.get_account().send().await {
        Ok(account) => account,
        Err(error) => return vec![Finding::unanswered("ses:GetAccount", &error)],
    };
    let mut findings = vec![if account.production_access_enabled() {
        Finding::Fine(format!("SES is out of the sandbox in {region}."))
    } else {
        Finding::problem(
            format!("SES is in the sandbox in {region}, and reaches only addresses that you have verified."),
            "Request production access in the SES console, from the Account dashboard.",
        )
    }];

    let answer_aws =
        "See the SES console's Reputation metrics, and answer the case that AWS Support has opened.";
    match account.enforcement_status() {
        Some("SHUTDOWN") => {
            findings.push(Finding::problem("AWS has paused the account's email.", answer_aws))
        }
        _ if !account.sending_enabled() => findings.push(Finding::problem(
            "Sending is switched off for the account.",
            "Run: aws sesv2 put-account-sending-attributes --sending-enabled",
        )),
        Some("PROBATION") => {
            findings.push(Finding::warning("AWS is reviewing the account's email.", answer_aws))
        }
        _ => {}
    }
    // A quota of -1 is no limit.
    if let Some(quota) = account.send_quota()
        && (0.0..=quota.sent_last24_hours()).contains(&quota.max24_hour_send())
    {
        findings.push(Finding::problem(
            format!("The quota of {} emails in 24 hours is used up.", quota.max24_hour_send()),
            "Wait, or ask for a higher sending quota in Service Quotas.",
        ));
    }
    findings
}

/// A verified domain covers its addresses and its subdomains. SES also sends from an address that is verified alone, but
/// cannot sign for its domain, so the mail fails DMARC.
async fn sender(client: &Client, from: &Email, region: &str) -> Finding {
    let (address, domain) = (from.as_str(), from.domain());
    let (mut unverified, mut is_address_verified) = (None, false);
    for identity in [address].into_iter().chain(from.domains()) {
        match client.get_email_identity().email_identity(identity).send().await {
            Ok(found) if found.verified_for_sending_status() && identity == address => {
                is_address_verified = true
            }
            Ok(found) if found.verified_for_sending_status() => {
                return signing(identity, found.dkim_attributes());
            }
            Ok(_) => unverified = unverified.or(Some(identity)),
            Err(error) if error.as_service_error().is_some_and(|error| error.is_not_found_exception()) => {}
            Err(error) => return Finding::unanswered("ses:GetEmailIdentity", &error),
        }
    }
    let verify_the_domain = format!(
        "Run `aws sesv2 create-email-identity --email-identity {domain}`, and publish its DKIM records."
    );
    match unverified {
        None if is_address_verified => Finding::problem(
            format!(
                "SES has verified {address} only as an address. Its email fails DMARC, and is refused or taken for spam."
            ),
            verify_the_domain,
        ),
        Some(identity) if identity == address => Finding::problem(
            format!("SES has not verified {address} yet."),
            format!(
                "Open the link that SES mailed to it. To pass DMARC, verify its domain too. {verify_the_domain}"
            ),
        ),
        Some(identity) => Finding::problem(
            format!("SES has not verified {identity} yet."),
            "Publish the DKIM records that the SES console shows under Identities, and wait for DNS.",
        ),
        None => Finding::problem(
            format!("SES knows neither {address} nor its domain in {region}."),
            verify_the_domain,
        ),
    }
}

/// A domain can be verified by a TXT record alone, or have lost its DKIM records since.
fn signing(domain: &str, dkim: Option<&DkimAttributes>) -> Finding {
    if dkim.is_some_and(|dkim| !dkim.signing_enabled() || dkim.status() != Some(&DkimStatus::Success)) {
        return Finding::problem(
            format!("SES has verified {domain} but does not sign its email, which therefore fails DMARC."),
            "In the SES console, under Identities, enable DKIM for it and publish the records shown.",
        );
    }
    Finding::Fine(format!("SES has verified {domain}."))
}
