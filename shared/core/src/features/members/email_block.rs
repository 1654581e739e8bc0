//! Whether a member's email address is on the vendor's suppression list, and taking it off.

use serde::Serialize;
use utoipa::ToSchema;

use super::{audited, open};
use crate::access::scope::{AdminScope, OwnerScope};
use crate::base::ids::MemberId;
use crate::messaging::suppression::Suppression;
use crate::store::db::{Stored, retrying};
use crate::{Ctx, Error, Result, Timestamp};

#[derive(Default, Serialize, ToSchema)]
pub struct EmailBlock {
    /// Set while nothing is sent to the address, except a code that the member asks for after a pause.
    #[schema(required)]
    bounced_at: Option<Timestamp>,
    /// Set while invitations are not sent, because the member reported an email as spam.
    #[schema(required)]
    complained_at: Option<Timestamp>,
}

async fn entry(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<Option<Stored<Suppression>>> {
    let member = open(ctx, scope, id).await?;
    let Some(email) = &member.email else { return Ok(None) };
    Suppression::of(ctx, Some(member.vendor_id), &email.address).await.map(Some)
}

pub async fn email_block(ctx: &Ctx, scope: &AdminScope, id: MemberId) -> Result<EmailBlock> {
    let entry = entry(ctx, scope, id).await?;
    Ok(entry.map_or_else(EmailBlock::default, |entry| EmailBlock {
        bounced_at: entry.bounced_at,
        complained_at: entry.complained_at,
    }))
}

/// Consent to marketing that a complaint withdrew stays withdrawn.
pub async fn unblock_email(ctx: &Ctx, scope: &OwnerScope, id: MemberId) -> Result<EmailBlock> {
    retrying(|| async {
        let entry = entry(ctx, scope, id).await?;
        let mut entry = entry.ok_or_else(|| Error::conflict("email", "This member has no email address."))?;
        entry.forgive_bounce(ctx.now);
        entry.complained_at = None;
        let mut tx = audited(ctx, scope, "member.unblock_email", id);
        tx.save(&entry);
        tx.commit().await.map(|_| EmailBlock::default())
    })
    .await
}
