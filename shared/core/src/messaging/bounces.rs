//! What follows when an email bounces for good, or is reported as spam.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::channel::Channel;
use crate::base::input::{Contact, Email};
use crate::base::tables::Table;
use crate::messaging::opt_out;
use crate::messaging::report::MessageRef;
use crate::messaging::reputation::{self, Setbacks};
use crate::messaging::suppression::Suppression;
use crate::store::db::{Item, Key, retrying};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Result, Timestamp};

#[derive(Clone, Copy)]
pub(super) enum Setback {
    Bounce,
    Complaint,
}

/// Providers repeat their reports. This marks one as counted.
#[derive(Serialize, Deserialize)]
struct Noted {
    at: Timestamp,
}

impl Item for Noted {
    const KIND: &'static str = "noted_setback";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.at + Duration::from_hours(30 * 24))
    }
}

pub(super) struct SentEmail<'a> {
    pub message: MessageRef,
    pub to: &'a Email,
    pub sent_at: Timestamp,
}

impl SentEmail<'_> {
    /// Lists the address and counts against the vendor, once for each message.
    pub async fn note(&self, ctx: &Ctx, setback: Setback) -> Result<()> {
        retrying(|| self.try_noting(ctx, setback)).await
    }

    async fn try_noting(&self, ctx: &Ctx, setback: Setback) -> Result<()> {
        let (vendor, key) = (self.message.vendor_id, self.key(setback));
        let (noted, mut entry) =
            futures::try_join!(ctx.db().get(&key), Suppression::of(ctx, vendor, self.to))?;
        if noted.is_some() {
            return Ok(());
        }
        let mut tx = ctx.db().transaction();
        let more = match setback {
            Setback::Bounce => {
                entry.note_bounce(self.sent_at, ctx.now);
                Setbacks { bounces: 1, complaints: 0 }
            }
            Setback::Complaint => {
                entry.note_complaint(ctx.now);
                opt_out::queue(ctx, &mut tx, vendor, &Contact::Email(self.to.clone()), Channel::Email)
                    .await?;
                Setbacks { bounces: 0, complaints: 1 }
            }
        };
        tx.create(&key, &Noted { at: ctx.now });
        tx.save(&entry);
        if let Some(vendor) = vendor {
            reputation::count(ctx, &mut tx, vendor, more, self.sent_at).await?;
        }
        tx.commit().await?;
        let vendor_id = vendor.map(|vendor| vendor.to_string());
        match setback {
            Setback::Bounce => tracing::info!(vendor_id, "an email bounced"),
            Setback::Complaint => tracing::info!(vendor_id, "an email was reported as spam"),
        }
        Ok(())
    }

    fn key(&self, setback: Setback) -> Key<Noted> {
        let owner = self.message.vendor_id.map_or_else(|| "PLATFORM".to_owned(), vendor_partition);
        let name = match setback {
            Setback::Bounce => "BOUNCE",
            Setback::Complaint => "COMPLAINT",
        };
        Key::new(Table::Guards, format!("{owner}#MESSAGE#{}", self.message.message_id), name)
    }
}
