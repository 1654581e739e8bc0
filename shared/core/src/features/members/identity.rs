//! What a console knows of a member's own word: their consent over time, and whether their number is still theirs.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::edit::no_phone;
use super::{MemberRecord, audited, open, open_as_seen, save_edited};
use crate::access::scope::{AdminScope, InPerson, OwnerScope};
use crate::base::ids::MemberId;
use crate::model::member::{ConsentRecord, Folder, PastConsent};
use crate::store::db::{Cursor, Revision};
use crate::store::paging::Paging;
use crate::{Ctx, Result};

#[derive(Serialize, ToSchema)]
pub struct ConsentHistory {
    /// The first page begins with the answers that stand. Those that have ended follow, latest first.
    pub consents: Vec<ConsentRecord>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn consent_history(
    ctx: &Ctx,
    scope: &AdminScope,
    id: MemberId,
    paging: &Paging,
) -> Result<ConsentHistory> {
    let member = open(ctx, scope, id).await?;
    let page = member.paged(ctx, paging, |id| PastConsent::of(Folder::of(&member).of_record(id))).await?;
    let mut consents = if paging.cursor().is_none() { member.standing_consents() } else { Vec::new() };
    consents.extend(page.items.into_iter().map(|past| past.into_inner().record));
    Ok(ConsentHistory { consents, next_cursor: page.next_cursor })
}

#[derive(Deserialize, ToSchema)]
pub struct PhoneConfirmation {
    pub revision: Revision,
}

/// The owner's alone, since it opens the member's documents to whoever holds the number.
pub async fn confirm_phone(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: MemberId,
    seen: &PhoneConfirmation,
) -> Result<MemberRecord> {
    let mut member = open_as_seen(ctx, scope, id, &seen.revision).await?;
    member.phone.as_ref().ok_or_else(no_phone)?;
    member.confirm_phone(ctx.now);
    save_edited(ctx, scope, audited(ctx, scope, "member.confirm_phone", id), member).await
}
