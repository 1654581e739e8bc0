//! Cards on paper. Each shows two codes:
//!
//! | Code | Text | Good for |
//! |---|---|---|
//! | The holder's | 80 random bits as `ABCD-EFGH-IJKL-MNOP` | Moving the stamps to an account |
//! | The QR | `P` + base32 of a hash of the holder's code | The counter |
//!
//! The card's id is a hash of the QR. So a scan does not tell the holder's code, and the database tells neither. No
//! key goes into them, since paper outlives any key.

use data_encoding::BASE32_NOPAD;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::base::ids::{self, MemberId, VendorId};
use crate::base::input::plain;
use crate::base::tables::Table;
use crate::store::db::{Item, Key};
use crate::store::keys::vendor_partition;

const QR_PREFIX: char = 'P';

pub(crate) struct HolderCode([u8; 10]);

impl HolderCode {
    pub fn random() -> Self {
        Self(rand::random())
    }

    /// As people type it. The alphabet has no 0, 1 or 8, so those stand for the letters that they resemble.
    pub fn parse(typed: &str) -> Option<Self> {
        let letter = |c: char| match c {
            '0' => 'O',
            '1' => 'I',
            '8' => 'B',
            other => other.to_ascii_uppercase(),
        };
        let text: String = plain(typed).chars().filter(|c| c.is_alphanumeric()).map(letter).collect();
        BASE32_NOPAD.decode(text.as_bytes()).ok()?.try_into().ok().map(Self)
    }

    pub fn text(&self) -> String {
        let letters: Vec<char> = BASE32_NOPAD.encode(&self.0).chars().collect();
        letters.chunks(4).map(String::from_iter).collect::<Vec<_>>().join("-")
    }

    pub fn qr(&self) -> PrintedQr {
        PrintedQr(ids::derived(&[b"printed qr", &self.0]).into_bytes())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PrintedQr([u8; 16]);

impl PrintedQr {
    /// For a pass in Apple Wallet, which has no holder's code.
    pub fn random() -> Self {
        Self(rand::random())
    }

    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_uppercase();
        BASE32_NOPAD.decode(text.strip_prefix(QR_PREFIX)?.as_bytes()).ok()?.try_into().ok().map(Self)
    }

    /// From either of a card's codes.
    pub fn of_either(typed: &str) -> Option<Self> {
        Self::parse(typed).or_else(|| HolderCode::parse(typed).map(|code| code.qr()))
    }

    pub fn text(self) -> String {
        format!("{QR_PREFIX}{}", BASE32_NOPAD.encode(&self.0))
    }

    pub fn card_id(self) -> Uuid {
        ids::derived(&[b"printed card", &self.0])
    }
}

/// Revoking a card deletes this, so it can never be given out again.
#[derive(Serialize, Deserialize)]
pub(crate) struct PrintedCard {
    /// `None` while the card is blank.
    pub member_id: Option<MemberId>,
}

impl Item for PrintedCard {
    const KIND: &'static str = "printed_card";
}

impl PrintedCard {
    pub fn key(vendor: VendorId, id: Uuid) -> Key<Self> {
        Key::new(Table::Data, format!("{}#PRINTED#{id}", vendor_partition(vendor)), "CARD")
    }
}
