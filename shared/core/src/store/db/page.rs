//! Paged lists. A cursor holds only a position, so it cannot lead out of the list it is used on.

use std::marker::PhantomData;

use data_encoding::BASE64URL_NOPAD;
use futures::future::try_join_all;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::item::{Attributes, string, text};
use super::retry::failure;
use super::{Db, Index, Item, Key, RawKey, Stored};
use crate::base::tables::Table;
use crate::{Error, Result};

/// Sorts after every other character.
const LAST: char = char::MAX;
const LONGEST_POSITION: usize = 1024;

/// Where the next page of a list begins. Pass it back unchanged.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Cursor(String);

impl Cursor {
    pub(crate) fn after(position: &str) -> Self {
        Self(BASE64URL_NOPAD.encode(position.as_bytes()))
    }

    /// For a list that is made of several, whose place is more than one position.
    pub(crate) fn holding(place: &impl Serialize) -> Result<Self> {
        serde_json::to_string(place).map(|place| Self::after(&place)).map_err(Error::internal)
    }

    /// What [`Self::holding`] was given. Without a cursor, the start.
    pub(crate) fn place<T: DeserializeOwned + Default>(cursor: Option<&Self>) -> Result<T> {
        let read = |cursor: &Self| serde_json::from_str(&cursor.position()?).ok();
        cursor.map_or_else(|| Some(T::default()), read).ok_or_else(Self::foreign)
    }

    pub(crate) fn foreign() -> Error {
        Error::invalid("cursor", "This cursor does not belong to this list.")
    }

    fn position(&self) -> Option<String> {
        let bytes = BASE64URL_NOPAD.decode(self.0.as_bytes()).ok()?;
        String::from_utf8(bytes).ok().filter(|position| position.len() <= LONGEST_POSITION)
    }
}

impl From<Cursor> for String {
    fn from(cursor: Cursor) -> Self {
        cursor.0
    }
}

pub struct Page<T> {
    pub items: Vec<Stored<T>>,
    pub next_cursor: Option<Cursor>,
}

pub(crate) struct Query<T> {
    table: Table,
    index: Option<Index>,
    partitions: Vec<String>,
    from: String,
    to: String,
    descending: bool,
    item: PhantomData<fn() -> T>,
}

impl<T> Query<T> {
    /// The items of one partition whose sort keys begin with `prefix`.
    pub fn partition(table: Table, pk: String, prefix: &str) -> Self {
        Self::new(table, None, vec![pk]).starting_with(prefix)
    }

    /// The items with a [`super::Listing`] in any of `lists`, merged in order. It may lag a moment behind.
    pub fn listed(table: Table, index: Index, lists: Vec<String>) -> Self {
        Self::new(table, Some(index), lists)
    }

    fn new(table: Table, index: Option<Index>, partitions: Vec<String>) -> Self {
        let (from, to) = (" ".to_owned(), LAST.to_string());
        Self { table, index, partitions, from, to, descending: false, item: PhantomData }
    }

    pub fn starting_with(self, prefix: &str) -> Self {
        self.between(prefix, prefix)
    }

    /// From `first` through everything that begins with `last`.
    pub fn between(self, first: &str, last: &str) -> Self {
        let from = if first.is_empty() { self.from } else { first.to_owned() };
        Self { from, to: format!("{last}{LAST}"), ..self }
    }

    pub fn descending(self) -> Self {
        Self { descending: true, ..self }
    }

    fn key_names(&self) -> (String, String) {
        let index = self.index.map_or("", Index::name);
        (format!("{index}pk"), format!("{index}sk"))
    }
}

impl Db {
    pub async fn page<T: Item>(
        &self,
        query: Query<T>,
        size: usize,
        cursor: Option<&Cursor>,
    ) -> Result<Page<T>> {
        let (items, next_cursor) = self.page_item_by_item(query, size, cursor).await?;
        Ok(Page { items: items.into_iter().collect::<Result<_>>()?, next_cursor })
    }

