//! An import in the console: its stored state, and the steps in which the worker moves it on.

use std::collections::BTreeSet;
use std::ops::Range;

use async_trait::async_trait;
use futures::future::try_join_all;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::translation::translated;
use super::{Choices, Counts, Importer, Layout, MemberList, Row, RowReport, unusable};
use crate::base::ids::{ImportId, VendorId};
use crate::base::tables::Table;
use crate::model::vendor::Vendor;
use crate::store::db::{Item, Key, Query, Stored, Transaction};
use crate::store::files::{PART_BYTES, Scratch};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::vendor_partition;
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result, Timestamp};

pub(super) const UPLOAD: &str = "UPLOAD";
const PREVIEWED_IN_A_STEP: u32 = 5;
const WRITTEN_AT_ONCE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ImportState {
    Uploading,
    Reading,
    /// The file cannot be used as it is read, or none of its rows can; `problem` says why. Other choices may help.
    Unusable,
    Previewing,
    /// The preview is whole, and nothing has been changed. The layout may still have questions.
    Ready,
    Importing,
    Done,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Import {
    pub vendor_id: VendorId,
    pub import_id: ImportId,
    pub file_name: String,
    pub bytes: usize,
    pub parts_received: BTreeSet<u32>,
    pub state: ImportState,
    pub choices: Choices,
    pub problem: Option<String>,
    pub layout: Option<Layout>,
    /// Counts the previews. Each stores its own rows, so an outdated job cannot spoil them.
    pub reading: u32,
    pub rows: usize,
    pub batches: u32,
    pub batches_done: u32,
    /// Of the batches done.
    pub counts: Counts,
    pub created_at: Timestamp,
    pub expires_at: Timestamp,
}

impl Item for Import {
    const KIND: &'static str = "import";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

impl Import {
    pub fn key(vendor: VendorId, id: ImportId) -> Key<Self> {
        Key::new(Table::Guards, vendor_partition(vendor), format!("IMPORT#{id}"))
    }

    /// Newest first, since ids sort by time.
    pub fn of(vendor: VendorId) -> Query<Self> {
        Query::partition(Table::Guards, vendor_partition(vendor), "IMPORT#").descending()
    }

    pub fn scratch(&self) -> Scratch {
        Scratch { vendor_id: self.vendor_id, id: self.import_id.0 }
    }

    /// Goes to `state`, at its first batch, and queues the work.
    pub fn begin(&mut self, tx: &mut Transaction, state: ImportState, now: Timestamp) {
        (self.state, self.batches_done, self.counts, self.problem) = (state, 0, Counts::default(), None);
        let (vendor_id, import_id, reading) = (self.vendor_id, self.import_id, self.reading);
        let step = Step { vendor_id, import_id, reading, applies: state == ImportState::Importing };
        jobs::enqueue(tx, Some(vendor_id), step, now);
    }

    pub async fn rows(&self, ctx: &Ctx, batches: Range<u32>) -> Result<Vec<Vec<Row>>> {
        self.load(ctx, "ROWS", batches).await
    }

    pub async fn reports(&self, ctx: &Ctx, batches: Range<u32>) -> Result<Vec<Vec<RowReport>>> {
        self.load(ctx, "REPORTS", batches).await
    }

    async fn load<T: DeserializeOwned>(&self, ctx: &Ctx, file: &str, batches: Range<u32>) -> Result<Vec<T>> {
        let parts = self.scratch().get(ctx, &format!("{file}#{}", self.reading), batches).await?;
        parts.iter().map(|json| serde_json::from_slice(json).map_err(Error::internal)).collect()
    }

    fn store(&self, tx: &mut Transaction, file: &str, batch: u32, content: &impl Serialize) -> Result<()> {
        let json = serde_json::to_vec(content).map_err(Error::internal)?;
        self.scratch().put(tx, (&format!("{file}#{}", self.reading), batch), &json, self.expires_at)
    }

    /// Splits the file into batches, so that no later step need read it whole.
    async fn read_file(&mut self, ctx: &Ctx, vendor: Vendor) -> Result<()> {
        let parts = u32::try_from(self.bytes.div_ceil(PART_BYTES)).map_err(Error::internal)?;
        let (bytes, choices, now) =
            (self.scratch().get(ctx, UPLOAD, 0..parts).await?.concat(), self.choices.clone(), ctx.now);
        let name = self.file_name.clone();
        let read = move || MemberList::read_named(&name, &bytes, &choices, &vendor, now);
        let read = tokio::task::spawn_blocking(read).await;
        let list = match read
            .unwrap_or_else(|_| Err(unusable("This file is damaged. Save it again, as CSV.")))
        {
            Ok(list) if list.layout.has_contact() => list,
            Ok(MemberList { layout, .. }) => {
                self.layout = Some(layout);
                return self.give_up("Say which column holds phone numbers or email addresses.".to_owned());
            }
            Err(Error::Validation { message, .. }) => return self.give_up(message),
            Err(other) => return Err(other),
        };

        let batches: Vec<_> = (0..).zip(list.batches()).collect();
        for batches in batches.chunks(WRITTEN_AT_ONCE) {
            let mut writes = Vec::new();
            for (number, rows) in batches {
                let mut tx = ctx.db().transaction();
                self.store(&mut tx, "ROWS", *number, rows)?;
                writes.push(tx.commit());
            }
            try_join_all(writes).await?;
        }
        (self.rows, self.batches) = (list.row_count(), batches.last().map_or(0, |(last, _)| last + 1));
        (self.layout, self.state) = (Some(list.layout), ImportState::Previewing);
        Ok(())
    }

    fn give_up(&mut self, problem: String) -> Result<()> {
        let problem = translated(&problem, self.choices.language.unwrap_or_default());
        (self.state, self.problem) = (ImportState::Unusable, Some(problem));
        Ok(())
    }

    /// The reports are saved with the progress, so each batch is counted once however often it is tried.
    async fn go_through_batches(
        &mut self,
        ctx: &Ctx,
        tx: &mut Transaction<'_>,
        vendor: &Vendor,
    ) -> Result<()> {
        let (applies, first) = (self.state == ImportState::Importing, self.batches_done);
        let batches = first..self.batches.min(first + if applies { 1 } else { PREVIEWED_IN_A_STEP });
        let layout =
            self.layout.clone().ok_or_else(|| Error::internal("an import has rows and no layout"))?;
        let importer = Importer { vendor, layout: &layout, import_id: self.import_id };
        for (number, rows) in batches.clone().zip(self.rows(ctx, batches).await?) {
            let reports = if applies {
                importer.apply(ctx, &rows).await?
            } else {
                importer.preview(ctx, &rows).await?
            };
            self.store(tx, "REPORTS", number, &reports)?;
            self.counts.add(&reports);
            self.batches_done += 1;
            if self.batches_done == self.batches {
                let example = reports.first().filter(|_| self.counts.refused == self.rows);
                self.problem = example.map(|report| layout.nothing_usable(report));
                self.state = match (applies, example) {
                    (true, _) => ImportState::Done,
                    (false, None) => ImportState::Ready,
                    (false, Some(_)) => ImportState::Unusable,
                };
            }
        }
        Ok(())
    }
}

/// The job of one preview, or of the import itself. It ends when the import has moved on to another.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Step {
    vendor_id: VendorId,
    import_id: ImportId,
    reading: u32,
    applies: bool,
}

#[async_trait]
impl Task for Step {
    const KIND: &'static str = "run_import";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        self.take(ctx).await.map(Progress::done_if)
    }
}

