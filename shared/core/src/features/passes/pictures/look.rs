//! The vendor's brand, as far as pictures and colours show it. As on the card page, a colour gives way only when it
//! could not be seen.

use serde::Serialize;
use serde_json::json;

use crate::base::ids::{self, FileId};
use crate::model::vendor::{Branding, CardStyle, Vendor, icon_id};

pub(super) type Rgb = [u8; 3];

const TEXT_CONTRAST: f32 = 4.5;
const STAMP_CONTRAST: f32 = 1.8;

#[derive(Clone, Serialize)]
pub(in crate::features::passes) struct Look {
    /// Primary, secondary, accent, background and card text.
    colors: [Rgb; 5],
    style: CardStyle,
    /// Uploads only: we fetch no picture from an address that a vendor typed.
    pub(super) logo: Option<FileId>,
    pub(super) wordmark: Option<FileId>,
}

pub(in crate::features::passes) struct Palette {
    pub card: Rgb,
    pub ink: Rgb,
    /// Behind the stamps, from left to right.
    pub(super) band: (Rgb, Rgb),
    pub(super) stamp: Rgb,
    pub(super) on_stamp: Rgb,
    /// What the logo was made to be seen on.
    pub(super) page: Rgb,
}

impl Default for Look {
    fn default() -> Self {
        Self::without_pictures(&Branding::default())
    }
}

impl Look {
    pub fn of(vendor: &Vendor) -> Self {
        Self {
            logo: vendor.uploaded_image(vendor.branding.logo_url.as_deref()),
            wordmark: vendor.uploaded_image(vendor.branding.wordmark_url.as_deref()),
            ..Self::without_pictures(&vendor.branding)
        }
    }

    fn without_pictures(it: &Branding) -> Self {
        let colors = [
            &it.primary_color,
            &it.secondary_color,
            &it.accent_color,
            &it.background_color,
            &it.card_text_color,
        ];
        Self { colors: colors.map(|color| color.rgb()), style: it.card_style, logo: None, wordmark: None }
    }

    pub(super) fn id(&self) -> String {
        format!("{:08x}", ids::derived(&[json!(self).to_string().as_bytes()]).as_fields().0)
    }

    pub(super) fn icon(&self, side: u16) -> Option<FileId> {
        self.logo.map(|logo| icon_id(logo, side))
    }

    pub fn palette(&self) -> Palette {
        let [primary, secondary, accent, page, text] = self.colors;
        let card = if self.style == CardStyle::Outline { page } else { primary };
        let ink = legible(&[text, primary], card, TEXT_CONTRAST);
        let stamp = legible(&[accent, primary, ink], card, STAMP_CONTRAST);
        let shows_all =
            |behind: &Rgb| contrast(ink, *behind) >= 3.0 && contrast(stamp, *behind) >= STAMP_CONTRAST;
        let towards = |share| Some(mix(card, secondary, share)).filter(shows_all).unwrap_or(card);
        let band = match self.style {
            CardStyle::Gradient => (towards(0.3), towards(1.0)),
            CardStyle::Solid => (towards(0.5), towards(0.5)),
            CardStyle::Outline => (towards(0.08), towards(0.08)),
        };
        Palette { card, ink, band, stamp, on_stamp: legible(&[card], stamp, 3.0), page }
    }
}

/// The first of `wished` that stands out enough, or else black or white.
fn legible(wished: &[Rgb], behind: Rgb, least: f32) -> Rgb {
    let extreme = if contrast([0; 3], behind) > contrast([255; 3], behind) { [0; 3] } else { [255; 3] };
    wished.iter().copied().find(|color| contrast(*color, behind) >= least).unwrap_or(extreme)
}

/// As WCAG defines it.
fn contrast(one: Rgb, other: Rgb) -> f32 {
    let linear = |it: f32| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4) };
    let [one, other] = [one, other].map(|color| {
        let [red, green, blue] = color.map(|channel| linear(f32::from(channel) / 255.0));
        0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
    });
    one.max(other) / one.min(other)
}

pub(super) fn mix([red, green, blue]: Rgb, [to_red, to_green, to_blue]: Rgb, share: f32) -> Rgb {
    let step = |from: u8, to: u8| (f32::from(from) + (f32::from(to) - f32::from(from)) * share + 0.5) as u8;
    [step(red, to_red), step(green, to_green), step(blue, to_blue)]
}
