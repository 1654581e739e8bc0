//! The `LoyaltyClass` and the `LoyaltyObject`.

use data_encoding::HEXLOWER;
use serde_json::{Value, json};

use super::Google;
use crate::access::offline_key;
use crate::features::passes::face::{Face, Standing};
use crate::features::passes::pictures::{Look, Picture};
use crate::features::passes::without_nulls;
use crate::features::passes::wording::Wording;
use crate::model::pass::Pass;
use crate::model::vendor::Vendor;
use crate::{Ctx, Error, Result};

/// The brand alone. The reward and terms are the object's, since a card keeps those that it began on.
pub(super) fn class(ctx: &Ctx, google: &Google, vendor: &Vendor) -> Result<Value> {
    Ok(json!({
        "id": google.id(Pass::class_of(vendor.vendor_id)),
        "issuerName": vendor.trading_name,
        "programName": vendor.branding.card_title.as_deref().unwrap_or(Wording::of(vendor.language).stamp_card),
        "programLogo": image(ctx, vendor, Picture::Logo)?,
        "hexBackgroundColor": format!("#{}", HEXLOWER.encode(&Look::of(vendor).palette().card)),
        "countryCode": vendor.country,
        "multipleDevicesAndHoldersAllowedStatus": "ONE_USER_ALL_DEVICES",
        "reviewStatus": "UNDER_REVIEW",
    }))
}

pub(super) fn object(ctx: &Ctx, google: &Google, pass: &Pass, face: &Face) -> Result<Value> {
    let (id, class, words) = (google.id(pass.pass_id.0), google.id(pass.class), face.words());
    let text = |id: &str, header: &str, body: &str| json!({"id": id, "header": header, "body": body});
    let (Some(standing), Some(vendor)) = (&face.standing, &face.vendor) else {
        // Google deletes no object.
        let notice = text("notice", words.stamp_card, face.notice());
        return Ok(json!({"id": id, "classId": class, "state": "INACTIVE", "textModulesData": [notice]}));
    };
    let Standing { stamps, reward, ready, expires_on, details, .. } = standing;
    let mut texts = vec![text("reward", words.reward, reward)];
    texts.extend(expires_on.as_ref().map(|day| text("expires", words.expires, day)));
    texts.extend(details.iter().map(|it| text(it.key, &it.label, &it.text)));
    let key = offline_key::of_pass(pass, ctx.now)?;
    let parameters: Vec<_> =
        key.keys.iter().map(|hex| json!({"key": hex, "valueLength": key.digits})).collect();
    let link = |page| json!({"uris": [{"id": "card", "uri": page, "description": words.open_card}]});
    Ok(without_nulls(json!({
        "id": id,
        "classId": class,
        "state": "ACTIVE",
        "loyaltyPoints": {"label": words.stamps, "balance": {"string": format!("{}/{}", stamps.count, stamps.total)}},
        "secondaryLoyaltyPoints": (*ready > 0).then(|| json!({"label": words.ready, "balance": {"int": ready}})),
        "heroImage": image(ctx, vendor, Picture::Stamps(*stamps))?,
        "textModulesData": texts,
        "linksModuleData": face.card_page.as_ref().map(link),
        "rotatingBarcode": {
            "type": "QR_CODE",
            "valuePattern": key.pattern,
            // Otherwise the code itself is written under it.
            "alternateText": reward,
            "totpDetails": {
                "algorithm": "TOTP_SHA1",
                "periodMillis": (key.period_seconds * 1000).to_string(),
                "parameters": parameters,
            },
        },
    })))
}

fn image(ctx: &Ctx, vendor: &Vendor, picture: Picture) -> Result<Value> {
    let origin = ctx.app.settings.public_url.as_ref();
    let address = origin.and_then(|origin| origin.join(&picture.path(vendor)).ok());
    let address =
        address.ok_or_else(|| Error::internal("Google Wallet needs PUBLIC_URL for its pictures"))?;
    Ok(json!({"sourceUri": {"uri": address.as_str()}}))
}
