//! What a phone needs to install one of a vendor's two apps: a manifest and icons.

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::language::Language;
use regulars_core::features::branding;
use regulars_core::model::vendor::ICON_SIDES;
use regulars_core::{Ctx, Error};
use regulars_http::{ApiResult, Json, Path, Routes};
use serde::Deserialize;
use serde_json::json;

use crate::icon::{self, Frame};

const MANIFEST_ICONS: [u16; 2] = [192, 512];
/// About what fits under an icon on a home screen.
const SHORT_NAME: usize = 14;
/// A change of branding reaches installed apps within this time.
const CACHING: &str = "public, max-age=3600";

#[derive(Clone, Copy)]
enum App {
    Member,
    Staff,
}

impl App {
    fn folder(self) -> &'static str {
        match self {
            Self::Member => "",
            Self::Staff => "/staff",
        }
    }
}

pub fn router() -> Routes {
    [App::Member, App::Staff].into_iter().fold(Routes::new(), |routes, app| {
        let folder = format!("/v/{{slug}}{}", app.folder());
        routes
            .route(&format!("{folder}/manifest.webmanifest"), get(manifest).layer(Extension(app)))
            .route(&format!("{folder}/icons/{{name}}"), get(app_icon).layer(Extension(app)))
    })
}

async fn manifest(
    ctx: Ctx,
    address: VendorAddress,
    Path(slug): Path<String>,
    Extension(app): Extension<App>,
) -> ApiResult<impl IntoResponse> {
    let vendor = address.look_up(&ctx).await?;
    let base = if slug == "-" { String::new() } else { format!("/v/{}", vendor.slug) };
    let shop = vendor.trading_name.as_str();
    let (name, short_name, start, scope) = match app {
        App::Member => {
            (shop.to_owned(), shorten(shop, SHORT_NAME), format!("{base}/card"), format!("{base}/"))
        }
        App::Staff => {
            let staff = staff_word(vendor.language);
            let short_name = format!("{} {staff}", shorten(shop, SHORT_NAME - staff.chars().count() - 1));
            (format!("{shop} · {staff}"), short_name, format!("{base}/staff"), format!("{base}/staff"))
        }
    };
    // Relative to the manifest's own address.
    let icons = MANIFEST_ICONS.map(|size| {
        // Browsers fetch an installed app's icon again only when its address changes.
        let version = vendor.icon(size).map(|file| format!("?v={file}")).unwrap_or_default();
        json!({
            "src": format!("icons/{size}.png{version}"),
            "sizes": format!("{size}x{size}"),
            "type": "image/png",
            "purpose": "any maskable",
        })
    });
    let manifest = json!({
        "id": start,
        "name": name,
        "short_name": short_name,
        "lang": vendor.language,
        "start_url": start,
        "scope": scope,
        "display": "standalone",
        "theme_color": vendor.branding.background_color,
        "background_color": vendor.branding.background_color,
        "icons": icons,
    });
    Ok((
        [(header::CONTENT_TYPE, "application/manifest+json"), (header::CACHE_CONTROL, CACHING)],
        Json(manifest),
    ))
}

/// As many whole words as fit; failing that, the start of the first.
fn shorten(name: &str, longest: usize) -> String {
    let start: String = name.chars().chain([' ']).take(longest + 1).collect();
    start.rsplit_once(' ').map_or_else(|| name.chars().take(longest).collect(), |(words, _)| words.to_owned())
}

fn staff_word(language: Language) -> &'static str {
    match language {
        Language::En | Language::It => "Staff",
        Language::Es => "Equipo",
        Language::Pt => "Equipe",
        Language::Fr => "Équipe",
        Language::De => "Team",
    }
}

#[derive(Deserialize)]
struct IconPath {
    name: String,
}

async fn app_icon(
    ctx: Ctx,
    address: VendorAddress,
    Path(IconPath { name }): Path<IconPath>,
    Extension(app): Extension<App>,
) -> ApiResult<impl IntoResponse> {
    let mut sizes = ICON_SIDES.into_iter();
    let size = sizes.find(|size| name == format!("{size}.png")).ok_or(Error::NotFound("icon"))?;
    let vendor = address.look_up(&ctx).await?;
    let frame = match app {
        App::Member => Frame::Ring,
        App::Staff => Frame::Viewfinder,
    };
    let png = match vendor.icon(size) {
        Some(logo) => branding::public_file(&ctx, &vendor, logo).await?.content,
        None => icon::draw(size, &vendor.branding.primary_color, frame).map_err(Error::internal)?,
    };
    Ok(([(header::CONTENT_TYPE, "image/png"), (header::CACHE_CONTROL, CACHING)], png))
}