    /// For a walk that must get past an item that cannot be read.
    pub async fn page_item_by_item<T: Item>(
        &self,
        mut query: Query<T>,
        size: usize,
        cursor: Option<&Cursor>,
    ) -> Result<(Vec<Result<Stored<T>>>, Option<Cursor>)> {
        if query.from > query.to {
            return Ok((Vec::new(), None));
        }
        let in_range = |position: &String| (&query.from..=&query.to).contains(&position);
        let seen = cursor
            .map(|cursor| cursor.position().filter(in_range).ok_or_else(Cursor::foreign))
            .transpose()?;
        if let Some(seen) = &seen {
            if query.descending { &mut query.to } else { &mut query.from }.clone_from(seen);
        }

        // One more shows whether a next page exists; another covers the cursor's own row.
        let wanted = size + 1 + usize::from(seen.is_some());
        let reads = query.partitions.iter().map(|partition| self.rows(&query, partition, wanted));
        let mut rows: Vec<_> = try_join_all(reads).await?.into_iter().flatten().collect();
        rows.retain(|(position, _)| Some(position) != seen.as_ref());
        rows.sort_by(|(a, _), (b, _)| if query.descending { b.cmp(a) } else { a.cmp(b) });
        let more = rows.len() > size;
        rows.truncate(size);

        let next_cursor = rows.last().filter(|_| more).map(|(position, _)| Cursor::after(position));
        Ok((self.items(&query, rows).await?, next_cursor))
    }

    /// The positions and keys at the start of a list of one partition. No item is read.
    pub async fn keys<T>(&self, query: Query<T>, size: usize) -> Result<Vec<(String, RawKey)>> {
        let Some(partition) = query.partitions.first() else { return Ok(Vec::new()) };
        let rows = self.rows(&query, partition, size).await?;
        rows.into_iter().map(|(position, row)| Ok((position, RawKey::of(query.table, &row)?))).collect()
    }

    async fn rows<T>(&self, query: &Query<T>, pk: &str, wanted: usize) -> Result<Vec<(String, Attributes)>> {
        let (pk_name, sk_name) = query.key_names();
        let request = (self.client.query())
            .table_name(self.tables.name(query.table))
            .set_index_name(query.index.map(|index| index.name().to_owned()))
            .consistent_read(query.index.is_none())
            .key_condition_expression(format!("{pk_name} = :pk AND {sk_name} BETWEEN :from AND :to"))
            .expression_attribute_values(":pk", string(pk))
            .expression_attribute_values(":from", string(&query.from))
            .expression_attribute_values(":to", string(&query.to))
            .scan_index_forward(!query.descending);

        let mut rows = Vec::new();
        let mut start = None;
        // DynamoDB may return a short or empty page and still have more.
        loop {
            let limit = i32::try_from(wanted - rows.len()).unwrap_or(i32::MAX);
            let reply = request.clone().limit(limit).set_exclusive_start_key(start).send().await;
            let reply = reply.map_err(failure)?;
            for attributes in reply.items.unwrap_or_default() {
                rows.push((text(&attributes, &sk_name)?.to_owned(), attributes));
            }
            start = reply.last_evaluated_key;
            if start.is_none() || rows.len() >= wanted {
                return Ok(rows);
            }
        }
    }

    async fn items<T: Item>(
        &self,
        query: &Query<T>,
        rows: Vec<(String, Attributes)>,
    ) -> Result<Vec<Result<Stored<T>>>> {
        let keys = rows.iter().map(|(_, row)| RawKey::of(query.table, row)).collect::<Result<Vec<_>>>()?;
        if query.index.is_none() {
            return Ok(keys.into_iter().zip(rows).map(|(key, (_, row))| Stored::decode(key, row)).collect());
        }
        // An index holds keys only, and may still name an item that is gone.
        let mut found = self.read(keys.clone()).await?;
        let take = |key: RawKey| found.take(&Key::new(key.table, key.pk, key.sk)).transpose();
        Ok(keys.into_iter().filter_map(take).collect())
    }
}
