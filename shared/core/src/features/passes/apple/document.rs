//! `pass.json`. Apple refuses a null, so what is absent is left out.

use serde_json::{Value, json};

use super::signer::Signer;
use crate::Ctx;
use crate::features::passes::face::{Face, Standing};
use crate::features::passes::{Issuers, without_nulls};
use crate::model::pass::Pass;

const WEB_SERVICE: &str = "/api/v1/passes/apple";
const TEST_NOTE: &str = "Signed with a test certificate. No phone accepts this pass.";

pub(super) fn document(ctx: &Ctx, signer: &Signer, pass: &Pass, face: &Face, logo_has_name: bool) -> Value {
    let (words, palette) = (face.words(), face.look.palette());
    let color = |[red, green, blue]: [u8; 3]| format!("rgb({red}, {green}, {blue})");
    // Apple refuses the whole pass for a plain HTTP address.
    let origin = ctx.app.settings.public_url.as_ref().filter(|url| url.scheme() == "https");
    let web_service = origin.and_then(|origin| origin.join(WEB_SERVICE).ok()).map(String::from);
    let code = pass.code.as_ref().filter(|_| face.standing.is_some());
    let places = face.standing.iter().flat_map(|standing| &standing.places);
    let nearby = format!("{}: {}", face.business, words.nearby);
    let places: Vec<_> = places
        .map(|it| json!({"latitude": it.latitude, "longitude": it.longitude, "relevantText": nearby}))
        .collect();
    without_nulls(json!({
        "formatVersion": 1,
        "passTypeIdentifier": signer.pass_type,
        "teamIdentifier": signer.team,
        "serialNumber": pass.pass_id,
        "organizationName": face.business,
        "description": format!("{}: {}", face.business, face.title()),
        "logoText": (!logo_has_name).then_some(&face.business),
        "backgroundColor": color(palette.card),
        "foregroundColor": color(palette.ink),
        "labelColor": color(palette.ink),
        "sharingProhibited": true,
        "voided": face.is_void,
        "authenticationToken": web_service.as_ref().map(|_| &pass.token),
        "webServiceURL": web_service,
        "barcodes": code.map(|it| [json!({"format": "PKBarcodeFormatQR", "message": it, "messageEncoding": "iso-8859-1"})]),
        "locations": (!places.is_empty()).then_some(&places),
        "storeCard": fields(face, Issuers::of(ctx).is_demo()),
    }))
}

/// There is no primary field, since that would be written over the stamps.
fn fields(face: &Face, is_test: bool) -> Value {
    let words = face.words();
    let link = face.card_page.as_ref().map(|page| field("card", words.open_card, page));
    let details = face.standing.iter().flat_map(|standing| &standing.details);
    let back = link.into_iter().chain(details.map(|it| field(it.key, &it.label, &it.text)));
    let back: Vec<_> = back.chain(is_test.then(|| field("test", "Demo", TEST_NOTE))).collect();
    let Some(Standing { stamps, reward, ready, expires_on, .. }) = &face.standing else {
        return json!({"secondaryFields": [field("notice", face.title(), face.notice())], "backFields": back});
    };
    let count = json!({
        "key": "stamps", "label": words.stamps, "value": format!("{}/{}", stamps.count, stamps.total),
        "changeMessage": words.stamps_changed,
    });
    let expiry = expires_on.as_ref().map(|day| {
        json!({
            "key": "expires", "label": words.expires, "value": format!("{day}T12:00:00Z"),
            "dateStyle": "PKDateStyleMedium", "ignoresTimeZone": true,
        })
    });
    let ready = (*ready > 0).then(|| field("ready", words.ready, &ready.to_string()));
    json!({
        "headerFields": [count],
        "secondaryFields": [field("reward", face.title.as_deref().unwrap_or(words.reward), reward)],
        "auxiliaryFields": Vec::from_iter(ready.into_iter().chain(expiry)),
        "backFields": back,
    })
}

fn field(key: &str, label: &str, value: &str) -> Value {
    json!({"key": key, "label": label, "value": value})
}
