//! `regulars admin`: how an installation gets its first platform admin, or a new one after a lock-out.

use anyhow::{Context, Result};
use regulars_core::base::input::Email;
use regulars_core::base::password::Password;
use regulars_core::features::platform::{self, NewAdmin};
use regulars_core::model::platform::AdminRole;
use regulars_core::store::app::Client;

use crate::explain;
use crate::installation::Location;
use crate::prompt::Prompt;

const PASSWORD: Prompt = Prompt { what: "password", setting: "REGULARS_ADMIN_PASSWORD" };

#[derive(clap::Subcommand)]
pub enum AdminCommand {
    /// Add a platform admin
    ///
    /// The password is taken from REGULARS_ADMIN_PASSWORD, or else from standard input.
    Create(CreateOptions),
}

#[derive(clap::Args)]
pub struct CreateOptions {
    /// Where the admin's sign-in codes go
    #[arg(long)]
    email: String,
    #[arg(long)]
    name: String,
    #[arg(long, value_enum, default_value_t = Role::SuperAdmin)]
    role: Role,
    #[command(flatten)]
    location: Location,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Role {
    #[value(alias = "SUPER_ADMIN")]
    SuperAdmin,
    #[value(alias = "ADMIN")]
    Admin,
    #[value(alias = "READ_ONLY")]
    ReadOnly,
}

pub async fn run(AdminCommand::Create(options): AdminCommand) -> Result<()> {
    let email = Email::parse(&options.email).map_err(explain)?;
    let password = Password::chosen("password", &PASSWORD.choose()?).map_err(explain)?.hash().await?;
    let role = match options.role {
        Role::SuperAdmin => AdminRole::SuperAdmin,
        Role::Admin => AdminRole::Admin,
        Role::ReadOnly => AdminRole::ReadOnly,
    };

    let place = options.location;
    let installation = place.open_or_create().await?;
    let ctx = installation.app(&[]).await?.begin(Client::default());
    let added = platform::provision_admin(&ctx, NewAdmin { email, name: options.name, role, password }).await;
    let admin = added.map_err(explain).with_context(|| format!("cannot add the admin to {place}"))?;
    println!("Added {} to {place}. Sign in at /platform-admin.", admin.email.as_str());
    Ok(())
}
