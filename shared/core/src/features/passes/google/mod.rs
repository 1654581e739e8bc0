//! Google Wallet: a class for each vendor and an object for each pass, kept up to date over Google's REST API.

mod account;
mod client;
mod documents;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use client::Expect;
pub(super) use client::Google;

use super::face::Face;
use super::holding::own_pass;
use super::issuers::Issuers;
use super::refresh::refresh;
use crate::access::scope::MemberCredential;
use crate::base::ids;
use crate::base::tables::Table;
use crate::model::pass::{Pass, PassKind};
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result};

#[derive(Serialize, ToSchema)]
pub struct SaveLink {
    /// Send the member's browser there. Whoever opens it first gets the pass.
    pub save_url: String,
}

/// The object is at Google first, so that the link need not show its keys.
pub async fn save_link(ctx: &Ctx, caller: &MemberCredential) -> Result<SaveLink> {
    let pass = refresh(ctx, own_pass(ctx, caller, PassKind::Google).await?).await?;
    let issuers = Issuers::of(ctx);
    let google = issuers.google(ctx).await?;
    let object = json!({"id": google.id(pass.pass_id.0), "classId": google.id(pass.class)});
    let claims = json!({
        "iss": google.account.email, "aud": "google", "typ": "savetowallet", "iat": ctx.now.seconds(),
        "origins": [], "payload": {"loyaltyObjects": [object]},
    });
    Ok(SaveLink { save_url: format!("https://pay.google.com/gp/v/save/{}", google.account.jwt(&claims)?) })
}

pub(super) async fn send(ctx: &Ctx, pass: &Pass, face: &Face) -> Result<()> {
    let issuers = Issuers::of(ctx);
    let google = issuers.google(ctx).await?;
    if let Some(vendor) = face.vendor.as_ref().filter(|_| !face.is_void) {
        send_class(ctx, google, vendor).await?;
    }
    let expect = match (face.is_void, pass.told) {
        (true, _) => Expect::ThereOrNever,
        (false, Some(_)) => Expect::There,
        (false, None) => Expect::Absent,
    };
    google.write(ctx, "loyaltyObject", &documents::object(ctx, google, pass, face)?, expect).await
}

/// A digest of the class as Google has it.
#[derive(Default, Serialize, Deserialize)]
struct SentClass {
    version: Option<Uuid>,
}

impl Item for SentClass {
    const KIND: &'static str = "pass_class";
}

async fn send_class(ctx: &Ctx, google: &Google, vendor: &Vendor) -> Result<()> {
    let key = Key::<SentClass>::new(Table::Data, vendor_partition(vendor.vendor_id), "PASS_CLASS");
    let (sent, class) = (ctx.db().get_or_default(&key).await?, documents::class(ctx, google, vendor)?);
    let version = Some(ids::derived(&[class.to_string().as_bytes()]));
    if sent.version == version {
        return Ok(());
    }
    google.write(ctx, "loyaltyClass", &class, sent.version.map_or(Expect::Absent, |_| Expect::There)).await?;
    let mut tx = ctx.db().transaction();
    tx.overwrite(&key, &SentClass { version });
    tx.commit().await.map(drop)
}
