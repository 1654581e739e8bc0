//! An old list must not bring back people who have deleted their account.

use super::record::Record;
use crate::base::ids::VendorId;
use crate::model::member::{Departure, Traces};
use crate::{Ctx, Result};

const HAS_LEFT: &str = "This person deleted their account here. They can join again themselves, or you can add them under Members if they ask.";

/// `new` are the rows that match no member.
pub(super) async fn refuse(ctx: &Ctx, vendor: VendorId, new: Vec<&mut Record>) -> Result<()> {
    let traces = |record: &&mut Record| {
        Traces::of(ctx, vendor, &Vec::from_iter(record.contacts()), record.external_id.as_deref())
    };
    let people = new.iter().map(traces).collect::<Result<Vec<_>>>()?;
    for (record, departure) in new.into_iter().zip(Traces::departures(ctx, &people).await?) {
        if departure == Some(Departure::OwnChoice) {
            record.refusal = Some(HAS_LEFT.to_owned());
        }
    }
    Ok(())
}
