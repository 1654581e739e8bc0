//! The apps that a vendor's members may sign in to. OAuth calls them clients.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::{discovery, redirect};
use crate::access::api_key::digest;
use crate::access::scope::{InPerson, OwnerScope};
use crate::base::ids::{ClientId, VendorId};
use crate::base::input::text;
use crate::base::secrets::{equal_in_constant_time, random_secret};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Query, Revision, Stored, commit_with, retrying, revision_of};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "OPENID_APP#";
const MOST_APPS: usize = 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Client {
    pub client_id: ClientId,
    pub name: String,
    pub redirect_uris: Vec<String>,
    pub post_logout_redirect_uris: Vec<String>,
    /// `None` for a public app. A secret has 256 random bits, which makes a plain hash enough.
    secret_digest: Option<String>,
    created_at: Timestamp,
}

impl Item for Client {
    const KIND: &'static str = "openid_app";
}

impl Client {
    fn key(vendor: VendorId, id: ClientId) -> Key<Self> {
        Key::new(Table::Data, vendor_partition(vendor), format!("{PREFIX}{id}"))
    }

    pub async fn get(ctx: &Ctx, vendor: VendorId, id: ClientId) -> Result<Option<Stored<Self>>> {
        ctx.db().get(&Self::key(vendor, id)).await
    }

    /// By the `client_id` of a request. Other spellings of the id would not match a token's audience.
    pub async fn named(ctx: &Ctx, vendor: VendorId, typed: Option<&str>) -> Result<Option<Stored<Self>>> {
        let id =
            typed.and_then(|typed| typed.parse().ok().map(ClientId).filter(|id| id.to_string() == typed));
        match id {
            Some(id) => Self::get(ctx, vendor, id).await,
            None => Ok(None),
        }
    }

    pub fn is_public(&self) -> bool {
        self.secret_digest.is_none()
    }

    /// A public app must send no secret.
    pub fn accepts(&self, secret: Option<&str>) -> bool {
        match (&self.secret_digest, secret) {
            (Some(stored), Some(secret)) => equal_in_constant_time(stored, digest(secret)),
            (stored, secret) => stored.is_none() && secret.is_none(),
        }
    }

    fn renew_secret(&mut self) -> String {
        let secret = format!("rs_{}", random_secret());
        self.secret_digest = Some(digest(&secret));
        secret
    }
}

/// What the owner may change.
#[derive(Serialize)]
struct AppDetails {
    name: String,
    redirect_uris: Vec<String>,
    post_logout_redirect_uris: Vec<String>,
}

impl AppDetails {
    fn tidied(&self) -> Result<Self> {
        let name = text::line("name", &self.name, 60)?;
        if self.redirect_uris.is_empty() {
            return Err(Error::invalid("redirect_uris", "Give the address that a sign-in returns to."));
        }
        Ok(Self {
            name,
            redirect_uris: redirect::tidied("redirect_uris", &self.redirect_uris)?,
            post_logout_redirect_uris: redirect::tidied(
                "post_logout_redirect_uris",
                &self.post_logout_redirect_uris,
            )?,
        })
    }
}

#[derive(Serialize, ToSchema)]
pub struct AppRecord {
    pub client_id: ClientId,
    pub revision: Revision,
    pub name: String,
    pub redirect_uris: Vec<String>,
    pub post_logout_redirect_uris: Vec<String>,
    pub public: bool,
    pub created_at: Timestamp,
}

fn record(app: &Stored<Client>) -> Result<AppRecord> {
    Ok(AppRecord {
        client_id: app.client_id,
        revision: revision_of(app)?,
        name: app.name.clone(),
        redirect_uris: app.redirect_uris.clone(),
        post_logout_redirect_uris: app.post_logout_redirect_uris.clone(),
        public: app.is_public(),
        created_at: app.created_at,
    })
}

#[derive(Serialize, ToSchema)]
pub struct Apps {
    /// `null` while the installation has no `PUBLIC_URL`.
    #[schema(required)]
    pub issuer: Option<String>,
    /// Oldest first.
    pub apps: Vec<AppRecord>,
}

pub async fn list(ctx: &Ctx, scope: &OwnerScope) -> Result<Apps> {
    let query = Query::partition(Table::Data, vendor_partition(scope.vendor.vendor_id), PREFIX);
    // Apps made at the same moment can pass the limit, and must still be seen.
    let page = ctx.db().page(query, MOST_APPS * 50, None).await?;
    let mut apps = page.items.iter().map(record).collect::<Result<Vec<_>>>()?;
    apps.sort_by_key(|app| app.created_at);
    Ok(Apps { issuer: discovery::issuer(ctx, &scope.vendor).ok(), apps })
}

