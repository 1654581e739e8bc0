//! An owner's linked accounts: at most one at each provider.

use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{InPerson, OwnerScope};
use crate::base::ids::{LinkId, OwnerId};
use crate::messaging::console_notice;
use crate::messaging::message::Notice;
use crate::model::linked_account::{IdentityClaim, LinkedAccount, OutsideIdentity, OutsideProvider};
use crate::model::owner::Owner;
use crate::store::db::{Stored, Transaction, retrying};
use crate::{Ctx, Error, Result, Timestamp};

#[derive(Serialize, ToSchema)]
#[schema(as = LinkedAccount)]
pub struct LinkedAccountView {
    link_id: LinkId,
    provider: OutsideProvider,
    /// As the provider gave it when the account was linked.
    #[schema(required)]
    email: Option<String>,
    linked_at: Timestamp,
}

async fn read(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Stored<Owner>> {
    let key = Owner::key(scope.vendor.vendor_id, OwnerId(scope.session.holder.id));
    ctx.db().get(&key).await?.ok_or(Error::SIGNED_OUT)
}

pub async fn linked_accounts(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Vec<LinkedAccountView>> {
    let view = |LinkedAccount { link_id, identity, linked_at }| LinkedAccountView {
        link_id,
        provider: identity.provider,
        email: identity.email,
        linked_at,
    };
    Ok(read(ctx, scope).await?.into_inner().linked_accounts.into_iter().map(view).collect())
}

pub async fn unlink_account(ctx: &Ctx, scope: &InPerson<OwnerScope>, id: LinkId) -> Result<()> {
    retrying(|| async {
        let mut owner = read(ctx, scope).await?;
        let link = owner.linked_accounts.iter().find(|link| link.link_id == id);
        let provider = link.ok_or(Error::NotFound("linked account"))?.identity.provider;
        let mut tx = scope.transaction(ctx, "linked_account.remove", json!({"provider": provider}));
        unlink(&mut tx, &mut owner, |linked| linked.provider == provider);
        tx.save(&owner);
        tx.commit().await.map(drop)
    })
    .await
}

/// The caller saves `owner`.
pub(super) fn unlink(tx: &mut Transaction, owner: &mut Owner, goes: impl Fn(&OutsideIdentity) -> bool) {
    for link in owner.linked_accounts.extract_if(.., |link| goes(&link.identity)) {
        tx.discard(&link.identity.claim_key());
    }
}

/// A deleted vendor's claim lingers until the purge, and leads to nobody.
pub(super) async fn owner_of(ctx: &Ctx, claim: Option<&IdentityClaim>) -> Result<Option<Stored<Owner>>> {
    let Some(claim) = claim else { return Ok(None) };
    ctx.db().get(&Owner::key(claim.vendor_id, claim.owner_id)).await
}

/// Replaces the owner's link at that provider, and tells them. The caller saves `owner`.
pub(super) async fn link(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    owner: &mut Owner,
    identity: &OutsideIdentity,
) -> Result<()> {
    if owner.linked_accounts.iter().any(|link| link.identity.is(identity)) {
        return Ok(());
    }
    let (key, ours) =
        (identity.claim_key(), IdentityClaim { vendor_id: owner.vendor_id, owner_id: owner.owner_id });
    let claim = match ctx.db().get(&key).await? {
        Some(claim) if owner_of(ctx, Some(&*claim)).await?.is_some() => {
            let message = "That account is now linked to another business. Unlink it there first.";
            return Err(Error::Impossible { reason: "linked_elsewhere", message });
        }
        Some(mut left_over) => {
            *left_over = ours;
            left_over
        }
        None => Stored::new(key, ours),
    };
    tx.save(&claim);
    unlink(tx, owner, |linked| linked.provider == identity.provider);
    owner.linked_accounts.push(LinkedAccount {
        link_id: LinkId::random(),
        identity: identity.clone(),
        linked_at: ctx.now,
    });
    let entry = json!({"provider": identity.provider});
    owner.actor().record(tx, Some(owner.vendor_id), "linked_account.add", entry, ctx.now);
    console_notice::queue(tx, super::signin::principal(owner), Notice::AccountLinked, ctx.now);
    Ok(())
}
