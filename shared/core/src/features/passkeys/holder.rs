//! All that differs between a member, an owner and a platform admin who look after their own passkeys.

use serde_json::json;

use crate::access::scope::{Identity, InPerson, MemberScope, OwnerScope, PlatformScope};
use crate::access::session::Session;
use crate::base::ids::{OwnerId, PasskeyId};
use crate::messaging::console_notice;
use crate::messaging::message::Notice;
use crate::messaging::notice::queue_notice;
use crate::model::member::Member;
use crate::model::owner::Owner;
use crate::model::platform::PlatformAdmin;
use crate::store::db::{Item, Key, Transaction};
use crate::{Ctx, Error, Result};

#[derive(Clone, Copy)]
pub enum Holder<'a> {
    Member(&'a MemberScope),
    Owner(&'a InPerson<OwnerScope>),
    /// Of any role: a passkey changes nothing but its holder's own sign-in.
    Admin(&'a PlatformScope),
}

impl<'a> Holder<'a> {
    pub(super) fn session(self) -> &'a Session {
        match self {
            Self::Member(scope) => &scope.session,
            Self::Owner(scope) => &scope.session,
            Self::Admin(scope) => &scope.session,
        }
    }

    /// Whose sign-in it is for, and the person's address. A browser's list of passkeys shows nothing else.
    pub(super) fn labels(self, ctx: &Ctx) -> (String, String) {
        let platform = &ctx.app.settings.platform_name;
        match self {
            Self::Member(scope) => {
                let address = scope.member.contacts().last().map(|contact| contact.as_str().to_owned());
                (scope.vendor.trading_name.clone(), address.unwrap_or_default())
            }
            Self::Owner(scope) => {
                let address = match &scope.identity {
                    Identity::Owner(owner) => owner.email.as_str(),
                    Identity::Staff { .. } | Identity::Impersonator(_) => "",
                };
                (format!("{platform} · {}", scope.vendor.trading_name), address.to_owned())
            }
            Self::Admin(scope) => (format!("{platform} admin"), scope.admin.email.as_str().to_owned()),
        }
    }

    /// With an audit entry, unless the holder is a member.
    pub(super) fn transaction<'c>(self, ctx: &'c Ctx, action: &str, passkey: PasskeyId) -> Transaction<'c> {
        let payload = json!({"passkey_id": passkey});
        match self {
            Self::Member(_) => ctx.db().transaction(),
            Self::Owner(scope) => scope.transaction(ctx, action, payload),
            Self::Admin(scope) => scope.admin.actor().transaction(ctx, None, action, payload),
        }
    }

    /// Whatever removes an account's passkeys also ends its sessions. With this, `tx` cannot slip one in behind that.
    pub(super) async fn depend_on_session(self, ctx: &Ctx, tx: &mut Transaction<'_>) -> Result<()> {
        let Session { epoch, holder, .. } = *self.session();
        match self {
            Self::Member(scope) => {
                let key = Member::key(scope.vendor.vendor_id, scope.member.member_id);
                depend_on(ctx, tx, key, |member| member.session_epoch == epoch).await
            }
            Self::Owner(scope) => {
                let key = Owner::key(scope.vendor.vendor_id, OwnerId(holder.id));
                depend_on(ctx, tx, key, |owner| owner.session_epoch == epoch).await
            }
            Self::Admin(scope) => {
                let key = PlatformAdmin::key(scope.admin.admin_id);
                depend_on(ctx, tx, key, |admin| admin.session_epoch == epoch).await
            }
        }
    }

    pub(super) fn tell_of_new_passkey(self, ctx: &Ctx, tx: &mut Transaction) {
        let Self::Member(scope) = self else {
            return console_notice::queue(tx, self.session().holder, Notice::PasskeyAdded, ctx.now);
        };
        // The email address if there is one, since a text costs the shop money.
        if let Some(to) = scope.member.contacts().last() {
            queue_notice(tx, &scope.member, to, Notice::PasskeyAdded, ctx.now);
        }
    }
}

async fn depend_on<T: Item>(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    key: Key<T>,
    stands: impl Fn(&T) -> bool,
) -> Result<()> {
    let account = ctx.db().get(&key).await?.filter(|account| stands(account));
    tx.require_unchanged(&account.ok_or(Error::SIGNED_OUT)?);
    Ok(())
}
