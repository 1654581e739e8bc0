//! Passwords, hashed with Argon2id at the library's defaults (19 MiB, two passes).

use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use serde::{Deserialize, Serialize};
use tokio::sync::Semaphore;
use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result};

const SHORTEST: usize = 10;
const LONGEST: usize = 128;

/// Bounds the memory that a burst of sign-ins can take in one process.
static HASHING: Semaphore = Semaphore::const_new(4);

/// It has no `Debug` or `Display`, to keep it out of logs.
#[derive(Clone)]
pub struct Password(String);

impl Password {
    /// A password being offered. Normalised, since keyboards spell one accent in several ways.
    pub fn typed(field: &str, text: &str) -> Result<Self> {
        let text: String = text.nfkc().take(LONGEST + 1).collect();
        if text.chars().count() > LONGEST {
            return Err(Error::invalid(field, format!("A password has at most {LONGEST} characters.")));
        }
        Ok(Self(text))
    }

    /// A password being chosen.
    pub fn chosen(field: &str, text: &str) -> Result<Self> {
        let password = Self::typed(field, text)?;
        let mut characters: Vec<char> = password.0.chars().collect();
        if characters.len() < SHORTEST {
            return Err(Error::invalid(field, format!("A password needs at least {SHORTEST} characters.")));
        }
        characters.sort_unstable();
        characters.dedup();
        if characters.len() < 4 {
            return Err(Error::invalid(field, "This password repeats too few characters to be safe."));
        }
        Ok(password)
    }

    pub async fn hash(&self) -> Result<PasswordHash> {
        tracing::debug!("hashing a password");
        let password = self.clone();
        let hash = off_thread(move || Argon2::default().hash_password(password.0.as_bytes())).await?;
        Ok(PasswordHash(hash.map_err(Error::internal)?.to_string()))
    }

    /// Takes as long when there is no hash, so that timing reveals no accounts.
    pub(crate) async fn matches(&self, hash: Option<&PasswordHash>) -> Result<bool> {
        let Some(hash) = hash.cloned() else { return self.hash().await.map(|_| false) };
        let password = self.clone();
        off_thread(move || Argon2::default().verify_password(password.0.as_bytes(), hash.0.as_str()).is_ok())
            .await
    }
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PasswordHash(String);

async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let _turn = HASHING.acquire().await.map_err(Error::internal)?;
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)
}
