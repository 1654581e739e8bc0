use serde::Serialize;
use utoipa::ToSchema;

use super::{MemberRecord, read, record};
use crate::access::scope::AdminScope;
use crate::base::input::{Contact, text};
use crate::model::cards::{PrintedCard, PrintedQr};
use crate::model::member::{BackfillNames, ContactClaim, Member, NameSearch};
use crate::store::db::{Cursor, Found, Page, retrying};
use crate::store::paging::Paging;
use crate::{Ctx, Result};

const LONGEST_SEARCH: usize = 300;

#[derive(Serialize, ToSchema)]
pub struct Members {
    pub members: Vec<MemberRecord>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

/// Everyone, newest first; or those that `typed` names by a whole phone, a whole email, a printed card or part of a name.
pub async fn find(ctx: &Ctx, scope: &AdminScope, typed: Option<&str>, paging: &Paging) -> Result<Members> {
    BackfillNames::start_if_needed(ctx, &scope.vendor).await?;
    let page = match text::optional_line("q", typed, LONGEST_SEARCH)? {
        Some(typed) => search(ctx, scope, &typed, paging).await?,
        None => paging.page(ctx, Member::of(scope.vendor.vendor_id)).await?,
    };
    // The list is an index, which may still name someone who has just been erased.
    let members =
        page.items.iter().filter(|member| member.erased_at.is_none()).map(|it| record(ctx, scope, it));
    Ok(Members { members: members.collect::<Result<_>>()?, next_cursor: page.next_cursor })
}

async fn search(ctx: &Ctx, scope: &AdminScope, typed: &str, paging: &Paging) -> Result<Page<Member>> {
    let vendor = scope.vendor.vendor_id;
    if let Ok(contact) = Contact::parse("q", typed, &scope.vendor.country) {
        let holder = || async { ContactClaim::holder(ctx, vendor, &contact, &mut Found::default()).await };
        return Ok(Page { items: retrying(holder).await?.into_iter().collect(), next_cursor: None });
    }
    // A name can look like a card's code, so one that finds no card goes on.
    if let Some(qr) = PrintedQr::of_either(typed)
        && let Some(holder) =
            ctx.db().get(&PrintedCard::key(vendor, qr.card_id())).await?.and_then(|it| it.member_id)
    {
        return Ok(Page {
            items: read(ctx, scope, [holder]).await?.into_values().collect(),
            next_cursor: None,
        });
    }
    let Some(search) = NameSearch::parse(typed) else {
        return Ok(Page { items: Vec::new(), next_cursor: None });
    };
    let candidates = |reading| search.candidates(vendor, reading);
    let accepts = |reading, entry: &_| search.accepts(reading, entry);
    let entries = paging.sift_in_turn(ctx, search.readings(), candidates, accepts).await?;
    let ids: Vec<_> = entries.items.iter().map(|entry| entry.member_id).collect();
    let mut members = read(ctx, scope, ids.clone()).await?;
    let items = ids.iter().filter_map(|id| members.remove(id)).collect();
    Ok(Page { items, next_cursor: entries.next_cursor })
}
