//! Telling someone who waits for a code that its email has bounced.

use serde::Serialize;
use utoipa::ToSchema;

use super::{MemberChallenge, Purpose};
use crate::access::device::DeviceTrust;
use crate::access::vendor::VendorAddress;
use crate::base::ids::ChallengeId;
use crate::base::input::Contact;
use crate::messaging::suppression::Suppression;
use crate::model::vendor::SignUp;
use crate::{Ctx, Result};

#[derive(Serialize, ToSchema)]
pub struct CodeDelivery {
    /// The email came back undelivered. Where only members are sent a code, this is told only to a browser that has
    /// signed in with the address before.
    bounced: bool,
}

pub async fn code_delivery(ctx: &Ctx, address: &VendorAddress, id: ChallengeId) -> Result<CodeDelivery> {
    let (vendor, mut found) =
        address.open_reading(ctx, |vendor| vec![MemberChallenge::key_at(vendor, id).raw()]).await?;
    let challenge = MemberChallenge::take(&mut found, vendor.vendor_id, id, |_| true)?;
    challenge.require_live_code(ctx.now)?;
    let goes_to_anyone = match challenge.intent.purpose {
        Purpose::ChangeContact(_) => true,
        Purpose::ResetPassword => false,
        _ => vendor.sign_in.sign_up == SignUp::Open,
    };
    let is_known = challenge.intent.trust == DeviceTrust::Known;
    let bounced = match &challenge.contact {
        Contact::Email(email) if goes_to_anyone || is_known => {
            let entry = Suppression::of(ctx, Some(vendor.vendor_id), email).await?;
            // An earlier bounce would show a stranger that the business has written to this address.
            entry.bounced_at.is_some_and(|at| is_known || at >= challenge.sent_at)
        }
        _ => false,
    };
    Ok(CodeDelivery { bounced })
}
