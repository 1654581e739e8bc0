//! Signing keys and peppers. Each setting may list several, comma-separated and newest first: the first
//! signs and all of them verify, so a key can be replaced without breaking what the old one signed.

use std::collections::HashMap;

use aws_config::retry::RetryConfig;
use data_encoding::{BASE64URL_NOPAD, HEXLOWER};
use futures::future::try_join_all;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use subtle::ConstantTimeEq;

use crate::base::settings::{Env, SettingError};
use crate::{Error, Result};

const SHORTEST_KEY: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Secret {
    Jwt,
    TokenSigning,
    OtpPepper,
    PinPepper,
}

impl Secret {
    pub const ALL: [Self; 4] = [Self::Jwt, Self::TokenSigning, Self::OtpPepper, Self::PinPepper];

    pub const fn setting(self) -> &'static str {
        match self {
            Self::Jwt => "JWT_SECRET",
            Self::TokenSigning => "TOKEN_SIGNING_SECRET",
            Self::OtpPepper => "OTP_PEPPER",
            Self::PinPepper => "PIN_PEPPER",
        }
    }
}

/// 256 random bits as URL-safe text.
pub fn random_secret() -> String {
    BASE64URL_NOPAD.encode(&rand::random::<[u8; 32]>())
}

pub fn equal_in_constant_time(left: impl AsRef<[u8]>, right: impl AsRef<[u8]>) -> bool {
    left.as_ref().ct_eq(right.as_ref()).into()
}

/// The secrets that one function needs, and no others.
pub struct Secrets(HashMap<Secret, Keyring>);

impl Secrets {
    /// Takes each secret from its setting, or from Secrets Manager when `{setting}_ARN` is given instead.
    pub async fn load(
        needed: &[Secret],
        env: &Env,
        aws: &aws_config::SdkConfig,
    ) -> Result<Self, SettingError> {
        let load = async |&secret: &Secret| {
            let name = secret.setting();
            let value = read_secret(name, env, aws).await?.unwrap_or_default();
            Ok((secret, Keyring::parse(&value).ok_or_else(|| SettingError::new(name, "is not set"))?))
        };
        Ok(Self(try_join_all(needed.iter().map(load)).await?.into_iter().collect()))
    }

    /// Refuses keys short enough to guess. Only the demo goes without this check.
    pub fn long_enough(self) -> Result<Self, SettingError> {
        match self.0.iter().find(|(_, ring)| ring.all().any(|key| key.bytes.len() < SHORTEST_KEY)) {
            Some((secret, _)) => {
                Err(SettingError::new(secret.setting(), format!("needs at least {SHORTEST_KEY} characters")))
            }
            None => Ok(self),
        }
    }

    pub(crate) fn get(&self, secret: Secret) -> Result<&Keyring> {
        tracing::debug!(secret = secret.setting(), "using a secret");
        let missing = || Error::internal(format!("this function was not given {}", secret.setting()));
        self.0.get(&secret).ok_or_else(missing)
    }
}

/// `env` with the values of those `names` that are in Secrets Manager, got in one call and so over one connection.
/// That call has a low quota. Whatever it does not bring is left for [`read_secret`], which also says what is wrong.
pub async fn fetch_together(names: &[&'static str], env: Env, aws: &aws_config::SdkConfig) -> Env {
    let unset = names.iter().filter(|name| env.get(name).is_none());
    let wanted: HashMap<_, _> =
        unset.filter_map(|name| Some((env.get(&format!("{name}_ARN"))?, *name))).collect();
    if wanted.len() < 2 {
        return env;
    }
    let once = aws_sdk_secretsmanager::config::Builder::from(aws).retry_config(RetryConfig::disabled());
    let request = aws_sdk_secretsmanager::Client::from_conf(once.build()).batch_get_secret_value();
    let reply = request.set_secret_id_list(Some(wanted.keys().cloned().collect())).send().await;
    let entries = reply.ok().and_then(|reply| reply.secret_values).unwrap_or_default();
    let values = entries.into_iter().filter_map(|entry| {
        let name = [&entry.arn, &entry.name].into_iter().flatten().find_map(|id| wanted.get(id))?;
        Some((*name, entry.secret_string?))
    });
    values.fold(env, |env, (name, value)| env.or(name, value))
}

/// The value of the setting `name`, or else of the Secrets Manager secret that `{name}_ARN` names.
pub async fn read_secret(
    name: &str,
    env: &Env,
    aws: &aws_config::SdkConfig,
) -> Result<Option<String>, SettingError> {
    if let Some(value) = env.get(name) {
        return Ok(Some(value));
    }
    let arn_setting = format!("{name}_ARN");
    let Some(arn) = env.get(&arn_setting) else { return Ok(None) };
    let reply = aws_sdk_secretsmanager::Client::new(aws).get_secret_value().secret_id(arn).send().await;
    let explain = aws_sdk_secretsmanager::error::DisplayErrorContext;
    Ok(reply.map_err(|error| SettingError::new(&arn_setting, explain(error)))?.secret_string)
}

pub(crate) struct Keyring {
    pub current: SecretKey,
    earlier: Vec<SecretKey>,
}

impl Keyring {
    pub fn parse(value: &str) -> Option<Self> {
        let mut keys = value.split(',').map(str::trim).filter(|key| !key.is_empty()).map(SecretKey::new);
        Some(Self { current: keys.next()??, earlier: keys.collect::<Option<_>>()? })
    }

    pub fn all(&self) -> impl Iterator<Item = &SecretKey> {
        std::iter::once(&self.current).chain(&self.earlier)
    }

    pub fn find(&self, id: &str) -> Option<&SecretKey> {
        self.all().find(|key| key.id() == id)
    }
}

pub(crate) struct SecretKey {
    bytes: Vec<u8>,
    hmac: Hmac<Sha256>,
}

impl SecretKey {
    fn new(text: &str) -> Option<Self> {
        Some(Self { bytes: text.into(), hmac: Hmac::new_from_slice(text.as_bytes()).ok()? })
    }

    pub fn expose(&self) -> &[u8] {
        &self.bytes
    }

    /// A public name for the key. It is derived, so that listing keys in another order changes nothing.
    pub fn id(&self) -> String {
        let [a, b, c, d, ..] = self.sign("key id", &[]);
        HEXLOWER.encode(&[a, b, c, d])
    }

    /// The id cut to one byte, where space is short. Two keys may share it.
    pub fn short_id(&self) -> u8 {
        self.sign("key id", &[])[0]
    }

    /// Plain HMAC-SHA256, for formats that others verify.
    pub fn hmac(&self, message: &[u8]) -> [u8; 32] {
        self.hmac.clone().chain_update(message).finalize().into_bytes().into()
    }

    /// An HMAC bound to a purpose. Each part carries its length, so no two lists of parts collide.
    pub fn sign(&self, purpose: &str, parts: &[&[u8]]) -> [u8; 32] {
        let mut hmac = self.hmac.clone();
        for part in std::iter::once(&purpose.as_bytes()).chain(parts) {
            hmac.update(&(part.len() as u64).to_be_bytes());
            hmac.update(part);
        }
        hmac.finalize().into_bytes().into()
    }

    /// [`Self::sign`] as text, to stand in a key or an item for a value that must not be stored.
    pub fn digest(&self, purpose: &str, parts: &[&[u8]]) -> String {
        BASE64URL_NOPAD.encode(&self.sign(purpose, parts))
    }
}
