//! A file of records, encrypted under a passphrase. This layout must stay readable for good:
//!
//! | Part | Bytes |
//! |---|---|
//! | `regulars-backup-1\n` | 18 |
//! | Salt | 16 |
//! | The tag of an empty record, which tests the passphrase | 16 |
//! | SHA-256 of the above, which tells damage from a wrong passphrase | 32 |
//! | Each record: its big-endian length, then its ciphertext and tag | 4 + length |
//!
//! The salt makes the key unique to the file, and a record's number is its nonce, so none can be moved or dropped.

use std::io::{Read, Write};

use anyhow::{Context, Result, anyhow, ensure};
use argon2::{Algorithm, Argon2, Params, Version};
use aws_lc_rs::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, Nonce, UnboundKey};
use aws_lc_rs::digest::{SHA256, digest};
use unicode_normalization::UnicodeNormalization;

const FAMILY: &[u8] = b"regulars-backup-";
const VERSION: &[u8] = b"1\n";
const SALT_BYTES: usize = 16;
const TAG_BYTES: usize = 16;
/// Far above a page of a table, which DynamoDB ends at 1 MB.
const LONGEST_RECORD: usize = 64 << 20;
const DAMAGED: &str = "the archive is damaged";

struct Cipher {
    key: LessSafeKey,
    records: u128,
}

impl Cipher {
    fn new(passphrase: &str, salt: &[u8]) -> Result<Self> {
        // The second of RFC 9106's recommended settings: 64 MiB, three passes, four lanes.
        let params = Params::new(64 * 1024, 3, 4, None).map_err(|error| anyhow!("{error}"))?;
        // Keyboards differ in how they compose an accented letter.
        let (passphrase, mut key) = (passphrase.nfkc().collect::<String>(), [0; 32]);
        Argon2::new(Algorithm::Argon2id, Version::V0x13, params)
            .hash_password_into(passphrase.as_bytes(), salt, &mut key)
            .map_err(|error| anyhow!("{error}"))?;
        Ok(Self { key: LessSafeKey::new(UnboundKey::new(&CHACHA20_POLY1305, &key)?), records: 0 })
    }

    fn next_nonce(&mut self) -> Nonce {
        let [_, _, _, _, nonce @ ..] = self.records.to_be_bytes();
        self.records += 1;
        Nonce::assume_unique_for_key(nonce)
    }

    fn seal(&mut self, mut record: Vec<u8>) -> Result<Vec<u8>> {
        let nonce = self.next_nonce();
        self.key.seal_in_place_append_tag(nonce, Aad::empty(), &mut record)?;
        Ok(record)
    }

    fn open(&mut self, mut record: Vec<u8>) -> Option<Vec<u8>> {
        let nonce = self.next_nonce();
        let length = self.key.open_in_place(nonce, Aad::empty(), &mut record).ok()?.len();
        record.truncate(length);
        Some(record)
    }
}

fn checksum(salt: &[u8], tag: &[u8]) -> Vec<u8> {
    digest(&SHA256, &[FAMILY, VERSION, salt, tag].concat()).as_ref().to_vec()
}

pub struct SealedWriter<W> {
    file: W,
    cipher: Cipher,
}

impl<W: Write> SealedWriter<W> {
    pub fn new(mut file: W, passphrase: &str) -> Result<Self> {
        let mut salt = [0; SALT_BYTES];
        aws_lc_rs::rand::fill(&mut salt)?;
        let mut cipher = Cipher::new(passphrase, &salt)?;
        let tag = cipher.seal(Vec::new())?;
        file.write_all(&[FAMILY, VERSION, &salt, &tag, &checksum(&salt, &tag)].concat())?;
        Ok(Self { file, cipher })
    }

    pub fn write(&mut self, record: Vec<u8>) -> Result<()> {
        let sealed = self.cipher.seal(record)?;
        ensure!(sealed.len() <= LONGEST_RECORD, "a record is too long for an archive");
        self.file.write_all(&u32::try_from(sealed.len())?.to_be_bytes())?;
        Ok(self.file.write_all(&sealed)?)
    }
}

pub struct SealedReader<R> {
    file: R,
    cipher: Cipher,
}

impl<R: Read> SealedReader<R> {
    pub fn new(mut file: R, passphrase: &str) -> Result<Self> {
        ensure!(up_to(&mut file, FAMILY.len())? == FAMILY, "this is not a Regulars backup");
        ensure!(
            exactly(&mut file, VERSION.len())? == VERSION,
            "the archive is damaged, or was made by a newer version of Regulars"
        );
        let (salt, tag) = (exactly(&mut file, SALT_BYTES)?, exactly(&mut file, TAG_BYTES)?);
        ensure!(exactly(&mut file, SHA256.output_len())? == checksum(&salt, &tag), DAMAGED);
        let mut cipher = Cipher::new(passphrase, &salt)?;
        cipher.open(tag).context("the passphrase is wrong")?;
        Ok(Self { file, cipher })
    }

    pub fn read(&mut self) -> Result<Vec<u8>> {
        let length = u32::from_be_bytes(exactly(&mut self.file, 4)?.as_slice().try_into()?) as usize;
        ensure!(length <= LONGEST_RECORD, DAMAGED);
        self.cipher.open(exactly(&mut self.file, length)?).context(DAMAGED)
    }

    pub fn require_end(&mut self) -> Result<()> {
        ensure!(up_to(&mut self.file, 1)?.is_empty(), "{DAMAGED}: it goes on after its end");
        Ok(())
    }
}

fn up_to(file: &mut impl Read, length: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(length as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn exactly(file: &mut impl Read, length: usize) -> Result<Vec<u8>> {
    Some(up_to(file, length)?).filter(|bytes| bytes.len() == length).context("the archive is cut short")
}
