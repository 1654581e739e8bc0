//! The pictures on a pass. Apple's go in its file, and Google fetches its own.

mod logo;
mod look;
mod shapes;
mod strip;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageFormat};
use serde::Serialize;

pub(super) use look::Look;

use crate::base::ids::{FileId, VendorId};
use crate::model::pass::PassKind;
use crate::model::vendor::Vendor;
use crate::store::files::{File, NO_SUCH_FILE};
use crate::{Ctx, Error, Result};

// Apple's are in points, and Google's in pixels.
const APPLE_STRIP: (u32, u32) = (375, 144);
const APPLE_ICON: u32 = 38;
const GOOGLE_HERO: (u32, u32) = (1032, 336);
const GOOGLE_LOGO: u32 = 660;

#[derive(Clone, Copy, Serialize)]
pub(super) struct Stamps {
    pub count: u32,
    pub total: u32,
    /// The stamp that brings a reward part-way along, or 0.
    pub milestone: u32,
}

/// The files by name, and whether the logo is so wide that it stands for the vendor's name.
pub(super) async fn for_apple(
    ctx: &Ctx,
    vendor: Option<VendorId>,
    look: Look,
    stamps: Option<Stamps>,
) -> Result<(Vec<(String, Vec<u8>)>, bool)> {
    let mark = upload(ctx, vendor, look.wordmark.or(look.logo)).await?;
    let icon = upload(ctx, vendor, look.icon(192)).await?;
    drawing(move || {
        let (mark, icon, palette, mut files) = (decode(mark)?, decode(icon)?, look.palette(), Vec::new());
        for (scale, suffix) in [(1, ""), (2, "@2x"), (3, "@3x")] {
            let size = (APPLE_STRIP.0 * scale, APPLE_STRIP.1 * scale);
            let pictures = [
                ("icon", Some(logo::square(icon.as_ref(), APPLE_ICON * scale, &palette))),
                ("logo", mark.as_ref().map(|mark| logo::on_plate(mark, scale, &palette))),
                ("strip", stamps.map(|stamps| strip::draw(size, stamps, &palette))),
            ];
            for (name, picture) in pictures {
                files.extend(picture.map(png).transpose()?.map(|png| (format!("{name}{suffix}.png"), png)));
            }
        }
        Ok((files, look.wordmark.is_some() || mark.as_ref().is_some_and(logo::is_wide)))
    })
    .await
}

/// One that Google fetches.
#[derive(Clone, Copy)]
pub(super) enum Picture {
    Logo,
    Stamps(Stamps),
}

impl Picture {
    /// Google keeps what it has fetched, so a new look has a new address.
    pub fn path(self, vendor: &Vendor) -> String {
        let name = match self {
            Self::Logo => "logo".to_owned(),
            Self::Stamps(Stamps { count, total, milestone }) => format!("{count}-{total}-{milestone}"),
        };
        format!("/api/v1/vendors/{}/images/passes/{}/{name}.png", vendor.slug, Look::of(vendor).id())
    }

    fn named(name: &str) -> Option<Self> {
        let name = name.strip_suffix(".png")?;
        match name.split('-').map(|number| number.parse::<u32>().ok()).collect::<Vec<_>>()[..] {
            [Some(count), Some(total @ 2..=30), Some(milestone)] if count <= total && milestone < total => {
                Some(Self::Stamps(Stamps { count, total, milestone }))
            }
            _ => (name == "logo").then_some(Self::Logo),
        }
    }
}

pub struct PassPicture {
    pub png: Vec<u8>,
    /// False for the address of an earlier look. That shows the present one, since a failed fetch would fail the pass.
    pub is_lasting: bool,
}

pub async fn for_google(ctx: &Ctx, vendor: &Vendor, look_id: &str, name: &str) -> Result<PassPicture> {
    let is_used = PassKind::available(&ctx.app.settings).contains(&PassKind::Google);
    let (picture, look) = (Picture::named(name).filter(|_| is_used).ok_or(NO_SUCH_FILE)?, Look::of(vendor));
    let palette = look.palette();
    let png = match picture {
        Picture::Logo => {
            let icon = upload(ctx, Some(vendor.vendor_id), look.icon(512)).await?;
            drawing(move || png(logo::square(decode(icon)?.as_ref(), GOOGLE_LOGO, &palette))).await?
        }
        Picture::Stamps(stamps) => drawing(move || png(strip::draw(GOOGLE_HERO, stamps, &palette))).await?,
    };
    Ok(PassPicture { png, is_lasting: look.id() == look_id })
}

async fn upload(ctx: &Ctx, vendor: Option<VendorId>, file: Option<FileId>) -> Result<Option<Vec<u8>>> {
    let Some((vendor, file)) = vendor.zip(file) else { return Ok(None) };
    let Some(file) = File::find(ctx, vendor, file).await? else { return Ok(None) };
    file.content(ctx).await.map(Some)
}

async fn drawing<T: Send + 'static>(draw: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(draw).await.map_err(Error::internal)?
}

fn decode(png: Option<Vec<u8>>) -> Result<Option<DynamicImage>> {
    let decoded = png.map(|png| image::load_from_memory_with_format(&png, ImageFormat::Png));
    decoded.transpose().map_err(Error::internal)
}

fn png(picture: DynamicImage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // Most rows repeat the one above, so trying the other filters would only cost time.
    let encoder = PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Up);
    picture.write_with_encoder(encoder).map_err(Error::internal)?;
    Ok(bytes)
}
