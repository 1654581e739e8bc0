//! Adding, naming and removing one's own passkeys.

use super::challenge::{self, Challenge, used_meanwhile};
use super::party::RelyingParty;
use super::wire::{Algorithm, Base64Url, CredentialType, Descriptor, Party, Requirement, Selection, User};
use super::{CreationOptions, Holder, NewPasskey, PasskeyView, user_handle, webauthn};
use crate::access::passkey::{Passkey, Passkeys};
use crate::base::ids::PasskeyId;
use crate::base::input::text;
use crate::features::sessions::require_recent;
use crate::store::db::{Stored, retrying};
use crate::store::limits::{Limit, Window};
use crate::{Ctx, Error, Result};

const MOST_PASSKEYS: usize = 10;
const LONGEST_NAME: usize = 60;
/// Each one sends a notice, which may be a text that the shop pays for.
const ADDED_PER_ACCOUNT: [Limit; 1] = [Limit::daily(10)];
const NO_SUCH_PASSKEY: Error = Error::NotFound("passkey");

async fn read(ctx: &Ctx, holder: Holder<'_>) -> Result<Stored<Passkeys>> {
    ctx.db().get_or_default(&Passkeys::key(holder.session().holder)).await
}

pub async fn list(ctx: &Ctx, holder: Holder<'_>) -> Result<Vec<PasskeyView>> {
    Ok(read(ctx, holder).await?.passkeys.iter().map(PasskeyView::of).collect())
}

/// Only a session that had signed in recently gets such a challenge, and only that session can answer it. So the time
/// that someone spends at their device's prompt cannot leave them with a passkey that we then refuse.
fn purpose(holder: Holder<'_>) -> String {
    format!("add#{}", holder.session().session_id)
}

fn require_room(held: &Passkeys) -> Result<()> {
    if held.passkeys.len() < MOST_PASSKEYS {
        return Ok(());
    }
    let message = "An account can have 10 passkeys. Remove one first.";
    Err(Error::Impossible { reason: "too_many_passkeys", message })
}

async fn count_addition(ctx: &Ctx, holder: Holder<'_>) -> Result<Stored<Window>> {
    let key = Window::key(format!("{}#PASSKEYS_ADDED", holder.session().holder.partition()));
    let mut added = ctx.db().get_or_default(&key).await?;
    added.take(&ADDED_PER_ACCOUNT, "passkeys_added", ctx.now).map(|()| added)
}

pub async fn creation_options(ctx: &Ctx, holder: Holder<'_>) -> Result<CreationOptions> {
    require_recent(ctx, holder.session())?;
    let party = RelyingParty::of(ctx)?;
    // The count is not saved. It refuses now what would be refused after the device has made a passkey.
    let (held, _) = futures::try_join!(read(ctx, holder), count_addition(ctx, holder))?;
    require_room(&held)?;

    let (business, address) = holder.labels(ctx);
    let name = format!("{business} · {address}");
    let here = held.passkeys.iter().filter(|passkey| passkey.rp_id == party.id);
    Ok(CreationOptions {
        challenge: Base64Url(Challenge::issue(ctx, &party, &purpose(holder))?),
        user: User {
            id: Base64Url(user_handle::encode(holder.session().holder)),
            display_name: name.clone(),
            name,
        },
        pub_key_cred_params: webauthn::ALGORITHMS
            .map(|alg| Algorithm { r#type: CredentialType::PublicKey, alg })
            .into(),
        exclude_credentials: here
            .map(|passkey| Descriptor {
                r#type: CredentialType::PublicKey,
                id: passkey.credential_id.clone(),
            })
            .collect(),
        authenticator_selection: Selection {
            resident_key: Requirement::Required,
            require_resident_key: true,
            user_verification: Requirement::Required,
        },
        timeout: challenge::LIFETIME.as_secs() * 1000,
        rp: Party { id: party.id, name: business },
    })
}

pub async fn add(ctx: &Ctx, holder: Holder<'_>, new: &NewPasskey) -> Result<PasskeyView> {
    let name = text::line("name", &new.name, LONGEST_NAME)?;
    let (party, response) = (RelyingParty::of(ctx)?, &new.credential.response);
    let (statement, credential) =
        webauthn::verify_registration(&party, &response.client_data.0, &response.attestation_object.0)?;
    statement.require_verified_user()?;
    let challenge = Challenge::open(ctx, &party, &purpose(holder), &statement.challenge)?;
    let passkey = Passkey {
        passkey_id: PasskeyId::random(),
        name,
        rp_id: party.id,
        credential_id: Base64Url(credential.id).text(),
        public_key: Base64Url(credential.public_key).text(),
        sign_count: statement.sign_count,
        created_at: ctx.now,
        last_used_at: None,
    };
    retrying(|| async {
        let (mut held, added) = futures::try_join!(read(ctx, holder), count_addition(ctx, holder))?;
        // A sign-in looks only in the account that its user handle names, so the same id in another does no harm.
        if held.passkeys.iter().any(|it| it.credential_id == passkey.credential_id) {
            return Err(Error::conflict("credential", "This passkey has already been added."));
        }
        require_room(&held)?;
        held.passkeys.push(passkey.clone());

        let mut tx = holder.transaction(ctx, "passkey.add", passkey.passkey_id);
        challenge.spend(&mut tx);
        holder.depend_on_session(ctx, &mut tx).await?;
        tx.save(&held);
        tx.save(&added);
        holder.tell_of_new_passkey(ctx, &mut tx);
        tx.commit().await.map_err(used_meanwhile).map(|_| PasskeyView::of(&passkey))
    })
    .await
}

pub async fn rename(ctx: &Ctx, holder: Holder<'_>, id: PasskeyId, name: &str) -> Result<PasskeyView> {
    let name = text::line("name", name, LONGEST_NAME)?;
    retrying(|| async {
        let mut held = read(ctx, holder).await?;
        let passkey = held.passkeys.iter_mut().find(|it| it.passkey_id == id).ok_or(NO_SUCH_PASSKEY)?;
        passkey.name.clone_from(&name);
        let view = PasskeyView::of(passkey);
        let mut tx = holder.transaction(ctx, "passkey.rename", id);
        tx.save(&held);
        tx.commit().await.map(|_| view)
    })
    .await
}

/// It needs no recent sign-in: it takes a way in away, and codes remain.
pub async fn remove(ctx: &Ctx, holder: Holder<'_>, id: PasskeyId) -> Result<()> {
    retrying(|| async {
        let mut held = read(ctx, holder).await?;
        let place = held.passkeys.iter().position(|it| it.passkey_id == id).ok_or(NO_SUCH_PASSKEY)?;
        held.passkeys.remove(place);
        let mut tx = holder.transaction(ctx, "passkey.remove", id);
        tx.save(&held);
        tx.commit().await.map(drop)
    })
    .await
}
