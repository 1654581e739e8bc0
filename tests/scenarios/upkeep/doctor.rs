//! `regulars doctor`, against a server that plays SNS's and SES's documented replies.

use serde_json::{Value, json};

use super::{Cli, assert_says};
use crate::delivery::loopback::{Loopback, META, TWILIO};
use crate::support::{botocore, with};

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
    let verified = &[None, Some(true)][..];
    for (account, identities, expected) in [
        (json!({"EnforcementStatus": "SHUTDOWN", "SendingEnabled": false}), verified, "AWS has paused"),
        (json!({"SendingEnabled": false}), verified, "--sending-enabled"),
        (json!({"SendQuota": {"Max24HourSend": 200.0, "SentLast24Hours": 200.0}}), verified, "200 emails"),
        (json!({}), &[Some(false), None, None], "Open the link"),
        (json!({}), &[None, Some(false), None], "Publish the DKIM records"),
        (json!({}), &[Some(true), None, None], "only as an address. Its email fails DMARC"),
        (json!({}), &[Some(true), Some(false), None], "Publish the DKIM records"),
    ] {
        ses_replies(&aws, account, identities);
        let report = doctor(&aws, &[FROM, ["--channels", "email"]].concat(), &[]).await.unwrap_err();
        assert_says(&report, expected);
        assert_says(&report, "problems to fix: 1");
    }
}

#[tokio::test]
async fn a_domain_that_ses_does_not_sign_for_is_a_problem() {
    let aws = Loopback::start().await;
    for (signs, status, passes) in
        [(true, "SUCCESS", true), (false, "SUCCESS", false), (true, "FAILED", false)]
    {
        ses_replies(&aws, json!({}), &[Some(true)]);
        let dkim = json!({"SigningEnabled": signs, "Status": status});
        aws.reply(200, json!({"VerifiedForSendingStatus": true, "DkimAttributes": dkim}));
        let report = doctor(&aws, &[FROM, ["--channels", "email"]].concat(), &[]).await;
        assert_eq!(report.is_ok(), passes);
        assert_says(
            &report.unwrap_or_else(|report| report),
            if passes { "verified mail.cards" } else { "DMARC" },
        );
    }
}

#[tokio::test]
async fn a_number_must_be_active_and_shared_with_sns() {
    const ARN: &str = "arn:aws:sms-voice:us-east-1:123456789012:phone-number/phone-1";
    let aws = Loopback::start().await;
    let listed = |changes: Value| {
        let number = json!({
            "PhoneNumberArn": ARN, "PhoneNumber": "+12025550100", "Status": "ACTIVE", "IsoCountryCode": "US",
            "MessageType": "TRANSACTIONAL", "NumberCapabilities": ["SMS"], "NumberType": "TEN_DLC",
            "MonthlyLeasingPrice": "1.00", "TwoWayEnabled": false, "SelfManagedOptOutsEnabled": false,
            "OptOutListName": "Default", "DeletionProtectionEnabled": false, "CreatedTimestamp": 1,
        });
        json!({"PhoneNumbers": [with(number, changes)]})
    };
    let policy = |service: &str| {
        let statement = json!({"Effect": "Allow", "Principal": {"Service": service}, "Action": ["sms-voice:SendTextMessage"]});
        json!({"Policy": json!({"Statement": [statement]}).to_string()})
    };
    let (ours, shared) = (listed(json!({})), policy("sns.amazonaws.com"));
    let first_page = with(listed(json!({"PhoneNumber": "+12025550199"})), json!({"NextToken": "more"}));
    let mut exchanges = Vec::new();
    for (replies, expected) in [
        (vec![first_page, ours.clone(), shared.clone()], "ok       +12025550100 is shared with SNS"),
        (
            vec![ours.clone(), json!({"__type": "ResourceNotFoundException"})],
            "PROBLEM  +12025550100 is not shared",
        ),
        (
            vec![ours.clone(), policy("pinpoint.amazonaws.com")],
            &format!("put-resource-policy --resource-arn {ARN}"),
        ),
        (
            vec![listed(json!({"PoolId": "pool-1"})), json!({}), json!({})],
            "123456789012:pool/pool-1 --policy",
        ),
        (vec![listed(json!({"Status": "PENDING"}))], "PROBLEM  +12025550100 is not active"),
        (vec![json!({"PhoneNumbers": []})], "PROBLEM  The account has no number"),
        (vec![ours, json!({"__type": "AccessDeniedException"})], "sms-voice:GetResourcePolicy: AccessDenied"),
    ] {
        sns_replies(&aws, false, Some("50"));
        replies
            .iter()
            .for_each(|reply| aws.reply(if reply["__type"].is_string() { 400 } else { 200 }, reply));
        let report =
            doctor(&aws, &["--channels", "sms"], &[("SNS_ORIGINATION_NUMBER", "+12025550100")]).await;
        assert_says(&report.unwrap_or_else(|report| report), expected);
        exchanges.extend(aws.received()[2..].iter().map(|request| request.exchange()));
    }
    assert_eq!(botocore::validate("pinpoint-sms-voice-v2", "local", &exchanges).unwrap().len(), 14);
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
    let closed = crate::support::process::free_address().port().to_string();
    let smtp = [("EMAIL_PROVIDER", "SMTP"), ("SMTP_HOST", "127.0.0.1"), ("SMTP_PORT", &closed)];
    let report = doctor(&aws, &FROM, &[TWILIO, META, &smtp].concat()).await.unwrap();
    for provider in ["Twilio", "SMTP", "Meta"] {
        assert_says(&report, &format!("The settings for {provider} are complete"));
    }
    assert_says(&report, "warning  The settings for SMTP are complete, but they do not work from here");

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
