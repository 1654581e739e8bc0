//! Twilio's status callback.

use data_encoding::BASE64;
use hmac::{Hmac, KeyInit, Mac};
use sha1::Sha1;
use url::{Url, form_urlencoded};

use super::{BAD_SIGNATURE, CallbackKeys, NOT_SET_UP, late_failure, record_outcome};
use crate::base::channel::Channel;
use crate::base::input::{Contact, Phone};
use crate::base::secrets::equal_in_constant_time;
use crate::messaging::opt_out;
use crate::messaging::providers::callback_url;
use crate::messaging::report::MessageRef;
use crate::messaging::sender::SendFailure;
use crate::{Ctx, Error, Result};

/// Faults of the account, the sender or the template. Carriers report many others, each about one phone.
const PROVIDER_WIDE: &[u64] = &[
    20003, 30001, 30002, 30032, 30034, 63007, 63016, 63018, 63020, 63027, 63040, 63041, 63042, 63051, 63112,
];

pub async fn receive_twilio_callback(
    ctx: &Ctx,
    channel: Channel,
    message: MessageRef,
    signature: &[u8],
    body: &[u8],
) -> Result<()> {
    let token = match channel {
        Channel::Sms => ctx.app.part::<CallbackKeys>().twilio_sms.clone(),
        Channel::Whatsapp => ctx.app.part::<CallbackKeys>().twilio_whatsapp.clone(),
        Channel::Email => None,
    };
    let (token, public_url) = token.zip(ctx.app.settings.public_url.as_ref()).ok_or(NOT_SET_UP)?;
    let mut fields: Vec<(String, String)> = form_urlencoded::parse(body).into_owned().collect();
    fields.sort();

    // The request's own host is the gateway's, so the address is rebuilt. Twilio may sign it without its port.
    let url = callback_url(public_url, channel, message);
    let mut portless = url.clone();
    portless.set_port(None).map_err(|()| NOT_SET_UP)?;
    let expected = [sign(&token, &url, &fields)?, sign(&token, &portless, &fields)?];
    if !expected.iter().any(|expected| equal_in_constant_time(expected, signature)) {
        return Err(BAD_SIGNATURE);
    }

    let field = |wanted: &str| fields.iter().find(|(name, _)| name == wanted).map_or("", |(_, value)| value);
    let failure = match field("MessageStatus") {
        "delivered" | "read" => None,
        "failed" | "undelivered" => Some(late_failure("Twilio", field("ErrorCode").parse().ok(), |code| {
            PROVIDER_WIDE.contains(&code)
        })),
        _ => return Ok(()),
    };
    let is_opt_out = failure.as_ref().is_some_and(SendFailure::is_opt_out);
    // A repeated report must not undo a consent that has been given again since.
    if record_outcome(ctx, message, channel, failure).await?
        && is_opt_out
        && let Ok(phone) = Phone::parse(field("To").trim_start_matches("whatsapp:"), None)
    {
        opt_out::note(ctx, message.vendor_id, &Contact::Phone(phone), channel).await?;
    }
    Ok(())
}

fn sign(token: &str, url: &Url, sorted_fields: &[(String, String)]) -> Result<String> {
    let hmac =
        Hmac::<Sha1>::new_from_slice(token.as_bytes()).map_err(Error::internal)?.chain_update(url.as_str());
    let hmac =
        sorted_fields.iter().fold(hmac, |hmac, (name, value)| hmac.chain_update(name).chain_update(value));
    Ok(BASE64.encode(&hmac.finalize().into_bytes()))
}
