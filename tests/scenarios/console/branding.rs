use std::io::Cursor;

use axum::http::Method;
use image::{DynamicImage, ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};
use serde_json::{Value, json};

use super::Console;
use crate::support::*;

const RED: Rgba<u8> = Rgba([255, 0, 0, 255]);
/// Acme's background colour.
const PALE_BLUE: Rgba<u8> = Rgba([0xf0, 0xf9, 0xff, 255]);

fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn red_png(width: u32, height: u32) -> Vec<u8> {
    encoded(RgbaImage::from_pixel(width, height, RED), ImageFormat::Png)
}

async fn fetch(app: &TestApp, path: &Value) -> Reply {
    app.call(Method::GET, &path.text()).await
}

fn pixels(reply: &Reply) -> RgbaImage {
    image::load_from_memory(&reply.bytes).unwrap().into_rgba8()
}

#[tokio::test]
async fn every_branding_field_reaches_the_public_page() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let branding = json!({
        "logo_url": "https://acme.example/logo.png", "wordmark_url": "https://acme.example/word.png",
        "card_bg_url": "https://acme.example/foam.jpg", "primary_color": "#111111", "secondary_color": "#222222",
        "accent_color": "#333333", "background_color": "#444444", "card_text_color": "#555555",
        "card_style": "OUTLINE", "welcome_text": "<b>Hello</b>", "card_title": "Club",
    });

    admin.edit("branding", branding.clone()).await.ok();

    assert_eq!(app.get("/vendors/acme-carwash/public").await.ok()["branding"], branding);
    for (field, bad) in [("accent_color", "red"), ("logo_url", "javascript:alert(1)"), ("card_title", "a\nb")]
    {
        admin.edit("branding", json!({field: bad})).await.invalid(&format!("branding.{field}"));
    }
}

#[tokio::test]
async fn a_logo_is_resized_served_for_good_and_becomes_the_app_icons() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let clear_on_the_left = RgbaImage::from_fn(640, 160, |x, _| if x < 101 { Rgba([0; 4]) } else { RED });
    let upload = [encoded(clear_on_the_left, ImageFormat::Png), b"a hidden note".to_vec()].concat();

    let saved = admin.upload("logo", upload).await.ok();

    let served = fetch(&app, &saved["branding"]["logo_url"]).await;
    assert_eq!(served.header("cache-control"), Some("public, max-age=31536000, immutable"));
    assert_eq!(served.header("content-type"), Some("image/png"));
    assert!(!served.bytes.ends_with(b"a hidden note"));
    let logo = pixels(&served);
    assert_eq!((logo.dimensions(), logo.get_pixel(0, 0)[3]), ((512, 128), 0));
    let edge = logo.pixels().find(|pixel| (1..255).contains(&pixel[3])).expect("a soft edge");
    assert_eq!(edge.0[..3], RED.0[..3]);

    let manifest = app.call(Method::GET, "/v/acme-carwash/manifest.webmanifest").await.ok();
    let sources = [&manifest["icons"][0]["src"], &manifest["icons"][1]["src"], &json!("icons/180.png")];
    assert!(sources[0].text().contains("?v="));
    for (source, side) in sources.into_iter().zip([192, 512, 180]) {
        let icon = pixels(&fetch(&app, &json!(format!("/v/acme-carwash/{}", source.text()))).await);
        assert_eq!(icon.dimensions(), (side, side));
        assert_eq!((*icon.get_pixel(side / 2, side / 2), *icon.get_pixel(0, 0)), (RED, PALE_BLUE));
    }
    let elsewhere = saved["branding"]["logo_url"].text().replace(ACME, CAFE);
    fetch(&app, &json!(elsewhere)).await.refused("NOT_FOUND");
}

#[tokio::test]
async fn an_upload_is_kept_in_parts_until_the_branding_stops_naming_it() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let noise = RgbaImage::from_fn(400, 300, |_, _| {
        let [red, green, blue, ..] = uuid::Uuid::new_v4().into_bytes();
        Rgba([red, green, blue, 255])
    });

    let first =
        admin.upload("wordmark", encoded(noise.clone(), ImageFormat::Png)).await.ok()["branding"].take();
    assert_eq!(app.stored("file_part").await.len(), 2);
    assert!(pixels(&fetch(&app, &first["wordmark_url"]).await) == noise);
    admin.edit("branding", json!({"logo_url": first["wordmark_url"]})).await.invalid("branding.logo_url");

    admin.upload("wordmark", red_png(64, 32)).await.ok();
    fetch(&app, &first["wordmark_url"]).await.refused("NOT_FOUND");
    admin.upload("logo", red_png(32, 32)).await.ok();
    admin.edit("branding", json!({"card_title": "Unrelated"})).await.ok();
    assert_eq!(app.stored("file").await.len(), 5);
    admin.edit("branding", json!({"logo_url": null, "wordmark_url": ""})).await.ok();
    assert_eq!((app.stored("file").await.len(), app.stored("file_part").await.len()), (0, 0));
}

#[tokio::test]
async fn a_photo_is_turned_upright() {
    let app = TestApp::start().await;
    let jpeg = encoded(RgbImage::from_pixel(80, 40, Rgb([200, 0, 0])), ImageFormat::Jpeg);
    // An Exif segment whose one tag says "turn a quarter clockwise".
    let exif = b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let photo = [&jpeg[..2], exif, &jpeg[2..]].concat();

    let saved = Console::admin(&app, ACME).await.upload("card-background", photo).await.ok();

    let served = fetch(&app, &saved["branding"]["card_bg_url"]).await;
    assert_eq!((served.header("content-type"), pixels(&served).dimensions()), (Some("image/jpeg"), (40, 80)));
}

#[tokio::test]
async fn a_bad_upload_is_refused_with_its_cause() {
    let app = TestApp::start().await;
    let admin = Console::admin(&app, ACME).await;
    let whole = red_png(64, 64);
    for (file, cause) in [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>".to_vec(), "PNG or JPEG"),
        (b"GIF89a".to_vec(), "PNG or JPEG"),
        (Vec::new(), "PNG or JPEG"),
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (red_png(31, 64), "31 by 64"),
        (red_png(6001, 32), "6001 by 32"),
    ] {
        let message = admin.upload("logo", file).await.invalid("image")["message"].text();
        assert!(message.contains(cause), "{message}");
    }
    admin.upload("logo", vec![0; 4_000_001]).await.refused("PAYLOAD_TOO_LARGE");
    admin.upload("poster", whole.clone()).await.refused("NOT_FOUND");
    admin.call(Method::PUT, "/branding/logo").body("image/png", whole.clone()).await.invalid("revision");
    admin.call(Method::PUT, "/branding/logo?revision=old").body("image/png", whole).await.refused("CONFLICT");
    assert!(app.stored("file").await.is_empty());
}
