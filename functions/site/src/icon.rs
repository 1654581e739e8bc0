//! Draws an app icon: a tick in a frame, on the vendor's colour.
//!
//! Coordinates run from -0.5 to 0.5. The drawing stays within 0.4 of the centre, which every launcher's mask
//! leaves visible.

use regulars_core::model::vendor::Color;

type Point = (f32, f32);

const HALF_STROKE: f32 = 0.026;
const TICK: [Point; 3] = [(-0.115, 0.005), (-0.035, 0.085), (0.12, -0.08)];

#[derive(Clone, Copy)]
pub enum Frame {
    Ring,
    Viewfinder,
}

impl Frame {
    fn distance(self, (x, y): Point) -> f32 {
        match self {
            Self::Ring => (x.hypot(y) - 0.27).abs(),
            // One corner, mirrored into all four.
            Self::Viewfinder => {
                distance_to_line([(0.11, 0.24), (0.24, 0.24), (0.24, 0.11)], (x.abs(), y.abs()))
            }
        }
    }
}

/// A square PNG. Each pixel is how much ink covers it, and the palette turns that into colour.
pub fn draw(size: u16, background: &Color, frame: Frame) -> Result<Vec<u8>, png::EncodingError> {
    let scale = f32::from(size);
    let coordinates = || (0..size).map(|pixel| (f32::from(pixel) + 0.5) / scale - 0.5);
    let coverage: Vec<u8> = coordinates()
        .flat_map(|y| coordinates().map(move |x| (x, y)))
        .map(|point| frame.distance(point).min(distance_to_line(TICK, point)))
        .map(|distance| (((HALF_STROKE - distance) * scale + 0.5).clamp(0.0, 1.0) * 255.0) as u8)
        .collect();

    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, size.into(), size.into());
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette(background));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&coverage)?;
    writer.finish()?;
    Ok(png)
}

/// 256 steps from the background to white, or to black if the background is light.
fn palette(background: &Color) -> Vec<u8> {
    let [red, green, blue] = background.rgb().map(f32::from);
    let ink = if 0.299 * red + 0.587 * green + 0.114 * blue > 150.0 { 0.0 } else { 255.0 };
    let step = |share: f32| [red, green, blue].map(|channel| (channel + (ink - channel) * share) as u8);
    (0..=u8::MAX).flat_map(|index| step(f32::from(index) / 255.0)).collect()
}

fn distance_to_line([start, bend, end]: [Point; 3], point: Point) -> f32 {
    distance_to_segment(start, bend, point).min(distance_to_segment(bend, end, point))
}

fn distance_to_segment(from: Point, to: Point, point: Point) -> f32 {
    let (along_x, along_y) = (to.0 - from.0, to.1 - from.1);
    let (x, y) = (point.0 - from.0, point.1 - from.1);
    let share = ((x * along_x + y * along_y) / (along_x * along_x + along_y * along_y)).clamp(0.0, 1.0);
    (x - share * along_x).hypot(y - share * along_y)
}
