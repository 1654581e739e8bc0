//! Walking lists that each member has one of, so that a part can end in the middle of anybody's.

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Rows, joined};
use crate::base::ids::{MemberId, VendorId};
use crate::model::member::{Folder, Member};
use crate::store::db::{Cursor, Item, Query, Stored};
use crate::store::paging::FULL_PART;
use crate::{Ctx, Result};

const MEMBERS_AT_ONCE: usize = 50;

#[derive(Default, Serialize, Deserialize)]
struct Place {
    /// After the last member who is done.
    members: Option<Cursor>,
    /// The next member's, if they are partly done: which of their records, and where in it.
    begun: Option<(MemberId, usize, Option<Cursor>)>,
}

pub(super) async fn page<T: Item>(
    ctx: &Ctx,
    vendor: VendorId,
    cursor: Option<&Cursor>,
    (list, size): (fn(Folder) -> Query<T>, usize),
    row: impl Fn(&Stored<T>) -> Result<Value>,
) -> Result<Rows> {
    let Place { members: mut done, begun } = Cursor::place(cursor)?;
    let members = ctx.db().page(Member::of(vendor), MEMBERS_AT_ONCE, done.as_ref()).await?;
    let mut reads = Vec::new();
    for member in members.items.iter().filter(|member| member.erased_at.is_none()) {
        let begun = begun.clone().filter(|(id, ..)| *id == member.member_id);
        let (first, mut within) = begun.map_or((0, None), |(_, record, within)| (record, within));
        for (record, id) in member.records().enumerate().skip(first) {
            let (query, within) = (list(Folder::of(member).of_record(id)), within.take());
            reads.push(async move {
                ctx.db().page(query, size, within.as_ref()).await.map(|page| (member, record, id, page))
            });
        }
    }

    let (mut rows, mut bytes) = (Vec::new(), 0);
    for (member, record, record_id, page) in try_join_all(reads).await? {
        for item in &page.items {
            let whose =
                json!({"member_id": member.member_id, "member_name": member.name, "record_id": record_id});
            let row = joined(row(item)?, whose);
            bytes += row.to_string().len();
            rows.push(row);
        }
        let begun = match page.next_cursor {
            Some(within) => Some((member.member_id, record, Some(within))),
            None if record < member.merged.len() => Some((member.member_id, record + 1, None)),
            None => {
                done = Some(Cursor::after(&member.position()));
                None
            }
        };
        if bytes >= FULL_PART || matches!(begun, Some((_, _, Some(_)))) {
            return Ok(Rows { rows, next_cursor: Some(Cursor::holding(&Place { members: done, begun })?) });
        }
    }
    let next = members.next_cursor.map(|after| Cursor::holding(&Place { members: Some(after), begun: None }));
    Ok(Rows { rows, next_cursor: next.transpose()? })
}
