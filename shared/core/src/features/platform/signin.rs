//! Admins signing in: a password, then an emailed code.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::access::device::DeviceTrust;
use crate::access::session::{IssuedSession, Principal, Session};
use crate::base::error::OtpFailure;
use crate::base::ids::{ChallengeId, PlatformAdminId};
use crate::base::input::{Code, Contact, Email};
use crate::base::language::Language;
use crate::base::password::{Password, PasswordHash};
use crate::features::signin::platform_mail::{self, Addressee};
use crate::features::signin::{Challenge, CodeSent, Intent, Realm, WRONG_LOGIN, check_password};
use crate::messaging::budget::Audience;
use crate::messaging::message::CodePurpose;
use crate::model::platform::{AdminStatus, Impersonation, PlatformAdmin};
use crate::store::db::{Stored, Transaction, retrying};
use crate::{Ctx, Result};

const SESSION_LIFETIME: Duration = Duration::from_hours(12);

#[derive(Clone, Serialize, Deserialize)]
struct SecondStep {
    admin_id: PlatformAdminId,
    /// The admin's when the password was checked. A new password or a disabling since voids the code.
    session_epoch: u32,
    new_password: Option<PasswordHash>,
}

impl Intent for SecondStep {
    fn label(&self) -> &'static str {
        "second step"
    }
}

pub struct AdminSignedIn {
    pub session: IssuedSession,
    pub admin: Stored<PlatformAdmin>,
}

/// Emails the code. A `new_password` replaces the old one when the code is entered.
pub async fn check_admin_password(
    ctx: &Ctx,
    email: Email,
    password: &Password,
    new_password: Option<&Password>,
    device: Option<&str>,
) -> Result<CodeSent> {
    let admin = PlatformAdmin::at(ctx, &email).await?.filter(|admin| admin.status == AdminStatus::Active);
    let (realm, contact) = (Realm::platform_admins(), Contact::Email(email));
    let trust = realm.trust(ctx, device, &contact)?;
    let hash = admin.as_ref().map(|admin| &admin.password);
    let matches = check_password(ctx, realm.clone(), contact.as_str(), trust, password, hash).await?;
    let admin = admin.filter(|_| matches).ok_or(WRONG_LOGIN)?;

    let new_password = match new_password {
        Some(password) => Some(password.hash().await?),
        None => None,
    };
    let step = SecondStep { admin_id: admin.admin_id, session_epoch: admin.session_epoch, new_password };
    // No stranger gets this far.
    let to = Addressee { realm, contact, trust: DeviceTrust::Known, language: Language::default() };
    to.send_code(ctx, &step, CodePurpose::SignIn, Audience::Known).await
}

pub async fn verify_admin_code(ctx: &Ctx, id: ChallengeId, code: &Code) -> Result<AdminSignedIn> {
    let realm = Realm::platform_admins();
    let challenge = ctx.db().get(&Challenge::<SecondStep>::key(&realm, id)).await?;
    let challenge = challenge.ok_or(OtpFailure::Expired)?.prove(ctx, code).await?;
    let step = &challenge.intent;
    retrying(|| async {
        let admin = ctx.db().get(&PlatformAdmin::key(step.admin_id)).await?;
        let mut admin =
            admin.filter(|it| it.session_epoch == step.session_epoch).ok_or(OtpFailure::Expired)?;
        let payload = json!({"password_replaced": step.new_password.is_some()});
        let mut tx = admin.actor().transaction(ctx, None, "platform_admin.sign_in", payload);
        tx.consume(challenge.key());
        if let Some(hash) = &step.new_password {
            admin.replace_password(hash.clone());
            tx.save(&admin);
            tx.discard(&Impersonation::key(admin.admin_id));
        }
        let session = issue_session(ctx, &mut tx, &admin)?;
        let revision = tx.commit().await.map_err(platform_mail::used_meanwhile)?;
        if step.new_password.is_some() {
            admin.saved_as(revision);
        }
        Ok(AdminSignedIn { session, admin })
    })
    .await
}

/// Adds the session to `tx`.
pub(crate) fn issue_session(ctx: &Ctx, tx: &mut Transaction, admin: &PlatformAdmin) -> Result<IssuedSession> {
    let holder = Principal::platform_admin(admin.admin_id);
    let session = Session::new(ctx, holder, admin.session_epoch, SESSION_LIFETIME).issue(ctx, tx, None)?;
    let device_token = Realm::platform_admins().device_token(ctx, [Contact::Email(admin.email.clone())])?;
    Ok(IssuedSession { strict_same_site: true, device_token: Some(device_token), ..session })
}
