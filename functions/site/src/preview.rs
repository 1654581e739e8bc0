//! What a chat shows for a shop's link. Chats run no scripts, so the tags must be in the HTML that is served.

use regulars_core::Ctx;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::language::Language;
use regulars_core::model::vendor::{Pages, Program, VendorStatus};

/// `None` for anything but an open shop. That includes a failing database, which must not keep the app from loading.
pub async fn tags(ctx: &Ctx, slug: &str) -> Option<String> {
    let vendor = VendorAddress::parse(ctx, slug).ok()?.look_up(ctx).await.ok()?;
    if vendor.status == VendorStatus::Suspended {
        return None;
    }
    let offer = vendor.program.as_ref().map(|program| offer(program, vendor.language));
    // Chats keep a picture for as long as its address is the same.
    let version = vendor.icon(512).map(|file| format!("?v={file}")).unwrap_or_default();
    let picture =
        Pages::of(ctx, &vendor, false).map(|pages| pages.address(&format!("icons/512.png{version}")));
    let tags = [
        ("type", Some("website".to_owned())),
        ("title", Some(vendor.trading_name)),
        ("description", offer.or(vendor.branding.welcome_text)),
        ("image", picture),
    ];
    let tag = |(name, content): (&str, Option<String>)| {
        Some(format!("<meta property=\"og:{name}\" content=\"{}\" />\n", escape(&content?)))
    };
    Some(tags.into_iter().filter_map(tag).collect())
}

fn offer(
    Program { stamps_required: count, reward_title: reward, .. }: &Program,
    language: Language,
) -> String {
    match language {
        Language::En => format!("Collect {count} stamps and get: {reward}"),
        Language::Es => format!("Reúne {count} sellos y llévate: {reward}"),
        Language::Pt => format!("Junte {count} selos e ganhe: {reward}"),
        Language::Fr => format!("Cumulez {count} tampons et recevez\u{a0}: {reward}"),
        Language::De => format!("Sammle {count} Stempel und erhalte: {reward}"),
        Language::It => format!("Raccogli {count} timbri e ricevi: {reward}"),
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;").replace('>', "&gt;")
}
