//! `regulars doctor`, against a server that plays SNS's and SES's documented replies.

use serde_json::{Value, json};

use super::{Cli, assert_says};
use crate::delivery::loopback::{Loopback, META, TWILIO};
use crate::support::with;

const FROM: [&str; 2] = ["--set", "EMAIL_FROM=codes@mail.cards.example"];

async fn doctor(aws: &Loopback, arguments: &[&str], settings: &[(&str, &str)]) -> Result<String, String> {
    let cli = Cli::at(aws.url().trim_start_matches("http://").parse().unwrap());
    cli.run(&[&["doctor"], arguments].concat(), settings).await
}

fn sns_replies(aws: &Loopback, is_in_sandbox: bool, spend_limit: Option<&str>) {
    let reply = |action: &str, result: String| {
        aws.reply(
            200,
            format!("<{action}Response><{action}Result>{result}</{action}Result></{action}Response>"),
        );
    };
    reply("GetSMSSandboxAccountStatus", format!("<IsInSandbox>{is_in_sandbox}</IsInSandbox>"));
    let entry =
        spend_limit.map(|it| format!("<entry><key>MonthlySpendLimit</key><value>{it}</value></entry>"));
    reply("GetSMSAttributes", format!("<attributes>{}</attributes>", entry.unwrap_or_default()));
}

/// For each identity asked about: whether it is verified, or `None` if it is unknown.
fn ses_replies(aws: &Loopback, account: Value, identities: &[Option<bool>]) {
    let healthy = json!({
        "ProductionAccessEnabled": true, "SendingEnabled": true, "EnforcementStatus": "HEALTHY",
        "SendQuota": {"Max24HourSend": -1.0, "MaxSendRate": 14.0, "SentLast24Hours": 3.0},
    });
    aws.reply(200, with(healthy, account));
    for identity in identities {
        match identity {
            Some(is_verified) => aws.reply(200, json!({"VerifiedForSendingStatus": is_verified})),
            None => aws.reply(404, json!({"__type": "NotFoundException", "message": "It does not exist."})),
        }
    }
}

#[tokio::test]
async fn a_new_account_is_told_each_obstacle_and_its_fix() {
    let aws = Loopback::start().await;
    sns_replies(&aws, true, Some("1"));
    ses_replies(&aws, json!({"ProductionAccessEnabled": false}), &[None; 3]);

    let report = doctor(&aws, &FROM, &[]).await.unwrap_err();

    println!("{report}");
    for expected in [
        "PROBLEM  SNS is in the SMS sandbox in us-east-1",
        "PROBLEM  SNS stops sending SMS once it has spent $1 in a month",
        "PROBLEM  SES is in the sandbox",
        "create-email-identity --email-identity mail.cards.example",
        "warning  PUBLIC_URL is not set",
        "problems to fix: 4",
    ] {
        assert_says(&report, expected);
    }
    let asked = aws.received();
    assert_eq!(
        [0, 1].map(|it| asked[it].form()["Action"].clone()),
        ["GetSMSSandboxAccountStatus", "GetSMSAttributes"]
    );
    assert_eq!(
        asked[2..].iter().map(|it| it.target.trim_start_matches("GET /v2/email/")).collect::<Vec<_>>(),
        [
            "account",
            "identities/codes%40mail.cards.example",
            "identities/mail.cards.example",
            "identities/cards.example"
        ]
    );
}

#[tokio::test]
async fn a_ready_account_passes_and_a_warning_does_not_fail_it() {
    let aws = Loopback::start().await;
    for (limit, expected) in
        [(Some("50"), "ok       SNS may spend $50"), (None, "warning  SNS names no monthly")]
    {
        sns_replies(&aws, false, limit);
        ses_replies(&aws, json!({}), &[Some(false), None, Some(true)]);
        // The flag wins over the environment.
        let report = doctor(&aws, &FROM, &[("EMAIL_FROM", "not an address")]).await.unwrap();
        assert_says(&report, expected);
        assert_says(&report, "ok       SES has verified cards.example");
    }
}

#[tokio::test]
async fn each_way_that_ses_stops_is_named() {
    let aws = Loopback::start().await;
    let verified = &[Some(true)][..];
    for (account, identities, expected) in [
        (json!({"EnforcementStatus": "SHUTDOWN", "SendingEnabled": false}), verified, "AWS has paused"),
        (json!({"SendingEnabled": false}), verified, "--sending-enabled"),
        (json!({"SendQuota": {"Max24HourSend": 200.0, "SentLast24Hours": 200.0}}), verified, "200 emails"),
        (json!({}), &[Some(false), None, None], "Open the link"),
        (json!({}), &[None, Some(false), None], "Publish the DKIM records"),
    ] {
        ses_replies(&aws, account, identities);
        let report = doctor(&aws, &[FROM, ["--channels", "email"]].concat(), &[]).await.unwrap_err();
        assert_says(&report, expected);
        assert_says(&report, "problems to fix: 1");
    }
}

#[tokio::test]
async fn a_question_that_aws_refuses_is_no_pass() {
    let aws = Loopback::start().await;
    for _ in 0..2 {
        let error = "<Error><Code>AuthorizationError</Code><Message>Not authorized</Message></Error>";
        aws.reply(403, format!("<ErrorResponse>{error}</ErrorResponse>"));
    }
    let report = doctor(&aws, &["--channels", "sms"], &[]).await.unwrap_err();
    assert_says(&report, "AWS did not answer sns:GetSMSSandboxAccountStatus: AuthorizationError");
    assert_says(
        &doctor(&aws, &["--channels", "sms"], &[("AWS_REGION", "")]).await.unwrap_err(),
        "AWS_REGION",
    );
}

#[tokio::test]
async fn other_providers_have_their_settings_checked_and_aws_is_not_asked() {
    let aws = Loopback::start().await;
    let smtp = [("EMAIL_PROVIDER", "SMTP"), ("SMTP_HOST", "127.0.0.1")];
    let report = doctor(&aws, &FROM, &[TWILIO, META, &smtp].concat()).await.unwrap();
    for provider in ["Twilio", "SMTP", "Meta"] {
        assert_says(&report, &format!("The settings for {provider} are complete"));
    }

    let bad = [("SMS_PROVIDER", "TWILIO"), ("WHATSAPP_PROVIDER", "PIGEON"), ("PUBLIC_URL", "cards")];
    let report = doctor(&aws, &[], &bad).await.unwrap_err();
    for setting in
        ["TWILIO_AUTH_TOKEN: is not set", "EMAIL_FROM: is not set", "WHATSAPP_PROVIDER: ", "PUBLIC_URL: "]
    {
        assert_says(&report, &format!("PROBLEM  {setting}"));
    }
    assert!(aws.received().is_empty());
    assert_says(
        &doctor(&aws, &["--set", "EmailFrom=a@b.example"], &[]).await.unwrap_err(),
        "such as EMAIL_FROM=",
    );
}
