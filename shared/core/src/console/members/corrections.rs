//! Putting a member's card right: undoing an entry, and merging two records.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::edit::{open_as_seen, save};
use super::{MemberRecord, open};
use crate::db::{Revision, retrying};
use crate::ids::{MemberId, StaffId};
use crate::input::text;
use crate::loyalty::{self, Identification, Origin};
use crate::session::{AdminScope, Identity, OwnerScope};
use crate::{Ctx, Error, Result, member, webhooks};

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
        loyalty::undo(ctx, &scope.vendor, &mut member, sequence, by.clone()).await?;
        let mut tx = scope.transaction(ctx, "card.undo", json!({"member_id": id, "sequence": sequence}));
        webhooks::announce(&mut tx, &scope.vendor, &member, ctx.now);
        save(ctx, scope, tx, member).await
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct Merger {
    /// That of the member who is kept.
    pub revision: Revision,
    /// The record that ends.
    pub other_member_id: MemberId,
    /// If given, that record must be unchanged too.
    pub other_revision: Option<Revision>,
}

pub async fn merge(ctx: &Ctx, scope: &OwnerScope, id: MemberId, merger: &Merger) -> Result<MemberRecord> {
    // It can give a member another address to sign in with.
    scope.forbid_impersonation()?;
    if id == merger.other_member_id {
        return Err(Error::invalid("other_member_id", "Choose another member than this one."));
    }
    retrying(|| async {
        let (mut kept, other) = futures::try_join!(
            open_as_seen(ctx, scope, id, &merger.revision),
            open(ctx, scope, merger.other_member_id)
        )?;
        merger.other_revision.iter().try_for_each(|seen| other.require_revision(seen))?;
        let facts = json!({"member_id": id, "other_member_id": other.member_id});
        let mut tx = scope.transaction(ctx, "member.merge", facts);
        member::merge(ctx, &mut tx, &scope.vendor, &mut kept, other, origin_of(ctx, scope)).await?;
        save(ctx, scope, tx, kept).await
    })
    .await
}

/// The audit log names an owner or an impersonator.
fn origin_of(ctx: &Ctx, scope: &AdminScope) -> Origin {
    let origin = Origin { ip: ctx.client.ip, ..Identification::Console.into() };
    match &scope.identity {
        Identity::Staff { name } => {
            Origin { staff_id: scope.actor.actor_id.map(StaffId), staff_name: Some(name.clone()), ..origin }
        }
        Identity::Owner(_) | Identity::Impersonator(_) => origin,
    }
}
