//! What `regulars doctor` says about the wallets. It makes no pass and sends no push.

use std::time::Duration;

use aws_config::SdkConfig;

use super::apple::Apple;
use super::google::Google;
use crate::Timestamp;
use crate::base::settings::{Env, Settings};
use crate::messaging::providers::Finding;

const WARN_BEFORE: Duration = Duration::from_hours(45 * 24);
const RENEW: &str = "Make a new certificate for the same pass type, as docs/operator/wallets.md describes.";

/// Empty where no wallet is set up.
pub async fn examine(env: &Env, aws: &SdkConfig, now: Timestamp) -> Vec<Finding> {
    let Ok(settings) = Settings::read(env) else { return Vec::new() };
    let mut findings = Vec::new();
    match Apple::load(&settings, env, aws, false).await {
        Ok(apple) => findings.extend(apple.map(|apple| certificate(&apple, now))),
        Err(error) => findings.push(error.into()),
    }
    match Google::load(&settings, env, aws, false).await {
        Ok(Some(google)) => findings.push(issuer(&google, now).await),
        Ok(None) => {}
        Err(error) => findings.push(error.into()),
    }
    if !findings.is_empty() && settings.public_url.is_none_or(|url| url.scheme() != "https") {
        findings.push(Finding::Problem {
            what: "PUBLIC_URL is not an https address, so Apple's passes get no updates and Google's no pictures."
                .to_owned(),
            fix: "Set it to the installation's address, such as https://cards.example.com.".to_owned(),
        });
    }
    findings
}

fn certificate(apple: &Apple, now: Timestamp) -> Finding {
    let (name, end) = (&apple.signer.pass_type, apple.signer.expires_at);
    let day = end.utc_date();
    if end <= now {
        let what =
            format!("Apple's certificate for {name} expired on {day}. No pass can be added or updated.");
        Finding::Problem { what, fix: RENEW.to_owned() }
    } else if end <= now + WARN_BEFORE {
        Finding::warning(format!("Apple's certificate for {name} expires on {day}."), RENEW)
    } else {
        Finding::Fine(format!("Apple's certificate for {name} is good until {day}"))
    }
}

async fn issuer(google: &Google, now: Timestamp) -> Finding {
    match google.try_access(now).await {
        Ok(()) => Finding::Fine(format!("Google lets the service account use issuer {}", google.issuer)),
        Err(error) => Finding::Problem {
            what: format!("Issuer {} cannot be used. {}", google.issuer, error.cause().unwrap_or_default()),
            fix: "Enable the Google Wallet API, and add the service account to the issuer's users."
                .to_owned(),
        },
    }
}
