//! Walking lists that each member has one of, so that a part can end in the middle of anybody's.
//!
//! Members are read in waves, which grow while their lists are short. A part ends between two waves, so that what
//! has been read is used. Only a list that fills a part by itself ends one sooner.

use futures::future::try_join_all;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Rows, joined};
use crate::base::ids::{MemberId, VendorId};
use crate::model::member::{Folder, Member};
use crate::store::db::{Cursor, Item, Query, Stored};
use crate::store::paging::FULL_PART;
use crate::{Ctx, Result};

const LARGEST_WAVE: usize = 50;
const MOST_MEMBERS: usize = 500;

#[derive(Default, Serialize, Deserialize)]
struct Place {
    /// After the last member who is done.
    members: Option<Cursor>,
    /// The next member's, if they are partly done: which of their records, and where in it.
    begun: Option<(MemberId, usize, Option<Cursor>)>,
}

/// A whole part.
pub(super) async fn part<T: Item>(
    ctx: &Ctx,
    vendor: VendorId,
    cursor: Option<&Cursor>,
    (list, size): (fn(Folder) -> Query<T>, usize),
    row: impl Fn(&Stored<T>) -> Result<Value>,
) -> Result<Rows> {
    let Place { members: mut done, begun } = Cursor::place(cursor)?;
    let (mut rows, mut bytes, mut members_read, mut wave) = (Vec::new(), 0, 0, 1);
    let read = |folder, within: Option<Cursor>| async move {
        ctx.db().page(list(folder), size, within.as_ref()).await
    };
    loop {
        let members = ctx.db().page(Member::of(vendor), wave, done.as_ref()).await?;
        let mut reads = Vec::new();
        for member in members.items.iter().filter(|member| member.erased_at.is_none()) {
            let begun = begun.clone().filter(|(id, ..)| *id == member.member_id);
            let (first, mut within) = begun.map_or((0, None), |(_, record, within)| (record, within));
            for (record, id) in member.records().enumerate().skip(first) {
                let folder = Folder::of(member).of_record(id);
                let page = read(folder, within.take());
                reads.push(async move { page.await.map(|page| (member, record, folder, page)) });
            }
        }

        for (member, record, folder, mut page) in try_join_all(reads).await? {
            loop {
                for item in &page.items {
                    let whose = json!({"member_id": member.member_id, "member_name": member.name, "record_id": folder.member_id});
                    let row = joined(row(item)?, whose);
                    bytes += row.to_string().len();
                    rows.push(row);
                }
                if bytes >= 2 * FULL_PART {
                    let record = record + usize::from(page.next_cursor.is_none());
                    let place =
                        Place { members: done, begun: Some((member.member_id, record, page.next_cursor)) };
                    return Ok(Rows { rows, next_cursor: Some(Cursor::holding(&place)?) });
                }
                let Some(within) = page.next_cursor else { break };
                page = read(folder, Some(within)).await?;
            }
            if record == member.merged.len() {
                done = Some(Cursor::after(&member.position()));
            }
        }

        (done, members_read) = (members.next_cursor, members_read + wave);
        if done.is_none() || bytes >= FULL_PART || members_read >= MOST_MEMBERS {
            let next = done.map(|after| Cursor::holding(&Place { members: Some(after), begun: None }));
            return Ok(Rows { rows, next_cursor: next.transpose()? });
        }
        let room = (FULL_PART - bytes) / (bytes / members_read).max(1);
        wave = room.clamp(1, LARGEST_WAVE.min(2 * wave));
    }
}
