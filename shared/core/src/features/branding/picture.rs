//! Uploaded images. Only their pixels are kept, so nothing else in a file, such as where a photo was taken,
//! is ever served.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgb, RgbImage, RgbaImage, imageops};

use crate::model::vendor::Color;
use crate::{Error, Result};

const SHORTEST_SIDE: u32 = 32;
/// A small file can hold a huge image. This one takes at most 300 MB to decode.
const LONGEST_SIDE: u32 = 6000;
/// Launchers may crop an icon to a circle of four fifths of its side.
const SAFE_ZONE: f64 = 0.8;

pub(super) struct Encoded {
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
}

/// Upright, with its colours multiplied by their opacity so that resizing leaves no dark fringe.
pub(super) struct Picture(RgbaImage);

pub(super) fn decode(upload: &[u8]) -> Result<Picture> {
    let is_taken = |format: &ImageFormat| matches!(format, ImageFormat::Png | ImageFormat::Jpeg);
    let format = image::guess_format(upload).ok().filter(is_taken);
    let format = format.ok_or_else(|| Error::invalid("image", "Use a PNG or JPEG file."))?;
    let damaged = |_| Error::invalid("image", "This file is damaged or incomplete.");
    let mut decoder =
        ImageReader::with_format(Cursor::new(upload), format).into_decoder().map_err(damaged)?;

    let (width, height) = decoder.dimensions();
    if width.min(height) < SHORTEST_SIDE || width.max(height) > LONGEST_SIDE {
        let limits = format!("Each side must be from {SHORTEST_SIDE} to {LONGEST_SIDE}.");
        return Err(Error::invalid("image", format!("This image is {width} by {height} pixels. {limits}")));
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    let mut pixels = image.into_rgba8();
    for pixel in pixels.pixels_mut() {
        let [red, green, blue, alpha] = pixel.0;
        pixel.0 = [scaled(red, alpha, 255), scaled(green, alpha, 255), scaled(blue, alpha, 255), alpha];
    }
    Ok(Picture(pixels))
}

/// No larger than this, in its own proportions.
pub(super) fn fitted(picture: Picture, width: u32, height: u32) -> Picture {
    if picture.0.width() <= width && picture.0.height() <= height {
        return picture;
    }
    Picture(DynamicImage::from(picture.0).resize(width, height, FilterType::Triangle).into_rgba8())
}

pub(super) fn png(picture: &Picture) -> Result<Encoded> {
    let mut pixels = picture.0.clone();
    for pixel in pixels.pixels_mut() {
        let [red, green, blue, alpha] = pixel.0;
        pixel.0 = [scaled(red, 255, alpha), scaled(green, 255, alpha), scaled(blue, 255, alpha), alpha];
    }
    as_png(&pixels.into())
}

pub(super) fn jpeg(picture: &Picture, background: &Color) -> Result<Encoded> {
    let mut bytes = Vec::new();
    let flat = flattened(&picture.0, background);
    flat.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 82)).map_err(Error::internal)?;
    Ok(Encoded { media_type: "image/jpeg", bytes })
}

/// A square of `background`, with the logo's corners just inside the safe zone.
pub(super) fn icon(logo: &Picture, side: u32, background: &Color) -> Result<Encoded> {
    let (width, height) = (f64::from(logo.0.width()), f64::from(logo.0.height()));
    let scale = f64::from(side) * SAFE_ZONE / width.hypot(height);
    let [width, height] = [width, height].map(|length| ((length * scale) as u32).max(1));
    let logo = imageops::resize(&flattened(&logo.0, background), width, height, FilterType::CatmullRom);
    let mut icon = RgbImage::from_pixel(side, side, Rgb(background.rgb()));
    imageops::replace(&mut icon, &logo, ((side - width) / 2).into(), ((side - height) / 2).into());
    as_png(&icon.into())
}

fn flattened(pixels: &RgbaImage, background: &Color) -> RgbImage {
    let [under_red, under_green, under_blue] = background.rgb();
    RgbImage::from_fn(pixels.width(), pixels.height(), |x, y| {
        let [red, green, blue, alpha] = pixels.get_pixel(x, y).0;
        let over = |own: u8, under| own.saturating_add(scaled(under, 255 - alpha, 255));
        Rgb([over(red, under_red), over(green, under_green), over(blue, under_blue)])
    })
}

fn as_png(image: &DynamicImage) -> Result<Encoded> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).map_err(Error::internal)?;
    Ok(Encoded { media_type: "image/png", bytes: bytes.into_inner() })
}

fn scaled(value: u8, times: u8, over: u8) -> u8 {
    let rounded = (u32::from(value) * u32::from(times) + u32::from(over) / 2).checked_div(over.into());
    u8::try_from(rounded.unwrap_or(0)).unwrap_or(u8::MAX)
}
