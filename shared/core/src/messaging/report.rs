//! What became of messages, for the vendor's owner to see. Reports hold no contact details.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::base::channel::Channel;
use crate::base::ids::{MessageId, VendorId};
use crate::base::tables::Table;
use crate::messaging::message::Message;
use crate::store::db::{Index, Item, Key, Listing, Query, retrying};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

const REPORTS_KEPT: Duration = Duration::from_hours(30 * 24);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum DeliveryStatus {
    Delivered,
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct DeliveryReport {
    pub vendor_id: Option<VendorId>,
    pub message_id: MessageId,
    pub channel: Channel,
    pub status: DeliveryStatus,
    /// The provider's error code, or the budget that stopped the message.
    pub cause: Option<String>,
    pub at: Timestamp,
}

impl Item for DeliveryReport {
    const KIND: &'static str = "delivery_report";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.at + REPORTS_KEPT)
    }

    fn listings(&self) -> Vec<Listing> {
        let position = format!("{}#{}#{}", self.at, self.message_id, self.channel.as_str());
        let failure = Listing { index: Index::First, list: undelivered_list(&self.owner()), position };
        (self.status == DeliveryStatus::Failed).then_some(failure).into_iter().collect()
    }
}

fn undelivered_list(owner: &str) -> String {
    format!("{owner}#UNDELIVERED")
}

impl DeliveryReport {
    /// Newest first.
    pub(crate) fn undelivered(vendor: VendorId) -> Query<Self> {
        Query::listed(Table::Guards, Index::First, vec![undelivered_list(&vendor_partition(vendor))])
            .descending()
    }

    pub(crate) fn unsent(message: &Message, cause: &str, at: Timestamp) -> Self {
        Self {
            vendor_id: message.brand.vendor_id,
            message_id: message.id,
            channel: message.channel,
            status: DeliveryStatus::Failed,
            cause: Some(cause.to_owned()),
            at,
        }
    }

    /// A later report on the same message and channel replaces an earlier one.
    pub(crate) async fn record(&self, ctx: &Ctx) -> Result<()> {
        let mut tx = ctx.db().transaction();
        tx.overwrite(&self.key(), self);
        tx.commit().await.map(drop)
    }

    /// Providers repeat their reports and send them out of order. A repeat is no news, and delivery is final.
    pub(crate) async fn record_if_news(&self, ctx: &Ctx) -> Result<bool> {
        retrying(|| async {
            let mut tx = ctx.db().transaction();
            match ctx.db().get(&self.key()).await? {
                None => tx.create(&self.key(), self),
                Some(mut known) if known.status == DeliveryStatus::Failed && self.status != known.status => {
                    *known = self.clone();
                    tx.save(&known);
                }
                Some(_) => return Ok(false),
            }
            tx.commit().await.map(|_| true)
        })
        .await
    }

    pub(crate) async fn record_or_log(&self, ctx: &Ctx) {
        self.record(ctx).await.unwrap_or_else(|error| error.log("a delivery report was not recorded"));
    }

    fn key(&self) -> Key<Self> {
        Key::new(
            Table::Guards,
            format!("{}#MESSAGE#{}", self.owner(), self.message_id),
            self.channel.as_str(),
        )
    }

    fn owner(&self) -> String {
        self.vendor_id.map_or_else(|| "PLATFORM".to_owned(), vendor_partition)
    }
}

/// What a provider is given to hand back with its report: `{vendor id or "platform"}_{message id}`.
#[derive(Clone, Copy)]
pub struct MessageRef {
    pub(crate) vendor_id: Option<VendorId>,
    pub(crate) message_id: MessageId,
}

impl From<&Message> for MessageRef {
    fn from(message: &Message) -> Self {
        Self { vendor_id: message.brand.vendor_id, message_id: message.id }
    }
}

impl fmt::Display for MessageRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.vendor_id {
            Some(vendor) => write!(f, "{vendor}_{}", self.message_id),
            None => write!(f, "platform_{}", self.message_id),
        }
    }
}

impl FromStr for MessageRef {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let id = |text| Uuid::try_parse(text).map_err(|_| Error::NotFound("message"));
        let (owner, message) = text.split_once('_').unwrap_or_default();
        let vendor_id = if owner == "platform" { None } else { Some(VendorId(id(owner)?)) };
        Ok(Self { vendor_id, message_id: MessageId(id(message)?) })
    }
}
