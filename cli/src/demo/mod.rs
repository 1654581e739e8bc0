//! The demo's vendors and inbox. Nothing here can be linked into a Lambda function.

mod certificate;
mod inbox;

use std::fmt::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use regulars_core::base::input::Email;
use regulars_core::base::password::{Password, PasswordHash};
use regulars_core::base::settings::Env;
use regulars_core::features::platform::{self, NewAdmin};
use regulars_core::model::platform::{AdminRole, FeatureFlags};
use regulars_core::store::app::Client;
use regulars_core::workflows::provision::{self, VendorPlan};
use regulars_core::{App, Error};
use tokio::sync::OnceCell;

use crate::folder::DataFolder;

pub use inbox::{Inbox, InboxMessage};

pub const VENDORS: &str = include_str!("vendors.json");

/// Of every owner, and of the admin.
pub const PASSWORD: &str = "regulars-demo-password";
pub const SUPER_ADMIN: &str = "admin@regulars.example";

/// Adds whatever of the demo is missing: its vendors and their owners, the admin, and open sign-up.
pub async fn install(app: &Arc<App>) -> Result<()> {
    static HASH: OnceCell<PasswordHash> = OnceCell::const_new();
    let hash = HASH.get_or_try_init(async || Password::chosen("password", PASSWORD)?.hash().await).await?;
    add_vendors(app, VENDORS, Some(hash)).await?;

    let ctx = app.begin(Client::default());
    let (email, name) = (Email::parse(SUPER_ADMIN)?, "Demo Admin".to_owned());
    let admin = NewAdmin { email, name, role: AdminRole::SuperAdmin, password: hash.clone() };
    unless_there(platform::provision_admin(&ctx, admin).await)?;
    let flags = FeatureFlags { owner_sign_up: true, ..FeatureFlags::default() };
    unless_there(platform::provision_flags(&ctx, flags).await)
}

/// Creates the vendors that `plans`, a JSON array, describes. One whose slug exists is left as it is.
pub async fn seed(app: &Arc<App>, plans: &str) -> Result<()> {
    add_vendors(app, plans, None).await
}

async fn add_vendors(app: &Arc<App>, plans: &str, owners_password: Option<&PasswordHash>) -> Result<()> {
    for mut plan in serde_json::from_str::<Vec<VendorPlan>>(plans.trim_start_matches('\u{feff}'))? {
        if let Some(owner) = &mut plan.owner {
            owner.password = owners_password.cloned();
        }
        let outcome = provision::provision(&app.begin(Client::default()), &plan).await;
        unless_there(outcome).with_context(|| format!("vendor {}", plan.slug))?;
    }
    Ok(())
}

/// The demo never calls AWS, so it takes no secret by its ARN.
pub fn without_aws(env: &Env) -> Env {
    let env = env.clone();
    Env::new(move |name| env.get(name).filter(|_| !name.ends_with("_ARN")))
}

/// `env` with the folder's test certificate, in place of any that the operator has for Apple.
pub(crate) fn with_test_certificate(env: Env, folder: &DataFolder) -> Result<Env> {
    let pem = folder.kept("demo-pass-certificate.pem", certificate::make)?;
    let others = Env::new(move |name| env.get(name).filter(|_| !name.starts_with("APPLE_PASS_")));
    Ok(others.or("APPLE_PASS_CERTIFICATE", pem).or("APPLE_PASS_TYPE_ID", certificate::PASS_TYPE.to_owned()))
}

fn unless_there<T>(outcome: Result<T, Error>) -> Result<()> {
    match outcome {
        Ok(_) | Err(Error::Conflict { .. }) => Ok(()),
        Err(error) => Err(crate::explain(error)),
    }
}

/// Where to go and how to sign in.
pub fn directions(base: &str) -> Result<String> {
    let mut text = format!("\nCodes arrive at {base}/dev/inbox\n");
    for plan in serde_json::from_str::<Vec<VendorPlan>>(VENDORS)? {
        writeln!(text, "\n{}\n  members  {base}/v/{}", plan.trading_name, plan.slug)?;
        for member in &plan.members {
            let contact = member.phone.as_deref().or(member.email.as_deref()).unwrap_or_default();
            let stamps =
                if member.stamps > 0 { format!(", {} stamps", member.stamps) } else { String::new() };
            writeln!(text, "           {contact} ({}{stamps})", member.name.as_deref().unwrap_or_default())?;
        }
        let pins: Vec<_> =
            plan.staff.iter().map(|staff| format!("{} ({:?})", staff.pin, staff.role)).collect();
        writeln!(text, "  staff    {base}/v/{}/staff  PIN {}", plan.slug, pins.join(", ").to_lowercase())?;
        if let Some(owner) = &plan.owner {
            writeln!(text, "  owner    {base}/v/{}/admin  {}", plan.slug, owner.email)?;
        }
    }
    writeln!(
        text,
        "\nPlatform\n  sign-up  {base}/owner/signup\n  admin    {base}/platform-admin  {SUPER_ADMIN}"
    )?;
    writeln!(text, "\nApple Wallet passes are signed with a test certificate, so no phone accepts them.")?;
    writeln!(text, "\nThe owners' and the admin's password is {PASSWORD}")?;
    if base.contains("//127.0.0.1") {
        writeln!(text, "Browsers allow passkeys only at {}", base.replace("127.0.0.1", "localhost"))?;
    }
    Ok(text + "\n")
}
