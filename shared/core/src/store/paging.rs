//! Pages of a list as a request asks for them. Every list's place is a [`Cursor`].

use std::collections::BTreeMap;

use serde::Deserialize;
use utoipa::IntoParams;

use crate::base::input::in_range;
use crate::store::db::{Cursor, Item, Page, Query, Stored};
use crate::{Ctx, Result};

const USUAL_SIZE: usize = 50;
/// A filtered list looks through at most this many pages for one reply.
const MOST_ROUNDS: usize = 10;
const SWEPT_AT_ONCE: usize = 25;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next_cursor` of the previous reply. A page may be short, or empty, and still have one.
    #[param(value_type = Option<String>)]
    cursor: Option<Cursor>,
    /// 50 by default.
    #[param(minimum = 1, maximum = 100)]
    limit: Option<usize>,
}

impl Paging {
    pub(crate) async fn page<T: Item>(&self, ctx: &Ctx, query: Query<T>) -> Result<Page<T>> {
        ctx.db().page(query, self.size()?, self.cursor.as_ref()).await
    }

    /// A page of the items that `keep` accepts. Where those are rare it stops short, and gives a cursor.
    pub(crate) async fn sift<T: Item>(
        &self,
        ctx: &Ctx,
        query: impl Fn() -> Query<T>,
        keep: impl Fn(&T) -> bool,
    ) -> Result<Page<T>> {
        let size = self.size()?;
        let (mut items, mut next_cursor) = (Vec::new(), self.cursor.clone());
        for _ in 0..MOST_ROUNDS {
            let page = ctx.db().page(query(), size - items.len(), next_cursor.as_ref()).await?;
            items.extend(page.items.into_iter().filter(|item| keep(item)));
            next_cursor = page.next_cursor;
            if next_cursor.is_none() || items.len() == size {
                break;
            }
        }
        Ok(Page { items, next_cursor })
    }

    pub(crate) fn cursor(&self) -> Option<&Cursor> {
        self.cursor.as_ref()
    }

    /// As [`Self::sift`], through several lists one after another. `query` and `keep` are told which.
    pub(crate) async fn sift_in_turn<T: Item>(
        &self,
        ctx: &Ctx,
        lists: usize,
        query: impl Fn(usize) -> Query<T>,
        keep: impl Fn(usize, &T) -> bool,
    ) -> Result<Page<T>> {
        if lists == 1 {
            return self.sift(ctx, || query(0), |item| keep(0, item)).await;
        }
        let (size, mut items) = (self.size()?, Vec::new());
        let (mut list, mut cursor): (usize, Option<Cursor>) = Cursor::place(self.cursor.as_ref())?;
        while list < lists && items.len() < size {
            let rest = Self { cursor, limit: Some(size - items.len()) };
            let part = rest.sift(ctx, || query(list), |item| keep(list, item)).await?;
            items.extend(part.items);
            cursor = part.next_cursor;
            if cursor.is_some() {
                break;
            }
            list += 1;
        }
        Ok(Page { items, next_cursor: (list < lists).then(|| Cursor::holding(&(list, cursor))).transpose()? })
    }

    pub(crate) fn size(&self) -> Result<usize> {
        in_range("limit", self.limit.unwrap_or(USUAL_SIZE), 1..=100)
    }
}

/// A part ends with the page that passes this. Lambda's limit is 6 MB, after escaping the body as JSON.
pub(crate) const FULL_PART: usize = 1024 * 1024;

/// The parts, joined in order, make one file.
pub struct ExportPart {
    pub content: Vec<u8>,
    pub next_cursor: Option<Cursor>,
}

/// Several lists, each read a page further under one cursor.
pub(crate) struct SideBySide {
    /// `None` at the start. A list that has ended is left out.
    from: Option<BTreeMap<String, Cursor>>,
    next: BTreeMap<String, Cursor>,
}

impl SideBySide {
    pub fn at(cursor: Option<&Cursor>) -> Result<Self> {
        Ok(Self { from: Cursor::place(cursor)?, next: BTreeMap::new() })
    }

    /// The next page of the list called `name`, or nothing if it has ended.
    pub async fn page<T: Item, F>(
        &mut self,
        name: &str,
        read: impl FnOnce(Option<Cursor>) -> F,
    ) -> Result<Vec<T>>
    where
        F: Future<Output = Result<Page<T>>>,
    {
        let page = match self.from.as_mut().map(|from| from.remove(name)) {
            Some(None) => return Ok(Vec::new()),
            cursor => read(cursor.flatten()).await?,
        };
        self.next.extend(page.next_cursor.map(|cursor| (name.to_owned(), cursor)));
        Ok(page.items.into_iter().map(Stored::into_inner).collect())
    }

    pub fn next_cursor(&self) -> Result<Option<Cursor>> {
        (!self.next.is_empty()).then(|| Cursor::holding(&self.next)).transpose()
    }
}

/// Deletes the first page of a list. Says whether that was the last.
pub(crate) async fn sweep_page<T: Item>(ctx: &Ctx, query: Query<T>) -> Result<bool> {
    let page = ctx.db().page(query, SWEPT_AT_ONCE, None).await?;
    let mut tx = ctx.db().transaction();
    page.items.iter().for_each(|item| tx.discard(item.key()));
    tx.commit().await?;
    Ok(page.next_cursor.is_none())
}