impl Step {
    /// Says whether that was the last.
    async fn take(&self, ctx: &Ctx) -> Result<bool> {
        let (key, vendor_key) = (Import::key(self.vendor_id, self.import_id), Vendor::key(self.vendor_id));
        let mut found = ctx.db().read(vec![key.raw(), vendor_key.raw()]).await?;
        let import = found.take(&key)?.filter(|import| self.is_wanted_by(import, ctx.now));
        let (Some(mut import), Some(vendor)) = (import, found.take(&vendor_key)?) else { return Ok(true) };

        let mut tx = ctx.db().transaction();
        match import.state {
            ImportState::Reading => import.read_file(ctx, vendor.into_inner()).await?,
            _ => import.go_through_batches(ctx, &mut tx, &vendor).await?,
        }
        tx.save(&import);
        match tx.commit().await {
            Err(Error::Stale(_)) => Ok(false),
            saved => saved.map(|_| !self.is_wanted_by(&import, ctx.now)),
        }
    }

    fn is_wanted_by(&self, import: &Stored<Import>, now: Timestamp) -> bool {
        let is_our_turn = match import.state {
            ImportState::Reading | ImportState::Previewing => !self.applies,
            ImportState::Importing => self.applies,
            _ => false,
        };
        is_our_turn && import.reading == self.reading && now < import.expires_at
    }
}

/// Deletes the import and its files.
#[derive(Serialize, Deserialize)]
pub(crate) struct DiscardImport {
    pub vendor_id: VendorId,
    pub import_id: ImportId,
}

#[async_trait]
impl Task for DiscardImport {
    const KIND: &'static str = "discard_import";
    const QUEUE: Queue = Queue::Bulk;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        let mut tx = ctx.db().transaction();
        tx.discard(&Import::key(self.vendor_id, self.import_id));
        tx.commit().await?;
        Scratch { vendor_id: self.vendor_id, id: self.import_id.0 }.sweep(ctx).await.map(Progress::done_if)
    }
}
