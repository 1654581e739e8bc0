use std::time::Duration;

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::scope::{AdminScope, OwnerScope};
use crate::base::settings::{BudgetKind, Budgets};
use crate::features::settings::within_ceilings;
use crate::messaging::budget;
use crate::messaging::message_count::BudgetLevel;
use crate::messaging::report::DeliveryReport;
use crate::messaging::reputation::{self, EmailStanding};
use crate::model::vendor::EmailStop;
use crate::store::db::{Cursor, Item, Stored};
use crate::store::paging::Paging;
use crate::{Ctx, Result, Timestamp};

const DAYS_SHOWN: u32 = 30;
const DAY: Duration = Duration::from_hours(24);

#[derive(Serialize, ToSchema)]
pub struct MessageUsage {
    /// What may be sent in a day.
    pub budgets: Budgets,
    /// The last 30, oldest first. Budgets run by the UTC day, so these do too.
    pub days: Vec<MessageDay>,
    pub email: EmailStanding,
}

#[derive(Serialize, ToSchema)]
pub struct MessageDay {
    #[schema(format = Date)]
    pub date: String,
    #[serde(flatten)]
    pub sent: Budgets,
}

pub async fn message_usage(ctx: &Ctx, scope: &AdminScope) -> Result<MessageUsage> {
    let vendor = &scope.vendor;
    let times: Vec<_> = (0..DAYS_SHOWN).rev().map(|days_ago| ctx.now - DAY * days_ago).collect();
    let (sent, email) = futures::try_join!(
        budget::sent_on(ctx, vendor.vendor_id, &times),
        reputation::standing(ctx, vendor)
    )?;
    Ok(MessageUsage {
        email,
        budgets: within_ceilings(vendor.sign_in.clone(), vendor).budgets,
        days: times.iter().zip(sent).map(|(time, sent)| MessageDay { date: time.utc_date(), sent }).collect(),
    })
}

#[derive(Serialize, ToSchema)]
pub struct MessagesToday {
    phone_messages: BudgetUse,
    emails: BudgetUse,
    /// The next midnight, UTC.
    resets_at: Timestamp,
    /// Set while the vendor's email is stopped for its bounces or complaints.
    #[serde(skip_serializing_if = "Option::is_none")]
    email_stop: Option<EmailStop>,
}

#[derive(Serialize, ToSchema)]
struct BudgetUse {
    sent: u32,
    /// Where refusals begin. With open sign-up that is four fifths of the budget, and the rest is kept for members.
    limit: u32,
    level: BudgetLevel,
}

pub async fn messages_today(ctx: &Ctx, scope: &AdminScope) -> Result<MessagesToday> {
    let today = budget::sent_on(ctx, scope.vendor.vendor_id, &[ctx.now]).await?.pop();
    let use_of = |kind| {
        let (sent, limit) =
            (today.map_or(0, |sent| sent.of(kind)), budget::limit_of(ctx, &scope.vendor, kind));
        BudgetUse { sent, limit, level: BudgetLevel::of(sent, limit) }
    };
    Ok(MessagesToday {
        phone_messages: use_of(BudgetKind::PhoneMessages),
        emails: use_of(BudgetKind::Emails),
        resets_at: budget::next_day(ctx.now),
        email_stop: scope.vendor.email_stop,
    })
}

#[derive(Serialize, ToSchema)]
pub struct Undelivered {
    /// Newest first.
    pub messages: Vec<DeliveryReport>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn undelivered(ctx: &Ctx, scope: &OwnerScope, paging: &Paging) -> Result<Undelivered> {
    let page = paging.page(ctx, DeliveryReport::undelivered(scope.vendor.vendor_id)).await?;
    let is_kept = |report: &DeliveryReport| report.discard_at().is_none_or(|end| ctx.now < end);
    let messages = page.items.into_iter().map(Stored::into_inner).filter(is_kept).collect();
    Ok(Undelivered { messages, next_cursor: page.next_cursor })
}
