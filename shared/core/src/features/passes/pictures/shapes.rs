//! Shapes as distances: how far a point is from one, below zero inside it. They fill the square from -1 to 1.

use std::f32::consts::TAU;

use image::RgbImage;

use super::look::{Rgb, mix};

pub(super) type Point = (f32, f32);

const DASHES: f32 = 16.0;

pub(super) fn disc((x, y): Point) -> f32 {
    x.hypot(y) - 1.0
}

pub(super) fn ring((x, y): Point, radius: f32, half_width: f32) -> f32 {
    (x.hypot(y) - radius).abs() - half_width
}

pub(super) fn dashed_ring(point @ (x, y): Point) -> f32 {
    let from_middle_of_dash = ((y.atan2(x) / TAU * DASHES).rem_euclid(1.0) - 0.5).abs();
    ring(point, 0.965, 0.035).max((from_middle_of_dash - 0.3) * TAU / DASHES)
}

pub(super) fn tick(point: Point) -> f32 {
    let (start, bend, end) = ((-0.34, 0.02), (-0.1, 0.26), (0.36, -0.22));
    segment(point, start, bend).min(segment(point, bend, end)) - 0.075
}

/// One half, mirrored.
pub(super) fn gift((x, y): Point) -> f32 {
    let (x, ribbon) = (x.abs(), 0.045);
    let lid = rounded_box((x, y + 0.1), (0.45, 0.1), 0.04);
    let body = rounded_box((x, y - 0.26), (0.37, 0.2), 0.05);
    let bow = ring((x - 0.15, (y + 0.35) * 1.2), 0.125, 0.042);
    lid.min(body).max(ribbon - x).min(bow)
}

pub(super) fn rounded_box((x, y): Point, (half_width, half_height): Point, radius: f32) -> f32 {
    let (x, y) = (x.abs() - half_width + radius, y.abs() - half_height + radius);
    x.max(0.0).hypot(y.max(0.0)) + x.max(y).min(0.0) - radius
}

fn segment((x, y): Point, from: Point, to: Point) -> f32 {
    let ((x, y), (along_x, along_y)) = ((x - from.0, y - from.1), (to.0 - from.0, to.1 - from.1));
    let share = ((x * along_x + y * along_y) / (along_x * along_x + along_y * along_y)).clamp(0.0, 1.0);
    (x - share * along_x).hypot(y - share * along_y)
}

/// A shape worked out once, to be printed many times: each pixel that it touches, and how much of it it covers.
pub(super) struct Stencil {
    pixels: Vec<(u32, u32, f32)>,
    color: Rgb,
}

impl Stencil {
    pub fn new(side: u32, color: Rgb, opacity: f32, shape: impl Fn(Point) -> f32) -> Self {
        let radius = side as f32 / 2.0;
        let place = |pixel: u32| (pixel as f32 + 0.5) / radius - 1.0;
        let cover = |x, y| (0.5 - shape((place(x), place(y))) * radius).clamp(0.0, 1.0) * opacity;
        let all = (0..side).flat_map(|y| (0..side).map(move |x| (x, y)));
        Self { pixels: all.map(|(x, y)| (x, y, cover(x, y))).filter(|it| it.2 > 0.0).collect(), color }
    }

    pub fn print(&self, picture: &mut RgbImage, (left, top): (u32, u32)) {
        for &(x, y, cover) in &self.pixels {
            if let Some(pixel) = picture.get_pixel_mut_checked(left + x, top + y) {
                pixel.0 = mix(pixel.0, self.color, cover);
            }
        }
    }
}