#[derive(Deserialize, ToSchema)]
pub struct NewApp {
    /// Members see it when they sign in.
    pub name: String,
    /// Where a sign-in may return to. A request must repeat one exactly.
    pub redirect_uris: Vec<String>,
    /// Where a sign-out may return to.
    #[serde(default)]
    pub post_logout_redirect_uris: Vec<String>,
    /// It runs in a browser or on a phone, so it gets no secret and must use PKCE. This cannot be changed later.
    #[serde(default)]
    pub public: bool,
}

#[derive(Serialize, ToSchema)]
pub struct AppWithSecret {
    #[serde(flatten)]
    pub record: AppRecord,
    /// The `client_secret`, shown only now. A public app has none.
    #[schema(required)]
    pub secret: Option<String>,
}

pub async fn create(ctx: &Ctx, scope: &InPerson<OwnerScope>, new: NewApp) -> Result<AppWithSecret> {
    let NewApp { name, redirect_uris, post_logout_redirect_uris, public } = new;
    let details = AppDetails { name, redirect_uris, post_logout_redirect_uris }.tidied()?;
    if list(ctx, scope).await?.apps.len() >= MOST_APPS {
        return Err(Error::conflict(
            "name",
            format!("A business has at most {MOST_APPS} apps. Remove one first."),
        ));
    }
    let client_id = ClientId::random();
    let facts = json!({"client_id": client_id, "public": public, "details": details});
    let AppDetails { name, redirect_uris, post_logout_redirect_uris } = details;
    let app = Client {
        client_id,
        name,
        redirect_uris,
        post_logout_redirect_uris,
        secret_digest: None,
        created_at: ctx.now,
    };
    let mut app = Stored::new(Client::key(scope.vendor.vendor_id, client_id), app);
    let secret = (!public).then(|| app.renew_secret());
    commit_with(scope.transaction(ctx, "app.create", facts), &mut app).await?;
    Ok(AppWithSecret { record: record(&app)?, secret })
}

#[derive(Deserialize, ToSchema)]
pub struct AppEdit {
    pub revision: Revision,
    pub name: Option<String>,
    pub redirect_uris: Option<Vec<String>>,
    pub post_logout_redirect_uris: Option<Vec<String>>,
}

/// Leaves alone what `edit` does not name.
pub async fn edit(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: ClientId,
    edit: &AppEdit,
) -> Result<AppRecord> {
    retrying(|| async {
        let mut app = open(ctx, scope, id).await?;
        app.require_revision(&edit.revision)?;
        let after_sign_out =
            edit.post_logout_redirect_uris.as_ref().unwrap_or(&app.post_logout_redirect_uris);
        let details = AppDetails {
            name: edit.name.as_ref().unwrap_or(&app.name).clone(),
            redirect_uris: edit.redirect_uris.as_ref().unwrap_or(&app.redirect_uris).clone(),
            post_logout_redirect_uris: after_sign_out.clone(),
        };
        let details = details.tidied()?;
        let tx = scope.transaction(ctx, "app.edit", json!({"client_id": id, "details": details}));
        app.name = details.name;
        app.redirect_uris = details.redirect_uris;
        app.post_logout_redirect_uris = details.post_logout_redirect_uris;
        commit_with(tx, &mut app).await?;
        record(&app)
    })
    .await
}

/// The old secret stops working at once. Members stay signed in.
pub async fn replace_secret(ctx: &Ctx, scope: &InPerson<OwnerScope>, id: ClientId) -> Result<AppWithSecret> {
    retrying(|| async {
        let mut app = open(ctx, scope, id).await?;
        if app.is_public() {
            return Err(Error::conflict("client_id", "An app in a browser or on a phone has no secret."));
        }
        let secret = Some(app.renew_secret());
        commit_with(scope.transaction(ctx, "app.replace_secret", json!({"client_id": id})), &mut app).await?;
        Ok(AppWithSecret { record: record(&app)?, secret })
    })
    .await
}

/// Its grants are left to expire: none can be used without the app.
pub async fn remove(ctx: &Ctx, scope: &OwnerScope, id: ClientId) -> Result<()> {
    let mut tx = scope.transaction(ctx, "app.delete", json!({"client_id": id}));
    tx.consume(&Client::key(scope.vendor.vendor_id, id));
    match tx.commit().await {
        Err(Error::Stale(_)) => Err(Error::NotFound("app")),
        outcome => outcome.map(drop),
    }
}

async fn open(ctx: &Ctx, scope: &OwnerScope, id: ClientId) -> Result<Stored<Client>> {
    Client::get(ctx, scope.vendor.vendor_id, id).await?.ok_or(Error::NotFound("app"))
}
