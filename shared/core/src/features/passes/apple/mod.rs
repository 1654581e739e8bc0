//! Apple Wallet: a signed file, a web service from which devices fetch it again, and pushes that tell them to.

mod bundle;
pub mod devices;
mod document;
mod push;
mod signer;

use aws_config::SdkConfig;

use push::Pusher;
pub(super) use push::tell_devices;
use signer::Signer;

use super::holding::own_pass;
use super::issuers::{Issuers, credential};
use super::refresh::{NO_SUCH_PASS, settle};
use crate::access::scope::MemberCredential;
use crate::base::settings::{Env, SettingError, Settings};
use crate::model::pass::{Pass, PassKind};
use crate::store::db::retrying;
use crate::{Ctx, Result, Timestamp};

const CERTIFICATE: &str = "APPLE_PASS_CERTIFICATE";

pub(super) struct Apple {
    pub signer: Signer,
    /// `None` in the demo.
    pusher: Option<Pusher>,
}

impl Apple {
    pub async fn load(
        settings: &Settings,
        env: &Env,
        aws: &SdkConfig,
        is_demo: bool,
    ) -> Result<Option<Self>, SettingError> {
        let Some(pem) = credential(CERTIFICATE, env, aws).await? else {
            return settings
                .apple_pass_type
                .as_ref()
                .map_or(Ok(None), |_| Err(SettingError::new(CERTIFICATE, "is not set")));
        };
        let signer =
            Signer::read(&pem, is_demo).map_err(|problem| SettingError::new(CERTIFICATE, problem))?;
        if settings.apple_pass_type.as_ref() != Some(&signer.pass_type) {
            let problem = format!("expected {}, which the certificate is for", signer.pass_type);
            return Err(SettingError::new("APPLE_PASS_TYPE_ID", problem));
        }
        let pusher = if is_demo { None } else { Some(Pusher::new(env, &signer)?) };
        Ok(Some(Self { signer, pusher }))
    }
}

/// A `.pkpass`.
pub struct PassFile {
    pub content: Vec<u8>,
    pub changed_at: Timestamp,
}

/// The same pass each time, until it is revoked.
pub async fn download(ctx: &Ctx, caller: &MemberCredential) -> Result<PassFile> {
    let (id, issuers) = (own_pass(ctx, caller, PassKind::Apple).await?, Issuers::of(ctx));
    let (pass, face) = retrying(|| async {
        let mut pass = ctx.db().get(&Pass::key(id)).await?.ok_or(NO_SUCH_PASS)?;
        settle(ctx, &mut pass).await.map(|face| (pass, face))
    })
    .await?;
    bundle::make(ctx, &issuers.apple(ctx).await?.signer, &pass, &face).await
}
