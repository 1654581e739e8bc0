//! The demo's vendors and inbox. Nothing here can be linked into a Lambda function.

mod inbox;

use std::fmt::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use regulars_core::app::Client;
use regulars_core::settings::Env;
use regulars_core::vendor::{self, VendorPlan};
use regulars_core::{App, Error};

pub use inbox::{Inbox, InboxMessage};

pub const VENDORS: &str = include_str!("vendors.json");

/// Creates the vendors that `plans`, a JSON array, describes. One whose slug exists is left as it is.
pub async fn seed(app: &Arc<App>, plans: &str) -> Result<()> {
    for plan in serde_json::from_str::<Vec<VendorPlan>>(plans.trim_start_matches('\u{feff}'))? {
        match vendor::provision(&app.begin(Client::default()), &plan).await {
            Ok(_) | Err(Error::Conflict { .. }) => {}
            Err(error) => return Err(crate::explain(error)).with_context(|| format!("vendor {}", plan.slug)),
        }
    }
    Ok(())
}

/// The demo never calls AWS, so it takes no secret by its ARN.
pub fn without_aws(env: &Env) -> Env {
    let env = env.clone();
    Env::new(move |name| env.get(name).filter(|_| !name.ends_with("_ARN")))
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
    }
    Ok(text + "\n")
}
