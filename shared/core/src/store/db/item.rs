//! Keys, and the attributes that every stored item carries beside its own fields.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use aws_sdk_dynamodb::types::AttributeValue;
use data_encoding::BASE64URL_NOPAD;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::retry::without_values;
use super::{Transaction, unknown};
use crate::base::tables::Table;
use crate::{Error, Result, Timestamp};

/// Raise this, and migrate in [`Stored::decode`], when stored items change in a way defaults cannot absorb.
pub const FORMAT: u32 = 1;

pub(super) type Attributes = HashMap<String, AttributeValue>;

/// Something stored. Its own fields must not be named `pk`, `sk`, `kind`, `format`, `rev` or `ttl`.
pub trait Item: Serialize + DeserializeOwned {
    const KIND: &'static str;

    /// True of an item that one function saves, with all that follows from it. Saving it otherwise does not compile.
    #[doc(hidden)]
    const HAS_OWN_SAVE: bool = false;

    /// From when the table may drop the item.
    fn discard_at(&self) -> Option<Timestamp> {
        None
    }

    /// The lists it appears in, at most one per index.
    fn listings(&self) -> Vec<Listing> {
        Vec::new()
    }

    /// Called when the item is as the table has it, for one that must know what a save changes.
    fn note_as_stored(&mut self) {}

    /// Adds whatever follows from writing the item to the same transaction, so that no writer can forget it.
    fn write_derived(&self, _tx: &mut Transaction) {}
}

/// Indexes hold keys only: they cost no write while a listing is unchanged, and keep no copy of an item.
#[derive(Clone, Copy, Debug)]
pub enum Index {
    First,
    Second,
}

impl Index {
    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::First => "gsi1",
            Self::Second => "gsi2",
        }
    }
}

pub struct Listing {
    pub index: Index,
    pub list: String,
    /// Orders the list. It must be unique there, since cursors hold it.
    pub position: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RawKey {
    pub(super) table: Table,
    pub(super) pk: String,
    pub(super) sk: String,
}

impl RawKey {
    pub(crate) fn partition_key(&self) -> &str {
        &self.pk
    }

    pub(crate) fn sort_key(&self) -> &str {
        &self.sk
    }

    pub(super) fn of(table: Table, attributes: &Attributes) -> Result<Self> {
        Ok(Self { table, pk: text(attributes, "pk")?.to_owned(), sk: text(attributes, "sk")?.to_owned() })
    }

    pub(super) fn attributes(&self) -> Attributes {
        HashMap::from([("pk".to_owned(), string(&self.pk)), ("sk".to_owned(), string(&self.sk))])
    }
}

/// Where an item of type `T` is, or would be.
#[derive(Debug)]
pub struct Key<T>(pub(super) RawKey, PhantomData<fn() -> T>);

impl<T> Key<T> {
    pub(crate) fn new(table: Table, pk: impl Into<String>, sk: impl Into<String>) -> Self {
        Self(RawKey { table, pk: pk.into(), sk: sk.into() }, PhantomData)
    }

    pub(crate) fn raw(&self) -> RawKey {
        self.0.clone()
    }

    pub(crate) fn sort_key(&self) -> &str {
        &self.0.sk
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        Self(self.raw(), PhantomData)
    }
}

/// Names the write that made an item what it is.
// Random, not counted, so that a writer whose reply was lost can recognise its own work.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Revision(pub(super) String);

impl Revision {
    pub(super) fn random() -> Self {
        Self(BASE64URL_NOPAD.encode(&rand::random::<[u8; 12]>()))
    }

    pub(super) fn wrote(&self, attributes: Option<&Attributes>) -> bool {
        attributes.is_some_and(|attributes| text(attributes, "rev").is_ok_and(|rev| rev == self.0))
    }
}

/// An item with its key and the revision it was read at. Saving it fails if the table has moved on.
#[derive(Clone, Debug)]
pub struct Stored<T> {
    pub(super) key: Key<T>,
    pub(super) revision: Option<Revision>,
    item: T,
    /// What the table held, for the attributes that this version does not know.
    pub(super) as_read: Option<Arc<Attributes>>,
}

impl<T: Item> Stored<T> {
    /// An item that is not in the table yet. Saving it fails if the key has been taken.
    pub(crate) fn new(key: Key<T>, item: T) -> Self {
        Self { key, revision: None, item, as_read: None }
    }

