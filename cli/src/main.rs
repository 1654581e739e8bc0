use std::process::ExitCode;

use clap::Parser;
use regulars::admin::{self, AdminCommand};
use regulars::serve::{self, ServeOptions};

/// Sign-in, stamp cards and a customer portal for small businesses.
#[derive(Parser)]
#[command(name = "regulars", version)]
enum Command {
    /// Serve the API and the web app from one process, on an embedded database
    Serve(ServeOptions),
    /// Manage platform admins
    #[command(subcommand)]
    Admin(AdminCommand),
    /// Print the OpenAPI document
    Openapi,
}

#[tokio::main]
async fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Serve(options) => serve::run(options).await,
        Command::Admin(command) => admin::run(command).await,
        Command::Openapi => regulars::openapi().map(|document| print!("{document}")).map_err(Into::into),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("regulars: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
