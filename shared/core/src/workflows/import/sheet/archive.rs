//! ZIP archives, which xlsx, ods and Mailchimp's export all are.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::unusable;
use crate::{Error, Result};

const LARGEST_UNPACKED: u64 = 256 * 1024 * 1024;

pub type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub fn damaged(_: impl std::fmt::Debug) -> Error {
    unusable(
        "This is a damaged spreadsheet, or another kind of archive. If it is a ZIP file, unzip it first. \
        Save the list as .xlsx or CSV.",
    )
}

pub fn unpacks_beyond(bytes: u64) -> Error {
    unusable(format!("This file unpacks to more than {} MB. Split it, and import each part.", bytes >> 20))
}

pub fn open(bytes: &[u8]) -> Result<Archive<'_>> {
    ZipArchive::new(Cursor::new(bytes)).map_err(damaged)
}

/// The sizes that the archive states refuse an honest one at once. Unpacking it, to nowhere, catches the others.
pub fn require_unpacked_size(archive: &mut Archive) -> Result<()> {
    if archive.decompressed_size().is_some_and(|stated| stated > LARGEST_UNPACKED.into()) {
        return Err(unpacks_beyond(LARGEST_UNPACKED));
    }
    let mut left = LARGEST_UNPACKED;
    for index in 0..archive.len() {
        let unpacked =
            io::copy(&mut archive.by_index(index).map_err(damaged)?.take(left + 1), &mut io::sink());
        left =
            left.checked_sub(unpacked.map_err(damaged)?).ok_or_else(|| unpacks_beyond(LARGEST_UNPACKED))?;
    }
    Ok(())
}

/// The start of one of its files. Empty if there is none.
pub fn start_of(archive: &mut Archive, name: &str) -> String {
    let mut bytes = Vec::new();
    let read = archive.by_name(name).ok().and_then(|file| file.take(1 << 20).read_to_end(&mut bytes).ok());
    read.map(|_| String::from_utf8_lossy(&bytes).into_owned()).unwrap_or_default()
}