    /// The same item, to be saved under a key that is free.
    pub(crate) fn moved_to(self, key: Key<T>) -> Self {
        Self { key, revision: None, ..self }
    }

    /// For an erasure, which must leave nothing that a later version stored about the person.
    pub(crate) fn drop_unknown_attributes(&mut self) {
        self.as_read = None;
    }

    pub fn revision(&self) -> Option<&Revision> {
        self.revision.as_ref()
    }

    /// Refuses an edit that was made from an earlier look at the item.
    pub fn require_revision(&self, seen: &Revision) -> Result<()> {
        if self.revision.as_ref() == Some(seen) {
            return Ok(());
        }
        Err(Error::conflict(
            "revision",
            "Someone else changed this meanwhile. Load it again, then make your change.",
        ))
    }

    /// Notes a write of this item, so that it can be saved again.
    pub(crate) fn saved_as(&mut self, revision: Revision) {
        self.revision = Some(revision);
        self.item.note_as_stored();
    }

    pub(crate) fn key(&self) -> &Key<T> {
        &self.key
    }

    pub fn into_inner(self) -> T {
        self.item
    }

    pub(super) fn decode(key: RawKey, attributes: Attributes) -> Result<Self> {
        let format = attributes.get("format").and_then(|format| format.as_n().ok()?.parse::<u32>().ok());
        if format != Some(FORMAT) {
            return Err(Error::internal(format!("a {} has format {format:?}; expected {FORMAT}", T::KIND)));
        }
        let revision = Some(Revision(text(&attributes, "rev")?.to_owned()));
        let mut item: T = parse(attributes.clone())?;
        item.note_as_stored();
        Ok(Self { key: Key(key, PhantomData), revision, item, as_read: Some(Arc::new(attributes)) })
    }

    /// With the attributes that it was read with and that this version does not know.
    pub(super) fn encode(&self, revision: &Revision) -> Result<Attributes> {
        let mut attributes = encode(&self.key, &self.item, revision)?;
        if let Some(as_read) = self.as_read.as_deref() {
            let known = encode(&self.key, &parse::<T>(as_read.clone())?, revision)?;
            unknown::keep(as_read, &known, &mut attributes);
        }
        Ok(attributes)
    }
}

impl<T> Deref for Stored<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.item
    }
}

impl<T> DerefMut for Stored<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.item
    }
}

fn parse<T: Item>(attributes: Attributes) -> Result<T> {
    serde_dynamo::from_item(attributes).map_err(|error| {
        Error::internal(format!("cannot read a {}: {}", T::KIND, without_values(&error.to_string())))
    })
}

pub(super) fn encode<T: Item>(key: &Key<T>, item: &T, revision: &Revision) -> Result<Attributes> {
    let mut attributes: Attributes = serde_dynamo::to_item(item).map_err(Error::internal)?;
    let mut envelope = key.0.attributes();
    envelope.insert("kind".to_owned(), string(T::KIND));
    envelope.insert("format".to_owned(), number(FORMAT));
    envelope.insert("rev".to_owned(), string(&revision.0));
    envelope.extend(item.discard_at().map(|at| ("ttl".to_owned(), number(at.seconds()))));
    for Listing { index, list, position } in item.listings() {
        envelope.insert(format!("{}pk", index.name()), string(list));
        envelope.insert(format!("{}sk", index.name()), string(position));
    }
    if let Some(name) = envelope.keys().find(|name| attributes.contains_key(*name)) {
        return Err(Error::internal(format!("a {} uses the reserved field name {name}", T::KIND)));
    }
    attributes.extend(envelope);
    Ok(attributes)
}

pub(super) fn text<'a>(attributes: &'a Attributes, name: &str) -> Result<&'a str> {
    let value = attributes.get(name).and_then(|value| value.as_s().ok());
    value.map(String::as_str).ok_or_else(|| Error::internal(format!("a stored item has no {name}")))
}

pub(super) fn string(value: impl Into<String>) -> AttributeValue {
    AttributeValue::S(value.into())
}

pub(super) fn number(value: impl Into<i64>) -> AttributeValue {
    AttributeValue::N(value.into().to_string())
}

/// An item that was read, or has just been saved, has a revision.
pub(crate) fn revision_of<T: Item>(stored: &Stored<T>) -> Result<Revision> {
    stored.revision().cloned().ok_or_else(|| Error::internal(format!("a {} is not saved", T::KIND)))
}
