//! Who holds which pass: adding one, revoking it, and moving it to another record.

use serde::Serialize;
use utoipa::ToSchema;

use super::issuers::Issuers;
use super::refresh::RefreshPass;
use crate::access::scope::{MemberCredential, MemberFields, MemberScope};
use crate::base::ids::{PassId, VendorId};
use crate::model::member::{self, Member};
use crate::model::pass::{HeldPass, Pass, PassKind};
use crate::store::db::{Cursor, Stored, Transaction, retrying};
use crate::store::keys::member_partition;
use crate::store::limits::{Limit, Window};
use crate::{Ctx, Error, Result};

/// Google never deletes a pass, so adding and revoking must not go on without end.
const NEW_PASSES: Limit = Limit::daily(10);
/// Each takes two of a transaction's hundred writes.
const VOIDED_AT_ONCE: usize = 40;

#[derive(Serialize, ToSchema)]
pub struct OwnPasses {
    /// The wallets that the member can add the card to.
    pub offered: Vec<PassKind>,
    pub passes: Vec<HeldPass>,
    /// Apple's passes are signed with the demo's test certificate, so no phone accepts them.
    pub test_certificate: bool,
}

pub fn list_own(ctx: &Ctx, scope: &MemberScope) -> OwnPasses {
    OwnPasses {
        offered: PassKind::offered(&ctx.app.settings, &scope.vendor),
        passes: scope.member.passes.clone(),
        test_certificate: Issuers::of(ctx).is_demo(),
    }
}

/// The member's pass of this kind, which is made if they have none. A session that opens only the card gets none.
pub(super) async fn own_pass(ctx: &Ctx, caller: &MemberCredential, kind: PassKind) -> Result<PassId> {
    retrying(|| async {
        let MemberFields { vendor, mut member, .. } = caller.authorize(ctx).await?.into_fields();
        if !PassKind::offered(&ctx.app.settings, &vendor).contains(&kind) {
            let message = "This business offers no pass for this wallet. Use the card page instead.";
            return Err(Error::Impossible { reason: "passes_off", message });
        }
        if let Some(held) = member.passes.iter().find(|held| held.kind == kind) {
            return Ok(held.pass_id);
        }
        let limit = Window::key(format!("{}#PASSES", member_partition(vendor.vendor_id, member.member_id)));
        let mut made = ctx.db().get_or_default(&limit).await?;
        made.take(&[NEW_PASSES], "new_passes", ctx.now)?;

        let pass = Pass::new(kind, &vendor, member.member_id, vendor.is_reached_on_own_domain(ctx));
        member.passes.push(HeldPass { pass_id: pass.pass_id, kind, added_at: ctx.now });
        let mut tx = ctx.db().transaction();
        tx.save(&made);
        tx.save(&pass);
        member::save(&mut tx, &vendor, &mut member, ctx.now)?;
        tx.commit().await.map(|_| pass.pass_id)
    })
    .await
}

/// Repeating it changes nothing.
pub async fn revoke_own(ctx: &Ctx, caller: &MemberCredential, kind: PassKind) -> Result<()> {
    retrying(|| async {
        let MemberFields { vendor, mut member, .. } = caller.authorize(ctx).await?.into_fields();
        let mut tx = ctx.db().transaction();
        revoke(ctx, &mut tx, &mut member, Some(kind)).await?;
        member::save(&mut tx, &vendor, &mut member, ctx.now)?;
        tx.commit().await.map(drop)
    })
    .await
}

/// Those of one kind, or all. The caller saves the member in `tx`.
pub(crate) async fn revoke(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    member: &mut Member,
    kind: Option<PassKind>,
) -> Result<()> {
    let lost: Vec<_> = member.passes.extract_if(.., |held| kind.is_none_or(|it| it == held.kind)).collect();
    void(ctx, tx, &lost).await
}

/// The caller takes them off the member's list in `tx`.
pub(crate) async fn void(ctx: &Ctx, tx: &mut Transaction<'_>, held: &[HeldPass]) -> Result<()> {
    read(ctx, held).await?.into_iter().for_each(|pass| void_one(ctx, tx, pass));
    Ok(())
}

/// For a merge, after which the passes of both records work. The caller saves both in `tx`.
pub(crate) async fn hand_over(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    from: &Member,
    to: &mut Member,
) -> Result<()> {
    for mut pass in read(ctx, &from.passes).await? {
        pass.member_id = Some(to.member_id);
        tx.save(&pass);
    }
    to.passes.extend(&from.passes);
    Ok(())
}

/// For a deleted vendor. What stays names neither it nor a member. Returns where to go on, if there are more.
pub(crate) async fn void_some_of_vendor(
    ctx: &Ctx,
    vendor: VendorId,
    after: Option<&Cursor>,
) -> Result<Option<Cursor>> {
    retrying(|| async {
        let page = ctx.db().page(Pass::of(vendor), VOIDED_AT_ONCE, after).await?;
        let mut tx = ctx.db().transaction();
        for mut pass in page.items {
            pass.vendor_id = None;
            void_one(ctx, &mut tx, pass);
        }
        tx.commit().await.map(|_| page.next_cursor)
    })
    .await
}

fn void_one(ctx: &Ctx, tx: &mut Transaction, mut pass: Stored<Pass>) {
    pass.void(ctx.now);
    tx.save(&pass);
    RefreshPass::enqueue(tx, &pass, ctx.now);
}

async fn read(ctx: &Ctx, held: &[HeldPass]) -> Result<Vec<Stored<Pass>>> {
    let keys: Vec<_> = held.iter().map(|held| Pass::key(held.pass_id)).collect();
    Ok(ctx.db().get_each(&keys).await?.into_iter().flatten().collect())
}
