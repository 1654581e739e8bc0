//! A day's count of messages, and warning the owner as it nears and reaches their limit.
//!
//! The count remembers its last warning, so each is sent once a day and deciding that needs no further read.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::ids::VendorId;
use crate::base::settings::BudgetKind;
use crate::messaging::alert;
use crate::messaging::message::Alert;
use crate::store::db::{Item, Stored};
use crate::{Ctx, Error, Timestamp};

/// Long enough for a month's report.
pub(super) const COUNTS_KEPT: Duration = Duration::from_hours(40 * 24);

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct MessageCount {
    pub sent: u32,
    #[serde(default)]
    warned: BudgetLevel,
    /// Counting in place sets the expiry by itself. Saving a warning replaces the item, and must set it again.
    #[serde(skip)]
    keep_until: Option<Timestamp>,
}

impl Item for MessageCount {
    const KIND: &'static str = "message_count";

    fn discard_at(&self) -> Option<Timestamp> {
        self.keep_until
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BudgetLevel {
    #[default]
    Ok,
    /// Four fifths of the limit are used.
    Low,
    /// People are being refused.
    Spent,
}

impl BudgetLevel {
    pub(crate) fn of(sent: u32, limit: u32) -> Self {
        match limit {
            // Somebody switched these messages off on purpose, which is no news.
            0 => Self::Ok,
            _ if sent >= limit => Self::Spent,
            _ if sent >= limit - limit.div_ceil(5) && sent > 0 => Self::Low,
            _ => Self::Ok,
        }
    }
}

/// Whose count it is, and the limit at which they begin to refuse people.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub vendor_id: VendorId,
    pub kind: BudgetKind,
    pub limit: u32,
}

impl Watch {
    /// A warning that fails is tried again with the next message, and never stops this one.
    pub async fn warn_if_due(self, ctx: &Ctx, mut count: Stored<MessageCount>) {
        let level = BudgetLevel::of(count.sent, self.limit);
        if level <= count.warned {
            return;
        }
        let warning = match (self.kind, level == BudgetLevel::Spent) {
            (BudgetKind::PhoneMessages, false) => Alert::TextsLow,
            (BudgetKind::PhoneMessages, true) => Alert::TextsSpent,
            (BudgetKind::Emails, false) => Alert::EmailsLow,
            (BudgetKind::Emails, true) => Alert::EmailsSpent,
        };
        (count.warned, count.keep_until) = (level, Some(ctx.now + COUNTS_KEPT));
        let mut tx = ctx.db().transaction();
        tx.save(&count);
        alert::queue(&mut tx, self.vendor_id, warning, ctx.now);
        match tx.commit().await {
            // Whoever has counted since has seen the same level, and warns instead.
            Ok(_) | Err(Error::Stale(_)) => {}
            Err(error) => error.log("an owner was not warned of their budget"),
        }
    }
}
