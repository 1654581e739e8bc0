//! Meta's webhook.

use data_encoding::HEXLOWER;
use futures::future::try_join_all;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::Value;
use sha2::Sha256;

use super::{BAD_SIGNATURE, CallbackKeys, NOT_SET_UP, late_failure, record_outcome};
use crate::base::channel::Channel;
use crate::base::secrets::equal_in_constant_time;
use crate::messaging::providers::RECIPIENT_ERRORS;
use crate::{Ctx, Error, Result};

const RECORDED_AT_ONCE: usize = 20;

/// Checks the request that Meta makes when the webhook is saved in its dashboard.
pub fn confirm_meta_subscription(ctx: &Ctx, mode: &str, verify_token: &str) -> Result<()> {
    let expected = ctx.app.part::<CallbackKeys>().meta_verify_token.clone().ok_or(NOT_SET_UP)?;
    if equal_in_constant_time(expected, verify_token) && mode == "subscribe" {
        return Ok(());
    }
    Err(Error::RoleForbidden("This is not a subscription with the right verify token."))
}

pub async fn receive_meta_callback(ctx: &Ctx, signature: &[u8], body: &[u8]) -> Result<()> {
    let secret = ctx.app.part::<CallbackKeys>().meta_app_secret.clone().ok_or(NOT_SET_UP)?;
    let hmac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).map_err(Error::internal)?;
    let expected = format!("sha256={}", HEXLOWER.encode(&hmac.chain_update(body).finalize().into_bytes()));
    if !equal_in_constant_time(expected, signature) {
        return Err(BAD_SIGNATURE);
    }
    let event: Value = serde_json::from_slice(body)
        .map_err(|_| Error::Validation { field: None, message: "The body is not valid JSON.".to_owned() })?;
    let changes = list(&event, "/entry").iter().flat_map(|entry| list(entry, "/changes"));
    let statuses: Vec<_> = changes.flat_map(|change| list(change, "/value/statuses")).collect();
    for batch in statuses.chunks(RECORDED_AT_ONCE) {
        try_join_all(batch.iter().map(|status| receive_status(ctx, status))).await?;
    }
    Ok(())
}

fn list<'a>(value: &'a Value, pointer: &str) -> &'a [Value] {
    value.pointer(pointer).and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

/// The same number may carry other programs' messages, whose statuses are not ours to record.
async fn receive_status(ctx: &Ctx, status: &Value) -> Result<()> {
    let text = |name: &str| status.get(name).and_then(Value::as_str).unwrap_or_default();
    let Ok(message) = text("biz_opaque_callback_data").parse() else { return Ok(()) };
    let code = status.pointer("/errors/0/code").and_then(Value::as_u64);
    let failure = match text("status") {
        // A message that is read at once gets no separate `delivered`.
        "delivered" | "read" => None,
        "failed" => Some(late_failure("Meta", code, |code| !RECIPIENT_ERRORS.contains(&code))),
        _ => return Ok(()),
    };
    record_outcome(ctx, message, Channel::Whatsapp, failure).await.map(drop)
}
