//! The drawn stamps and the logo. `PASS_PICTURES=folder` keeps what these tests draw, to be looked at.

use image::{Rgba, RgbaImage};
use serde_json::json;

use super::ANA;
use crate::console::Console;
use crate::support::wallets::*;
use crate::support::*;

const ACCENT: Rgba<u8> = Rgba([0xfd, 0xe0, 0x47, 255]);

fn keep(name: &str, picture: &RgbaImage) {
    if let Some(folder) = std::env::var_os("PASS_PICTURES") {
        picture.save(std::path::Path::new(&folder).join(name)).unwrap();
    }
}

/// How many patches of the accent colour there are, leaving out those inside another. None may touch the edge.
fn earned_stamps(picture: &RgbaImage) -> usize {
    let mut left: std::collections::HashSet<_> =
        picture.enumerate_pixels().filter(|it| *it.2 == ACCENT).map(|(x, y, _)| (x, y)).collect();
    let mut boxes: Vec<(u32, u32, u32, u32)> = Vec::new();
    for start in picture.enumerate_pixels().filter(|it| *it.2 == ACCENT).map(|(x, y, _)| (x, y)) {
        if boxes.iter().any(|it| (it.0..=it.2).contains(&start.0) && (it.1..=it.3).contains(&start.1)) {
            continue;
        }
        let (mut open, mut found) = (vec![start], (start.0, start.1, start.0, start.1));
        while let Some((x, y)) = open.pop() {
            found = (found.0.min(x), found.1.min(y), found.2.max(x), found.3.max(y));
            open.extend(
                [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter().filter(|it| left.remove(it)),
            );
        }
        assert!(
            found.0 > 10 && found.1 > 10 && found.2 < picture.width() - 10 && found.3 < picture.height() - 10
        );
        boxes.push(found);
    }
    boxes.len()
}

#[tokio::test]
async fn as_many_stamps_are_drawn_as_were_earned_on_cards_of_every_shape() {
    let (_wallets, app) = Wallets::with_app().await;
    for (count, total, milestone) in [(0, 2, 0), (3, 6, 0), (7, 7, 3), (9, 16, 12), (5, 17, 0), (29, 30, 10)]
    {
        let name = format!("{count}-{total}-{milestone}.png");
        let reply = app.get(&format!("/vendors/{ACME}/images/passes/earlier/{name}")).await;
        let picture = image::load_from_memory(&reply.bytes).unwrap().into_rgba8();
        keep(&name, &picture);
        assert_eq!(earned_stamps(&picture), count, "{name}");
    }
    let pass = app.apple_pass(&app.sign_in(ACME, ALMOST_THERE).await).await;
    let strip = pass.picture("strip@2x.png");
    assert_eq!((strip.dimensions(), earned_stamps(&strip)), ((750, 288), 9));
    assert!(!pass.files.contains_key("logo.png"));
    ["strip@2x.png", "icon@3x.png"]
        .iter()
        .for_each(|name| keep(&format!("none-{name}"), &pass.picture(name)));
}

#[tokio::test]
async fn a_logo_keeps_its_shape_and_a_wide_one_stands_for_the_name() {
    let (_wallets, app) = Wallets::with_app().await;
    let (owner, ana) = (Console::owner(&app, ACME).await, app.sign_in(ACME, ANA).await);
    for (shape, (width, height), size, name) in [
        ("square", (64, 64), (120, 120), json!("Acme Car Wash")),
        ("wide", (456, 57), (480, 81), json!(null)),
    ] {
        let bars =
            RgbaImage::from_fn(width, height, |x, _| Rgba([3, 105, 161, if x % 38 < 26 { 255 } else { 0 }]));
        let mut png = std::io::Cursor::new(Vec::new());
        bars.write_to(&mut png, image::ImageFormat::Png).unwrap();
        owner.upload("logo", png.into_inner()).await.ok();

        let pass = app.apple_pass(&ana).await;

        let (logo, icon) = (pass.picture("logo@3x.png"), pass.picture("icon@3x.png"));
        assert_eq!((logo.dimensions(), icon.dimensions(), &pass.json["logoText"]), (size, (114, 114), &name));
        keep(&format!("{shape}-logo.png"), &logo);
        keep(&format!("{shape}-icon.png"), &icon);
    }
}

#[tokio::test]
async fn colours_that_could_not_be_seen_give_way() {
    let (_wallets, app) = Wallets::with_app().await;
    let pale =
        json!({"primary_color": "#fde047", "secondary_color": "#111111", "card_text_color": "#ffffff"});
    Console::owner(&app, ACME).await.edit("branding", pale).await.ok();
    let pass = app.apple_pass(&app.sign_in(ACME, ALMOST_THERE).await).await;
    assert_eq!(
        [&pass.json["backgroundColor"], &pass.json["foregroundColor"]],
        ["rgb(253, 224, 71)", "rgb(0, 0, 0)"]
    );
    let strip = pass.picture("strip@2x.png");
    keep("pale-strip.png", &strip);
    assert!(strip.pixels().filter(|pixel| pixel.0 == [0, 0, 0, 255]).count() > 9 * 3000);
}
