//! The rows of stamps, arranged as on the card page.

use image::{DynamicImage, RgbImage};

use super::Stamps;
use super::look::{Palette, mix};
use super::shapes::{Stencil, dashed_ring, disc, gift, ring, tick};

/// How much of the picture the stamps may take. Phones of other proportions crop its edges.
const USED: (f32, f32) = (0.9, 0.86);
/// Of a stamp's place, and of the picture's height.
const STAMP_IN_PLACE: f32 = 0.85;
const LARGEST_PLACE: f32 = 0.66;

pub(super) fn draw((width, height): (u32, u32), stamps: Stamps, palette: &Palette) -> DynamicImage {
    let Palette { band: (from, to), ink, stamp, on_stamp, .. } = *palette;
    let row: Vec<u8> = (0..width).flat_map(|x| mix(from, to, x as f32 / width as f32)).collect();
    let mut picture = RgbImage::from_raw(width, height, row.repeat(height as usize)).unwrap_or_default();

    let Stamps { count, total, milestone } = stamps;
    let rows = match total {
        ..=6 => 1,
        7..=16 => 2,
        _ => 3,
    };
    let (columns, width, height) = (total.div_ceil(rows), width as f32, height as f32);
    let place = (width * USED.0 / columns as f32).min(height * (USED.1 / rows as f32).min(LARGEST_PLACE));
    let side = (place * STAMP_IN_PLACE) as u32;

    let earned = [
        Stencil::new(side, stamp, 1.0, disc),
        Stencil::new(side, on_stamp, 0.35, |it| ring(it, 0.84, 0.018)),
    ];
    let empty = [Stencil::new(side, ink, 0.08, disc), Stencil::new(side, ink, 0.6, dashed_ring)];
    let (tick, won, waiting) = (
        Stencil::new(side, on_stamp, 1.0, tick),
        Stencil::new(side, on_stamp, 1.0, gift),
        Stencil::new(side, ink, 0.9, gift),
    );

    for index in 0..total {
        let (row, column) = (index / columns, index % columns);
        let in_row = columns.min(total - row * columns);
        let start = |length: f32, nth: u32, of: u32| {
            (length / 2.0 + (nth as f32 + 0.5 - of as f32 / 2.0) * place - side as f32 / 2.0).round() as u32
        };
        let corner = (start(width, column, in_row), start(height, row, rows));
        let (base, mark) = match (index < count, [total, milestone].contains(&(index + 1))) {
            (true, true) => (&earned, Some(&won)),
            (true, false) => (&earned, Some(&tick)),
            (false, is_reward) => (&empty, is_reward.then_some(&waiting)),
        };
        base.iter().chain(mark).for_each(|stencil| stencil.print(&mut picture, corner));
    }
    picture.into()
}
