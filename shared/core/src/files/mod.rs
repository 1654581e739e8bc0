//! A vendor's files, as items: one that describes the file, and one for each part. Parts can be written and
//! read one at a time, so a file may be larger than a request or a transaction.

use data_encoding::BASE64;
use futures::future::try_join_all;
use serde::{Deserialize, Serialize};

use crate::db::{Item, Key, Stored, Table, Transaction};
use crate::ids::{FileId, VendorId};
use crate::vendor::{self, Vendor};
use crate::{Ctx, Error, Result, Timestamp};

/// Leaves a part, in base64, under DynamoDB's 400 KB for an item. A transaction takes about ten.
const PART_BYTES: usize = 256 * 1024;
const NO_SUCH_FILE: Error = Error::NotFound("file");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Access {
    /// Anyone who has its id may fetch it.
    Public,
    Private,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct File {
    vendor_id: VendorId,
    file_id: FileId,
    access: Access,
    media_type: String,
    parts: u32,
    bytes: usize,
    expires_at: Option<Timestamp>,
}

impl Item for File {
    const KIND: &'static str = "file";

    fn discard_at(&self) -> Option<Timestamp> {
        self.expires_at
    }
}

#[derive(Serialize, Deserialize)]
struct Part {
    base64: String,
    expires_at: Option<Timestamp>,
}

impl Item for Part {
    const KIND: &'static str = "file_part";

    fn discard_at(&self) -> Option<Timestamp> {
        self.expires_at
    }
}

impl File {
    /// An empty file, not yet saved.
    pub fn new(
        vendor_id: VendorId,
        file_id: FileId,
        access: Access,
        media_type: &str,
        expires_at: Option<Timestamp>,
    ) -> Stored<Self> {
        let media_type = media_type.to_owned();
        let file = Self { vendor_id, file_id, access, media_type, parts: 0, bytes: 0, expires_at };
        Stored::new(key(vendor_id, file_id, "FILE"), file)
    }

    pub async fn find(ctx: &Ctx, vendor: VendorId, id: FileId) -> Result<Option<Stored<Self>>> {
        let file = ctx.db().get::<Self>(&key(vendor, id, "FILE")).await?;
        Ok(file.filter(|file| file.expires_at.is_none_or(|expiry| ctx.now < expiry)))
    }

    /// The caller saves the file in the same transaction, so two writers cannot both add one part.
    pub fn append(&mut self, tx: &mut Transaction, content: &[u8]) {
        for bytes in content.chunks(PART_BYTES) {
            let part = Part { base64: BASE64.encode(bytes), expires_at: self.expires_at };
            tx.create(&self.part_key(self.parts), &part);
            self.parts += 1;
            self.bytes += bytes.len();
        }
    }

    /// Parts count from 0.
    pub async fn part(&self, ctx: &Ctx, number: u32) -> Result<Vec<u8>> {
        let part = ctx.db().get(&self.part_key(number)).await?.ok_or(NO_SUCH_FILE)?;
        BASE64.decode(part.base64.as_bytes()).map_err(Error::internal)
    }

    pub async fn content(&self, ctx: &Ctx) -> Result<Vec<u8>> {
        Ok(try_join_all((0..self.parts).map(|number| self.part(ctx, number))).await?.concat())
    }

    /// For a file of few parts. Give a larger one an expiry.
    pub fn discard(&self, tx: &mut Transaction) {
        tx.discard::<Self>(&key(self.vendor_id, self.file_id, "FILE"));
        (0..self.parts).for_each(|number| tx.discard(&self.part_key(number)));
    }

    fn part_key(&self, number: u32) -> Key<Part> {
        key(self.vendor_id, self.file_id, &format!("PART#{number:06}"))
    }
}

fn key<T>(vendor: VendorId, file: FileId, sk: &str) -> Key<T> {
    Key::new(Table::Data, format!("{}#FILE#{file}", vendor::partition(vendor)), sk)
}

pub struct Download {
    pub media_type: String,
    pub content: Vec<u8>,
}

pub async fn public_file(ctx: &Ctx, vendor: &Vendor, id: FileId) -> Result<Download> {
    let file = File::find(ctx, vendor.vendor_id, id).await?.filter(|file| file.access == Access::Public);
    let file = file.ok_or(NO_SUCH_FILE)?;
    Ok(Download { content: file.content(ctx).await?, media_type: file.into_inner().media_type })
}
