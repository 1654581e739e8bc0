//! A vendor's public files, as items: one that describes the file, and one for each part.

mod scratch;

use data_encoding::BASE64;
use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

pub(crate) use scratch::Scratch;

use crate::base::ids::{FileId, VendorId};
use crate::base::tables::Table;
use crate::store::db::{Item, Key, Stored, Transaction};
use crate::store::keys::vendor_partition;
use crate::{Ctx, Error, Result};

/// Leaves a part, in base64, under DynamoDB's 400 KB for an item. A transaction takes about ten.
pub(crate) const PART_BYTES: usize = 256 * 1024;
pub(crate) const NO_SUCH_FILE: Error = Error::NotFound("file");

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct File {
    vendor_id: VendorId,
    file_id: FileId,
    pub(crate) media_type: String,
    parts: u32,
    bytes: usize,
}

impl Item for File {
    const KIND: &'static str = "file";
}

#[derive(Serialize, Deserialize)]
struct Part {
    base64: String,
}

impl Item for Part {
    const KIND: &'static str = "file_part";
}

impl File {
    /// An empty file, not yet saved.
    pub fn new(vendor_id: VendorId, file_id: FileId, media_type: &str) -> Stored<Self> {
        let file = Self { vendor_id, file_id, media_type: media_type.to_owned(), parts: 0, bytes: 0 };
        Stored::new(key(vendor_id, file_id, "FILE"), file)
    }

    pub async fn find(ctx: &Ctx, vendor: VendorId, id: FileId) -> Result<Option<Stored<Self>>> {
        ctx.db().get(&key(vendor, id, "FILE")).await
    }

    /// The caller saves the file in the same transaction, so two writers cannot both add one part.
    pub fn append(&mut self, tx: &mut Transaction, content: &[u8]) {
        for bytes in content.chunks(PART_BYTES) {
            let part = Part { base64: BASE64.encode(bytes) };
            tx.create(&self.part_key(self.parts), &part);
            self.parts += 1;
            self.bytes += bytes.len();
        }
    }

    /// Parts count from 0.
    async fn part(&self, ctx: &Ctx, number: u32) -> Result<Vec<u8>> {
        let part = ctx.db().get(&self.part_key(number)).await?.ok_or(NO_SUCH_FILE)?;
        BASE64.decode(part.base64.as_bytes()).map_err(Error::internal)
    }

    pub(crate) async fn content(&self, ctx: &Ctx) -> Result<Vec<u8>> {
        Ok(try_join_all((0..self.parts).map(|number| self.part(ctx, number))).await?.concat())
    }

    pub fn discard(&self, tx: &mut Transaction) {
        tx.discard::<Self>(&key(self.vendor_id, self.file_id, "FILE"));
        (0..self.parts).for_each(|number| tx.discard(&self.part_key(number)));
    }

    fn part_key(&self, number: u32) -> Key<Part> {
        key(self.vendor_id, self.file_id, &format!("PART#{number:06}"))
    }
}

fn key<T>(vendor: VendorId, file: FileId, sk: &str) -> Key<T> {
    Key::new(Table::Data, format!("{}#FILE#{file}", vendor_partition(vendor)), sk)
}

pub struct Download {
    pub media_type: String,
    pub content: Vec<u8>,
}
