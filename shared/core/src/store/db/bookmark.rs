//! Paging through several lists side by side, under one cursor.

use serde::{Deserialize, Serialize};

use super::{Cursor, Item, Page, Stored};
use crate::Result;

/// How far a reader has come in one list.
#[derive(Default, Serialize, Deserialize)]
pub(crate) enum Bookmark {
    #[default]
    Start,
    After(Cursor),
    End,
}

impl Bookmark {
    /// Reads the next page, if there is one, and moves past it.
    pub async fn advance<T, F>(&mut self, read: impl FnOnce(Option<Cursor>) -> F) -> Result<Vec<T>>
    where
        T: Item,
        F: Future<Output = Result<Page<T>>>,
    {
        let cursor = match self {
            Self::Start => None,
            Self::After(cursor) => Some(cursor.clone()),
            Self::End => return Ok(Vec::new()),
        };
        let page = read(cursor).await?;
        *self = page.next_cursor.map_or(Self::End, Self::After);
        Ok(page.items.into_iter().map(Stored::into_inner).collect())
    }

    pub fn is_at_end(&self) -> bool {
        matches!(self, Self::End)
    }
}
