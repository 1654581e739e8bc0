//! Colours, words and images. An upload lives for as long as the branding names it.

mod picture;

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use picture::Encoded;

use crate::access::scope::AdminScope;
use crate::base::ids::FileId;
use crate::features::settings::{self, VendorSettings};
use crate::model::vendor::{Branding, ICON_SIDES, Vendor, icon_id};
use crate::store::db::{Revision, Stored, Transaction};
use crate::store::files::{Download, File, NO_SUCH_FILE};
use crate::{Ctx, Error, Result};

/// Base64 makes this 5.3 MB, and Lambda takes 6.
pub const LARGEST_UPLOAD: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ImageKind {
    Logo,
    Wordmark,
    CardBackground,
}

#[derive(Deserialize, ToSchema)]
pub struct BrandingEdit {
    pub revision: Revision,
    pub branding: Branding,
}

pub async fn edit(ctx: &Ctx, scope: &AdminScope, edit: BrandingEdit) -> Result<VendorSettings> {
    let mut vendor = settings::draft(scope, &edit.revision)?;
    vendor.branding = edit.branding;
    vendor.validate().map_err(settings::in_section("branding"))?;
    // Only an upload makes a logo's icons, and only its own field keeps a file alive.
    for ((field, new), (_, old)) in uploads(&vendor).into_iter().zip(uploads(&scope.vendor)) {
        if new.is_some() && new != old {
            return Err(Error::invalid(field, "Upload this image here, or give an https:// address."));
        }
    }
    save(ctx, scope, scope.transaction(ctx, "branding.edit", json!(vendor.branding)), vendor).await
}

pub async fn upload_image(
    ctx: &Ctx,
    scope: &AdminScope,
    seen: &Revision,
    kind: ImageKind,
    upload: Vec<u8>,
) -> Result<VendorSettings> {
    let mut vendor = settings::draft(scope, seen)?;
    let (id, background) = (FileId::random(), vendor.branding.background_color.clone());
    let render = move || -> Result<Vec<(FileId, Encoded)>> {
        let image = picture::decode(&upload)?;
        match kind {
            ImageKind::Logo => {
                let logo = picture::fitted(image, 512, 512);
                let icon =
                    |side: u16| Ok((icon_id(id, side), picture::icon(&logo, side.into(), &background)?));
                ICON_SIDES.into_iter().map(icon).chain([picture::png(&logo).map(|png| (id, png))]).collect()
            }
            ImageKind::Wordmark => Ok(vec![(id, picture::png(&picture::fitted(image, 800, 300))?)]),
            ImageKind::CardBackground => {
                Ok(vec![(id, picture::jpeg(&picture::fitted(image, 1000, 1000), &background)?)])
            }
        }
    };
    let renditions = tokio::task::spawn_blocking(render).await.map_err(Error::internal)??;

    let mut tx = scope.transaction(ctx, "branding.upload", json!({"image": kind, "file_id": id}));
    for (id, Encoded { media_type, bytes }) in renditions {
        let mut file = File::new(vendor.vendor_id, id, media_type);
        file.append(&mut tx, &bytes);
        tx.save(&file);
    }
    let path = Some(vendor.image_path(id));
    match kind {
        ImageKind::Logo => vendor.branding.logo_url = path,
        ImageKind::Wordmark => vendor.branding.wordmark_url = path,
        ImageKind::CardBackground => vendor.branding.card_bg_url = path,
    }
    save(ctx, scope, tx, vendor).await
}

fn uploads(vendor: &Vendor) -> [(&'static str, Option<FileId>); 3] {
    let Branding { logo_url, wordmark_url, card_bg_url, .. } = &vendor.branding;
    [
        ("branding.logo_url", logo_url),
        ("branding.wordmark_url", wordmark_url),
        ("branding.card_bg_url", card_bg_url),
    ]
    .map(|(field, address)| (field, vendor.uploaded_image(address.as_deref())))
}

/// Also deletes the uploads that `vendor` no longer names.
async fn save(
    ctx: &Ctx,
    scope: &AdminScope,
    mut tx: Transaction<'_>,
    vendor: Stored<Vendor>,
) -> Result<VendorSettings> {
    let mut dropped = Vec::new();
    for ((_, old), (_, new)) in uploads(&scope.vendor).into_iter().zip(uploads(&vendor)) {
        if let Some(id) = old.filter(|_| old != new) {
            dropped.push(id);
            dropped.extend(ICON_SIDES.map(|side| icon_id(id, side)));
        }
    }
    let files = try_join_all(dropped.into_iter().map(|id| File::find(ctx, vendor.vendor_id, id))).await?;
    files.into_iter().flatten().for_each(|file| file.discard(&mut tx));
    settings::save(ctx, tx, vendor).await
}

pub async fn public_file(ctx: &Ctx, vendor: &Vendor, id: FileId) -> Result<Download> {
    let file = File::find(ctx, vendor.vendor_id, id).await?.ok_or(NO_SUCH_FILE)?;
    Ok(Download { content: file.content(ctx).await?, media_type: file.into_inner().media_type })
}
