//! A member's sessions, and the password that can start one.

use std::net::IpAddr;
use std::time::Duration;

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::device::DeviceTrust;
use crate::access::scope::{MemberCredential, MemberFields, MemberScope};
use crate::access::session::{IssuedSession, Session};
use crate::base::ids::SessionId;
use crate::base::password::Password;
use crate::features::signin::{
    check_password, hash_for_member, known_device_token, replace_password, require_passwords,
};
use crate::model::member::{self, Folder, Member};
use crate::store::db::{Cursor, Stored, Transaction, retrying};
use crate::{Ctx, Error, Result, Timestamp};

const RECENT: Duration = Duration::from_mins(10);

/// A phone left unlocked must not be enough to take over or destroy an account.
pub(crate) fn require_recent_sign_in(ctx: &Ctx, scope: &MemberScope) -> Result<()> {
    require_recent(ctx, &scope.session)
}

pub(crate) fn require_recent(ctx: &Ctx, session: &Session) -> Result<()> {
    if ctx.now < session.signed_in_at + RECENT { Ok(()) } else { Err(Error::RecentSignInRequired) }
}

const PAGE_SIZE: usize = 50;

#[derive(Serialize, ToSchema)]
#[schema(as = Session)]
pub struct SessionView {
    pub session_id: SessionId,
    /// Whether it made this request.
    pub current: bool,
    #[schema(value_type = Option<String>, required)]
    pub ip: Option<IpAddr>,
    #[schema(required)]
    pub user_agent: Option<String>,
    pub signed_in_at: Timestamp,
    pub expires_at: Timestamp,
}

/// The sessions that still stand. A page may be short and yet have a cursor.
pub async fn sessions(
    ctx: &Ctx,
    scope: &MemberScope,
    cursor: Option<&Cursor>,
) -> Result<(Vec<SessionView>, Option<Cursor>)> {
    let page = ctx.db().page(Session::of_member(Folder::of(&scope.member)), PAGE_SIZE, cursor).await?;
    Ok((live_sessions(ctx, &scope.member, &page.items, Some(scope.session.session_id)), page.next_cursor))
}

pub(crate) fn live_sessions(
    ctx: &Ctx,
    member: &Member,
    sessions: &[Stored<Session>],
    current: Option<SessionId>,
) -> Vec<SessionView> {
    let standing = sessions.iter().filter(|it| it.epoch == member.session_epoch && ctx.now < it.expires_at);
    let views = standing.map(|session| SessionView {
        session_id: session.session_id,
        current: Some(session.session_id) == current,
        ip: session.ip,
        user_agent: session.user_agent.clone(),
        signed_in_at: session.signed_in_at,
        expires_at: session.expires_at,
    });
    views.collect()
}

pub async fn end_session(ctx: &Ctx, scope: &MemberScope, id: SessionId) -> Result<()> {
    let session = ctx.db().get(&Session::key_of(scope.session.holder, id)).await?;
    session.ok_or(Error::NotFound("session"))?.end(ctx).await
}

pub async fn end_other_sessions(ctx: &Ctx, caller: &MemberCredential) -> Result<()> {
    retrying(|| async {
        let mut scope = caller.authorize(ctx).await?.into_fields();
        scope.member.session_epoch += 1;
        keep_only_this_session(ctx, ctx.db().transaction(), scope).await
    })
    .await
}

/// Replaces the token. The new session is no younger than the old, so rotating proves and extends nothing.
pub async fn rotate_session(ctx: &Ctx, caller: &MemberCredential) -> Result<IssuedSession> {
    retrying(|| async {
        let scope = caller.authorize_for_card(ctx).await?;
        let mut tx = ctx.db().transaction();
        tx.delete(&scope.session);
        let successor = Session { session_id: SessionId::random(), ..(*scope.session).clone() };
        let mut issued = successor.issue(ctx, &mut tx, Some(&scope.vendor))?;
        issued.device_token = Some(known_device_token(ctx, &scope.member, scope.is_card_only())?);
        tx.commit().await.map(|_| issued)
    })
    .await
}

/// Changing a password takes the current one; setting a first one takes a recent sign-in.
pub async fn change_password(
    ctx: &Ctx,
    caller: &MemberCredential,
    current: Option<&Password>,
    new: &Password,
) -> Result<()> {
    const WRONG: &str = "That is not your current password.";
    let before = caller.authorize(ctx).await?;
    require_passwords(&before.vendor)?;
    if before.member.email.as_ref().is_none_or(|email| email.verified_at.is_none()) {
        return Err(Error::invalid("new_password", "Confirm an email address before you set a password."));
    }
    if let Some(hash) = &before.member.password {
        let current =
            current.ok_or_else(|| Error::invalid("current_password", "Enter your current password."))?;
        let account = caller.member_id.to_string();
        if !check_password(ctx, caller.vendor_id, &account, DeviceTrust::Known, current, Some(hash)).await? {
            return Err(Error::invalid("current_password", WRONG));
        }
    } else {
        require_recent_sign_in(ctx, &before)?;
    }

    let hash = hash_for_member(ctx, &before.vendor, new).await?;
    retrying(|| async {
        let mut scope = caller.authorize(ctx).await?.into_fields();
        if scope.member.password != before.member.password {
            return Err(Error::invalid("current_password", WRONG));
        }
        let mut tx = ctx.db().transaction();
        replace_password(&mut tx, &mut scope.member, hash.clone(), ctx.now);
        keep_only_this_session(ctx, tx, scope).await
    })
    .await
}

/// Saves a member whose epoch was raised, and carries the caller's session over to it.
async fn keep_only_this_session(ctx: &Ctx, mut tx: Transaction<'_>, mut scope: MemberFields) -> Result<()> {
    scope.session.epoch = scope.member.session_epoch;
    member::save(&mut tx, &scope.vendor, &mut scope.member, ctx.now)?;
    tx.save(&scope.session);
    tx.commit().await.map(drop)
}
