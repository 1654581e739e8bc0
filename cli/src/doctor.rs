//! `regulars doctor`.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use regulars_core::base::channel::Channel;
use regulars_core::base::settings::{Env, Settings};
use regulars_core::base::time::{Clock, SystemClock};
use regulars_core::features::passes;
use regulars_core::messaging::providers::{Finding, examine};

#[derive(clap::Args)]
pub struct DoctorOptions {
    /// A setting, in place of the environment's; leave secrets in the environment, or give their ARNs
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,
    /// The channels to examine
    #[arg(long, value_delimiter = ',', default_value = "sms,email,whatsapp", value_parser = channel)]
    channels: Vec<Channel>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let is_name = |name: &str| name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
    match text.split_once('=') {
        Some((name, _)) if name.starts_with("AWS_") => Err("AWS's own settings go in the environment"),
        Some((name, value)) if is_name(name) => Ok((name.to_owned(), value.to_owned())),
        _ => Err("expected a setting and its value, such as EMAIL_FROM=codes@example.com"),
    }
}

fn channel(name: &str) -> Result<Channel, &'static str> {
    let mut all = [Channel::Sms, Channel::Email, Channel::Whatsapp].into_iter();
    all.find(|channel| channel.as_str().eq_ignore_ascii_case(name)).ok_or("expected sms, email or whatsapp")
}

pub async fn run(options: DoctorOptions) -> Result<()> {
    let given: HashMap<_, _> = options.settings.into_iter().collect();
    let env = Env::new(move |name| given.get(name).cloned().or_else(|| std::env::var(name).ok()));
    let aws = aws_config::load_from_env().await;

    let mut problems = report("Settings", &[general(&env)]);
    for channel in options.channels {
        let title = match channel {
            Channel::Sms => "SMS",
            Channel::Email => "Email",
            Channel::Whatsapp => "WhatsApp",
        };
        problems += report(title, &examine(channel, &env, &aws).await);
    }
    let wallets = passes::examine(&env, &aws, SystemClock.now()).await;
    if !wallets.is_empty() {
        problems += report("Wallet passes", &wallets);
    }
    ensure!(problems == 0, "problems to fix: {problems}");
    println!(
        "No problem found. Read any warning above, and send yourself a code on each channel to be sure."
    );
    Ok(())
}

fn general(env: &Env) -> Finding {
    match Settings::read(env).map(|settings| settings.public_url) {
        Ok(Some(url)) => Finding::Fine(format!("Links in messages lead to {url}")),
        Ok(None) => Finding::warning(
            "PUBLIC_URL is not set, so messages carry no link that members can open.",
            "Set it to the installation's address, such as https://cards.example.com.",
        ),
        Err(error) => error.into(),
    }
}

/// Prints the findings, and counts the problems.
fn report(title: &str, findings: &[Finding]) -> usize {
    println!("{title}");
    for finding in findings {
        match finding {
            Finding::Fine(what) => println!("  ok       {what}"),
            Finding::Warning { what, fix } => println!("  warning  {what}\n           {fix}"),
            Finding::Problem { what, fix } => println!("  PROBLEM  {what}\n           {fix}"),
        }
    }
    findings.iter().filter(|finding| matches!(finding, Finding::Problem { .. })).count()
}
