//! What a backup holds, as JSON records: a manifest, pages of items in DynamoDB's own notation, and an end.

use std::io::{Read, Write};

use anyhow::{Context, Result, ensure};
use regulars_core::Timestamp;
use regulars_core::base::tables::Table;
use regulars_core::store::db::FORMAT;
use serde::{Deserialize, Serialize};
use serde_dynamo::Item;

use super::sealed::{SealedReader, SealedWriter};
use crate::installation::SecretValues;

const TOO_NEW: &str = "the archive was made by a newer version of Regulars";

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub begun_at: Timestamp,
    /// The version of Regulars.
    pub made_by: String,
    /// No item is of a later format.
    pub format: u32,
    pub secrets: SecretValues,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Record {
    Page { table: String, items: Vec<Item> },
    End,
}

pub struct ArchiveWriter<W>(SealedWriter<W>);

impl<W: Write> ArchiveWriter<W> {
    pub fn new(file: W, passphrase: &str, begun_at: Timestamp, secrets: SecretValues) -> Result<Self> {
        let manifest =
            Manifest { begun_at, made_by: env!("CARGO_PKG_VERSION").to_owned(), format: FORMAT, secrets };
        let mut archive = Self(SealedWriter::new(file, passphrase)?);
        archive.write(&manifest)?;
        Ok(archive)
    }

    pub fn add(&mut self, table: Table, items: Vec<Item>) -> Result<()> {
        self.write(&Record::Page { table: table.label().to_owned(), items })
    }

    pub fn finish(mut self) -> Result<()> {
        self.write(&Record::End)
    }

    fn write(&mut self, record: &impl Serialize) -> Result<()> {
        self.0.write(serde_json::to_vec(record)?)
    }
}

pub struct ArchiveReader<R> {
    pub manifest: Manifest,
    records: SealedReader<R>,
}

impl<R: Read> ArchiveReader<R> {
    pub fn new(file: R, passphrase: &str) -> Result<Self> {
        let mut records = SealedReader::new(file, passphrase)?;
        let manifest: Manifest = serde_json::from_slice(&records.read()?).ok().context(TOO_NEW)?;
        ensure!(manifest.format <= FORMAT, "{TOO_NEW}, {}", manifest.made_by);
        Ok(Self { manifest, records })
    }

    /// `None` only at the end of a whole archive.
    pub fn next_page(&mut self) -> Result<Option<(Table, Vec<Item>)>> {
        match serde_json::from_slice(&self.records.read()?).ok().context(TOO_NEW)? {
            Record::Page { table, items } => {
                let table = Table::ALL.into_iter().find(|known| known.label() == table).context(TOO_NEW)?;
                Ok(Some((table, items)))
            }
            Record::End => self.records.require_end().map(|()| None),
        }
    }
}
