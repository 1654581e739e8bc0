//! What a trial allows, and asking the operator for more.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::OwnerScope;
use crate::base::channel::Channel;
use crate::base::input::text;
use crate::base::settings::{BudgetKind, Budgets};
use crate::features::settings::{self, VendorSettings};
use crate::messaging::alert;
use crate::messaging::budget::Audience;
use crate::messaging::message::Alert;
use crate::model::vendor::{CeilingRequest, Ceilings, FOLLOWS_CEILING};
use crate::store::db::Stored;
use crate::{Ctx, Error, Result};

/// Every request emails the operator.
const BETWEEN_REQUESTS: Duration = Duration::from_hours(24);

#[derive(Serialize, ToSchema)]
pub struct Trial {
    ceilings: Ceilings,
    /// How many of a day's messages may go to people who are not members yet.
    for_new_members: Budgets,
}

pub fn trial(ctx: &Ctx) -> Trial {
    let (ceilings, settings) = (Ceilings::TRIAL, &ctx.app.settings);
    let share = |kind| Audience::Stranger.share_of(ceilings.budgets.of(kind).min(settings.budgets.of(kind)));
    let emails = if settings.has_provider(Channel::Email) { share(BudgetKind::Emails) } else { 0 };
    Trial { for_new_members: Budgets { phone_messages: share(BudgetKind::PhoneMessages), emails }, ceilings }
}

#[derive(Deserialize, ToSchema)]
pub struct NewCeilingRequest {
    /// What you need, for the operator to read.
    #[schema(max_length = 500)]
    note: Option<String>,
}

pub async fn ask_for_more(ctx: &Ctx, scope: &OwnerScope, new: &NewCeilingRequest) -> Result<VendorSettings> {
    let note = text::paragraphs("note", new.note.as_deref().unwrap_or_default(), 500)?;
    let mut vendor = Stored::clone(&scope.vendor);
    let free_at = vendor.ceiling_request.as_ref().map(|earlier| earlier.at + BETWEEN_REQUESTS);
    if let Some(free_at) = free_at.filter(|free_at| ctx.now < *free_at) {
        let retry_after_seconds = ctx.now.seconds_until(free_at);
        return Err(Error::RateLimited { reason: "ceiling_requests", retry_after_seconds });
    }
    vendor.ceiling_request =
        Some(CeilingRequest { at: ctx.now, note: Some(note).filter(|it| !it.is_empty()) });
    // A budget that was saved at its ceiling would make the operator's answer change nothing.
    let (most, budgets) = (vendor.ceilings.budgets, &mut vendor.sign_in.budgets);
    for (budget, most) in
        [(&mut budgets.phone_messages, most.phone_messages), (&mut budgets.emails, most.emails)]
    {
        if *budget == most {
            *budget = FOLLOWS_CEILING;
        }
    }
    let mut tx = scope.transaction(ctx, "ceilings.request", json!({"ceilings": vendor.ceilings}));
    alert::queue_for_admins(ctx, &mut tx, vendor.vendor_id, Alert::CeilingRequest).await?;
    settings::save(ctx, tx, vendor).await
}
