//! The member list, in the columns that an import reads back.

use futures::future::try_join_all;
use serde_json::{Value, json};

use super::Rows;
use crate::base::channel::Channel;
use crate::features::portal::details::ClientFile;
use crate::features::portal::points::PointsEntry;
use crate::model::member::{Folder, Member};
use crate::model::vendor::Vendor;
use crate::store::db::Cursor;
use crate::{Ctx, Result};

const MEMBERS_AT_ONCE: usize = 50;
/// Those after `fields` say what happened at this vendor, and are not imported.
pub(super) const COLUMNS: &str = "member_id name phone email language birthday email_consent sms_consent \
    whatsapp_consent external_id joined_at last_visit stamps rewards reward_titles points address household fields \
    consent_record phone_verified_at email_verified_at last_sign_in_at branch_id";

pub(super) async fn page(ctx: &Ctx, vendor: &Vendor, cursor: Option<&Cursor>) -> Result<Rows> {
    let mut page = ctx.db().page(Member::of(vendor.vendor_id), MEMBERS_AT_ONCE, cursor).await?;
    page.items.retain(|member| member.erased_at.is_none());
    let folders = || page.items.iter().map(|member| Folder::of(member));
    let keys: Vec<_> = folders().map(ClientFile::key).collect();
    let points = try_join_all(folders().map(|folder| PointsEntry::latest(ctx, folder)).collect::<Vec<_>>());
    let (files, points) = futures::try_join!(ctx.db().get_each(&keys), points)?;

    let rows = page.items.iter().zip(files).zip(points).map(|((member, file), points)| {
        let file = file.map(|file| file.into_inner()).unwrap_or_default();
        row(ctx, vendor, member, file, points.map_or(0, |entry| entry.balance))
    });
    Ok(Rows { rows: rows.collect::<Result<_>>()?, next_cursor: page.next_cursor })
}

fn row(ctx: &Ctx, vendor: &Vendor, member: &Member, file: ClientFile, points: i64) -> Result<Value> {
    let loyalty = member.loyalty_at(vendor, ctx.now)?;
    let titles: Vec<_> = loyalty.rewards.iter().map(|reward| reward.title.as_str()).collect();
    let consent = |channel| if member.consents_to(channel) { "yes" } else { "no" };
    Ok(json!({
        "member_id": member.member_id,
        "name": member.name,
        "phone": member.phone.as_ref().map(|phone| &phone.address),
        "email": member.email.as_ref().map(|email| &email.address),
        "language": member.language,
        "birthday": member.birthday,
        "email_consent": consent(Channel::Email),
        "sms_consent": consent(Channel::Sms),
        "whatsapp_consent": consent(Channel::Whatsapp),
        "external_id": file.external_id,
        "joined_at": member.joined_at,
        "last_visit": loyalty.last_stamp_at,
        "stamps": loyalty.card.as_ref().map_or(0, |card| card.stamps_count),
        "rewards": titles.len(),
        "reward_titles": titles.join("\n"),
        "points": points,
        "address": file.details.address,
        "household": file.details.household.join("\n"),
        "fields": file.details.fields,
        "consent_record": member.marketing,
        "phone_verified_at": member.phone.as_ref().and_then(|phone| phone.verified_at),
        "email_verified_at": member.email.as_ref().and_then(|email| email.verified_at),
        "last_sign_in_at": member.last_sign_in_at,
        "branch_id": member.branch_id,
    }))
}
