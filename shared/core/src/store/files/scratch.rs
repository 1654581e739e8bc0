//! Private files that are needed for hours. Each is a run of numbered, compressed parts that can be written and read
//! one at a time, so a file may be far larger than a request or a transaction. They stay out of the data table,
//! whose point-in-time recovery would keep them for weeks.

use std::io::{Read, Write};
use std::ops::Range;

use crate::store::paging::sweep_page;
use data_encoding::BASE64;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::base::ids::VendorId;
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Query, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result, Timestamp};

/// One partition takes a megabyte a second.
const SHARDS: u32 = 8;
/// Far below the 16 MB of one batch.
const READ_AT_ONCE: usize = 25;

#[derive(Serialize, Deserialize)]
struct Part {
    deflated: String,
    expires_at: Timestamp,
}

impl Item for Part {
    const KIND: &'static str = "scratch_part";

    fn discard_at(&self) -> Option<Timestamp> {
        Some(self.expires_at)
    }
}

/// A set of such files, which are deleted together.
#[derive(Clone, Copy)]
pub(crate) struct Scratch {
    pub vendor_id: VendorId,
    pub id: Uuid,
}

impl Scratch {
    /// `bytes` must compress to at most [`super::PART_BYTES`].
    pub fn put(
        self,
        tx: &mut Transaction,
        (file, number): (&str, u32),
        bytes: &[u8],
        expires_at: Timestamp,
    ) -> Result<()> {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        let deflated = encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(Error::internal)?;
        tx.overwrite(&self.key(file, number), &Part { deflated: BASE64.encode(&deflated), expires_at });
        Ok(())
    }

    pub async fn get(self, ctx: &Ctx, file: &str, numbers: Range<u32>) -> Result<Vec<Vec<u8>>> {
        let keys: Vec<_> = numbers.map(|number| self.key(file, number)).collect();
        let mut parts = Vec::new();
        for keys in keys.chunks(READ_AT_ONCE) {
            for part in ctx.db().get_each(keys).await? {
                let deflated = BASE64.decode(part.ok_or(Error::NotFound("file"))?.deflated.as_bytes());
                let mut bytes = Vec::new();
                let mut decoder =
                    DeflateDecoder::new(std::io::Cursor::new(deflated.map_err(Error::internal)?));
                decoder.read_to_end(&mut bytes).map_err(Error::internal)?;
                parts.push(bytes);
            }
        }
        Ok(parts)
    }

    /// Deletes some of the parts. Says whether that was all.
    pub async fn sweep(self, ctx: &Ctx) -> Result<bool> {
        let mut finished = true;
        for shard in 0..SHARDS {
            finished &=
                sweep_page(ctx, Query::<Part>::partition(Table::Guards, self.partition(shard), "")).await?;
        }
        Ok(finished)
    }

    fn partition(self, shard: u32) -> String {
        format!("{}#SCRATCH#{}#{shard}", vendor_partition(self.vendor_id), self.id)
    }

    fn key(self, file: &str, number: u32) -> Key<Part> {
        Key::new(Table::Guards, self.partition(number % SHARDS), format!("{file}#{number:06}"))
    }
}
