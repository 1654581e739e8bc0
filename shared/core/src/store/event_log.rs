//! Each vendor's log of what has happened and has yet to be read.
//!
//! A transaction adds one entry, however many events it has and whoever listens. A reader takes a batch, and notes
//! it as read in the transaction that acts on it. The entries are deleted afterwards, which costs half as much.
//!
//! A prompt entry is listed as waiting work. A quiet one is read with the next prompt one, or when somebody needs
//! the result. So entries are not read in order.

use std::sync::atomic::Ordering;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::store::db::{Gathered, Item, Key, Listing, Query, Stored, Transaction, commit_with};
use crate::store::keys::vendor_partition;
use crate::store::queue::Queue;
use crate::store::waiting;
use crate::{Ctx, Error, Result, Timestamp};

/// The stream's filter, in `template.yaml`, names this too.
const PROMPT: &str = "PROMPT#";
const QUIET: &str = "QUIET#";
/// So many of a process's entries make one prompt, which keeps every busy log short.
const PROMPT_EVERY: u32 = 100;
const READ_AT_ONCE: usize = 100;

#[derive(Serialize, Deserialize)]
struct Entry {
    vendor_id: VendorId,
    name: String,
    at: Timestamp,
    events: Vec<Value>,
    /// Of a prompt entry: which list of waiting work it is in.
    list: Option<u32>,
}

impl Item for Entry {
    const KIND: &'static str = "event_entry";

    fn listings(&self) -> Vec<Listing> {
        let listing =
            |list| waiting::listing(Queue::Ordinary.list(list), Some(self.vendor_id), self.at, &self.name);
        self.list.map(listing).into_iter().collect()
    }
}

/// The entries that have been read and may not have been deleted. Its revision lets one reader act at a time.
#[derive(Default, Serialize, Deserialize)]
struct AlreadyRead {
    names: Vec<String>,
}

impl Item for AlreadyRead {
    const KIND: &'static str = "events_read";
}

fn partition(vendor: VendorId) -> String {
    format!("{}#EVENTS", vendor_partition(vendor))
}

fn entries(vendor: VendorId) -> Query<Entry> {
    Query::partition(Table::Jobs, partition(vendor), "").between(PROMPT, QUIET)
}

/// The vendor whose log has this partition key.
pub fn vendor_of(partition_key: &str) -> Option<VendorId> {
    partition_key.strip_prefix("V#")?.strip_suffix("#EVENTS")?.parse().ok().map(VendorId)
}

struct NewEntry {
    vendor_id: VendorId,
    at: Timestamp,
    events: Vec<Value>,
    is_prompt: bool,
}

impl Gathered for NewEntry {
    fn write(self: Box<Self>, tx: &mut Transaction) {
        let Self { vendor_id, at, events, is_prompt } = *self;
        let is_prompt = is_prompt
            || tx.db.entries_logged.fetch_add(1, Ordering::Relaxed) % PROMPT_EVERY == PROMPT_EVERY - 1;
        let name = format!(
            "{}{:x}{:08x}",
            if is_prompt { PROMPT } else { QUIET },
            at.millis(),
            rand::random::<u32>()
        );
        let list = is_prompt.then(|| rand::random_range(0..tx.db.job_lists));
        let key = Key::new(Table::Jobs, partition(vendor_id), &name);
        tx.create(&key, &Entry { vendor_id, name, at, events, list });
        if is_prompt {
            tx.wake(Queue::Ordinary);
        }
    }
}

/// A transaction's events are all of one vendor.
pub(crate) fn append(
    tx: &mut Transaction,
    vendor_id: VendorId,
    at: Timestamp,
    event: Value,
    is_prompt: bool,
) -> Result<()> {
    let entry = tx.gathered(|| NewEntry { vendor_id, at, events: Vec::new(), is_prompt })?;
    if entry.vendor_id != vendor_id {
        return Err(Error::internal("a transaction has events of two vendors"));
    }
    entry.events.push(event);
    entry.is_prompt |= is_prompt;
    Ok(())
}

/// Has the worker read the log once `tx` is committed.
pub(crate) fn prompt(tx: &mut Transaction, vendor_id: VendorId, at: Timestamp) -> Result<()> {
    tx.gathered(|| NewEntry { vendor_id, at, events: Vec::new(), is_prompt: true })?.is_prompt = true;
    Ok(())
}

pub(crate) async fn has_unread(ctx: &Ctx, vendor: VendorId) -> Result<bool> {
    Ok(!ctx.db().keys(entries(vendor), 1).await?.is_empty())
}

/// Entries that no reader has acted on.
pub(crate) struct Batch {
    vendor_id: VendorId,
    already_read: Stored<AlreadyRead>,
    entries: Vec<Entry>,
    pub is_all: bool,
}

impl Batch {
    /// `None` if the log is empty. [`Error::Stale`], here or at the commit, means that another reader was quicker.
    pub async fn read(ctx: &Ctx, vendor_id: VendorId) -> Result<Option<Self>> {
        // This is read first, so that whatever another reader does afterwards fails our commit.
        let mut already_read =
            ctx.db().get_or_default(&Key::new(Table::Jobs, partition(vendor_id), "READ")).await?;
        delete_read(ctx, vendor_id, &mut already_read).await?;
        let page = ctx.db().page(entries(vendor_id), READ_AT_ONCE, None).await?;
        let (entries, is_all) =
            (page.items.into_iter().map(Stored::into_inner).collect(), page.next_cursor.is_none());
        Ok(Some(Self { vendor_id, already_read, entries, is_all }).filter(|batch| !batch.entries.is_empty()))
    }

    pub fn events(&self) -> impl Iterator<Item = &Value> {
        self.entries.iter().flat_map(|entry| &entry.events)
    }

    /// Leaves half for the next batch. Says whether there was more than one entry.
    pub fn halve(&mut self) -> bool {
        let had_several = self.entries.len() > 1;
        self.entries.truncate(self.entries.len().div_ceil(2));
        self.is_all = false;
        had_several
    }

    /// `tx` needs room for one more item, and is committed once for these entries.
    pub async fn commit(mut self, ctx: &Ctx, tx: Transaction<'_>) -> Result<()> {
        self.already_read.names = self.entries.into_iter().map(|entry| entry.name).collect();
        commit_with(tx, &mut self.already_read).await?;
        delete_read(ctx, self.vendor_id, &mut self.already_read).await
    }

    /// For a vendor that is gone.
    pub async fn discard(self, ctx: &Ctx) -> Result<()> {
        delete(ctx, self.vendor_id, self.entries.iter().map(|entry| &entry.name)).await
    }
}

async fn delete_read(ctx: &Ctx, vendor: VendorId, already_read: &mut Stored<AlreadyRead>) -> Result<()> {
    if already_read.names.is_empty() {
        return Ok(());
    }
    delete(ctx, vendor, std::mem::take(&mut already_read.names).iter()).await?;
    commit_with(ctx.db().transaction(), already_read).await
}

async fn delete(ctx: &Ctx, vendor: VendorId, names: impl Iterator<Item = &String>) -> Result<()> {
    let keys: Vec<_> = names.map(|name| Key::<Entry>::new(Table::Jobs, partition(vendor), name)).collect();
    ctx.db().discard_each(&keys).await
}
