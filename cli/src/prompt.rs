//! Passwords and passphrases are never arguments, which other users and the shell's history could read.

use std::io::{self, IsTerminal};

use anyhow::{Context, Result, ensure};

pub struct Prompt {
    pub what: &'static str,
    /// The environment variable that answers it.
    pub setting: &'static str,
}

impl Prompt {
    /// For one that is being chosen: at a terminal, it is typed twice.
    pub fn choose(&self) -> Result<String> {
        let answer = self.ask()?;
        if std::env::var(self.setting).is_err() && io::stdin().is_terminal() {
            ensure!(answer == rpassword::prompt_password("Again: ")?, "the two {}s differ", self.what);
        }
        Ok(answer)
    }

    pub fn ask(&self) -> Result<String> {
        let Self { what, setting } = self;
        if let Ok(answer) = std::env::var(setting) {
            return Ok(answer);
        }
        if io::stdin().is_terminal() {
            return Ok(rpassword::prompt_password(format!("Enter the {what}: "))?);
        }
        let line = io::stdin().lines().next().transpose()?;
        line.with_context(|| format!("give the {what} on standard input, or in {setting}"))
    }
}
