//! The vendor's logo in the shapes that the wallets want.

use image::imageops::{self, FilterType};
use image::{DynamicImage, Rgb, RgbImage, Rgba, RgbaImage};

use super::look::{Palette, mix};
use super::shapes::{Stencil, ring, rounded_box, tick};

// In points. Apple allows 160 by 50.
const PLATE: (u32, u32) = (160, 40);
const MARGIN: u32 = 4;
const CORNER: f32 = 7.0;

/// The app icon that was made from the logo, or else a tick in a ring. Both survive being cropped to a circle.
pub(super) fn square(icon: Option<&DynamicImage>, side: u32, palette: &Palette) -> DynamicImage {
    if let Some(icon) = icon {
        return icon.resize_exact(side, side, FilterType::CatmullRom);
    }
    let mut picture = RgbImage::from_pixel(side, side, Rgb(palette.card));
    let margin = side / 5;
    let mark = Stencil::new(side - 2 * margin, palette.ink, 1.0, |it| {
        ring(it, 0.9, 0.08).min(tick((it.0 * 0.9, it.1 * 0.9)))
    });
    mark.print(&mut picture, (margin, margin));
    picture.into()
}

/// Such a logo leaves no room for the name beside it, and usually spells it.
pub(super) fn is_wide(logo: &DynamicImage) -> bool {
    logo.width() > 2 * logo.height()
}

/// On a patch of the page's colour, since a logo in the brand's own colour would vanish on the card.
pub(super) fn on_plate(logo: &DynamicImage, scale: u32, palette: &Palette) -> DynamicImage {
    let mut flat = logo.to_rgba8();
    for pixel in flat.pixels_mut() {
        let [red, green, blue, alpha] = pixel.0;
        let [red, green, blue] = mix(palette.page, [red, green, blue], f32::from(alpha) / 255.0);
        pixel.0 = [red, green, blue, 255];
    }
    let (margin, inner) = (MARGIN * scale, |length: u32| (length - 2 * MARGIN) * scale);
    let logo =
        DynamicImage::from(flat).resize(inner(PLATE.0), inner(PLATE.1), FilterType::Triangle).into_rgba8();

    let (width, height) = (logo.width() + 2 * margin, logo.height() + 2 * margin);
    let (half, [red, green, blue]) = ((width as f32 / 2.0, height as f32 / 2.0), palette.page);
    let mut plate = RgbaImage::from_fn(width, height, |x, y| {
        let point = (x as f32 + 0.5 - half.0, y as f32 + 0.5 - half.1);
        let cover = (0.5 - rounded_box(point, half, (CORNER * scale as f32).min(half.1))).clamp(0.0, 1.0);
        Rgba([red, green, blue, (cover * 255.0) as u8])
    });
    imageops::replace(&mut plate, &logo, margin.into(), margin.into());
    plate.into()
}
