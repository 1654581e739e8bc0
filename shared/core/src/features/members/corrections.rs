//! Putting a member's card right by undoing an entry.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::{MemberRecord, open, save_edited};
use crate::access::scope::{AdminScope, Identity};
use crate::base::ids::{MemberId, StaffId};
use crate::base::input::text;
use crate::model::cards::Identification;
use crate::model::member::{self, Origin};
use crate::store::db::retrying;
use crate::{Ctx, Result};

#[derive(Deserialize, ToSchema)]
pub struct Reversal {
    /// It stays in the ledger after the member is erased, so it should not name them.
    #[schema(max_length = 200)]
    pub reason: String,
}

pub async fn undo(
    ctx: &Ctx,
    scope: &AdminScope,
    (id, sequence): (MemberId, u32),
    reversal: &Reversal,
) -> Result<MemberRecord> {
    let by = Origin { reason: Some(text::line("reason", &reversal.reason, 200)?), ..origin_of(ctx, scope) };
    retrying(|| async {
        let mut member = open(ctx, scope, id).await?;
        member::undo(ctx, &scope.vendor, &mut member, sequence, by.clone()).await?;
        let tx = scope.transaction(ctx, "card.undo", json!({"member_id": id, "sequence": sequence}));

        save_edited(ctx, scope, tx, member).await
    })
    .await
}

/// The audit log names an owner or an impersonator.
pub(crate) fn origin_of(ctx: &Ctx, scope: &AdminScope) -> Origin {
    let origin = Origin { ip: ctx.client.ip, ..Identification::Console.into() };
    match &scope.identity {
        Identity::Staff { name } => {
            Origin { staff_id: scope.actor.actor_id.map(StaffId), staff_name: Some(name.clone()), ..origin }
        }
        Identity::Owner(_) | Identity::Impersonator(_) => origin,
    }
}
