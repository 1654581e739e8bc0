//! Appointments. They are stored in order of time under their member, and a locator finds one by its id.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{AdminScope, VendorActor};
use crate::base::ids::{AppointmentId, MemberId, VendorId, derived};
use crate::base::input::text;
use crate::base::tables::Table;
use crate::model::member::{Folder, Member};
use crate::store::db::{
    Cursor, Item, Key, Query, Revision, Stored, Transaction, commit_with, retrying, revision_of,
};
use crate::store::keys::vendor_partition;
use crate::store::paging::Paging;
use crate::{Ctx, Error, Result, Timestamp};

const PREFIX: &str = "APPOINTMENT#";
const NO_SUCH_APPOINTMENT: Error = Error::NotFound("appointment");
/// The years 2000 to 2199. Times outside them are mistakes, such as seconds taken for milliseconds.
const PLAUSIBLE: std::ops::Range<Timestamp> =
    Timestamp::from_seconds(946_684_800)..Timestamp::from_seconds(7_258_118_400);
const READ_AT_ONCE: usize = 50;
const MOST_READS: usize = 5;
const SHOWN: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum AppointmentStatus {
    #[default]
    Booked,
    Completed,
    Cancelled,
    NoShow,
}

/// The member sees all of this.
#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Booking {
    pub title: String,
    pub starts_at: Timestamp,
    pub ends_at: Option<Timestamp>,
    #[serde(default)]
    pub status: AppointmentStatus,
    pub location: Option<String>,
    pub note: Option<String>,
}

impl Booking {
    pub(crate) fn tidied(&self) -> Result<Self> {
        if !PLAUSIBLE.contains(&self.starts_at) {
            return Err(Error::invalid("starts_at", "Use a time in the years 2000 to 2199."));
        }
        if self.ends_at.is_some_and(|end| !(self.starts_at..PLAUSIBLE.end).contains(&end)) {
            return Err(Error::invalid("ends_at", "An appointment ends after it starts, and before 2200."));
        }
        let note = text::paragraphs("note", self.note.as_deref().unwrap_or_default(), 500)?;
        Ok(Self {
            title: text::line("title", &self.title, 120)?,
            location: text::optional_line("location", self.location.as_deref(), 200)?,
            note: Some(note).filter(|note| !note.is_empty()),
            ..*self
        })
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Appointment {
    pub appointment_id: AppointmentId,
    pub external_id: Option<String>,
    pub booking: Booking,
}

impl Item for Appointment {
    const KIND: &'static str = "appointment";
}

#[derive(Serialize, Deserialize)]
struct Locator {
    member_id: MemberId,
    starts_at: Timestamp,
}

impl Item for Locator {
    const KIND: &'static str = "appointment_locator";
}

impl Locator {
    fn key(vendor: VendorId, id: AppointmentId) -> Key<Self> {
        Key::new(Table::Data, format!("{}#APPOINTMENT#{id}", vendor_partition(vendor)), "LOCATOR")
    }
}

/// An appointment as it stands, or the place for a new one.
pub(crate) struct Slot {
    id: AppointmentId,
    external_id: Option<String>,
    standing: Option<(Stored<Locator>, Stored<Appointment>)>,
}

impl Slot {
    pub fn new() -> Self {
        Self { id: AppointmentId::random(), external_id: None, standing: None }
    }

    pub async fn by_external_id(ctx: &Ctx, vendor: VendorId, external_id: String) -> Result<Self> {
        let id = AppointmentId(derived(&[b"appointment", vendor.0.as_bytes(), external_id.as_bytes()]));
        Ok(Self { external_id: Some(external_id), ..Self::find(ctx, vendor, id).await? })
    }

    async fn find(ctx: &Ctx, vendor_id: VendorId, id: AppointmentId) -> Result<Self> {
        let Some(locator) = ctx.db().get(&Locator::key(vendor_id, id)).await? else {
            return Ok(Self { id, ..Self::new() });
        };
        let key = Appointment::key(Folder { vendor_id, member_id: locator.member_id }, locator.starts_at, id);
        // It may have moved between the two reads.
        let appointment = ctx.db().get(&key).await?.ok_or(Error::Stale(Locator::KIND))?;
        Ok(Self { id, external_id: appointment.external_id.clone(), standing: Some((locator, appointment)) })
    }

    /// The caller saves the result in `tx`.
    pub(super) fn fill(
        self,
        tx: &mut Transaction,
        folder: Folder,
        booking: &Booking,
    ) -> Result<Stored<Appointment>> {
        let Self { id, external_id, standing } = self;
        let filled = Appointment { appointment_id: id, external_id, booking: booking.tidied()? };
        let place = Locator { member_id: folder.member_id, starts_at: booking.starts_at };
        let key = Appointment::key(folder, booking.starts_at, id);
        match standing {
            Some((old, mut same)) if (old.member_id, old.starts_at) == (place.member_id, place.starts_at) => {
                *same = filled;
                Ok(same)
            }
            Some((mut locator, mut moved)) => {
                *locator = place;
                tx.save(&locator);
                tx.delete(&moved);
                *moved = filled;
                Ok(moved.moved_to(key))
            }
            None => {
                tx.create(&Locator::key(folder.vendor_id, id), &place);
                Ok(Stored::new(key, filled))
            }
        }
    }

    pub async fn book(
        self,
        ctx: &Ctx,
        caller: VendorActor<'_>,
        mut member: Stored<Member>,
        booking: &Booking,
    ) -> Result<AppointmentRecord> {
        if booking.status == AppointmentStatus::Completed {
            member.seen_at(booking.starts_at.min(ctx.now));
        }
        let action = if self.standing.is_some() { "appointment.edit" } else { "appointment.create" };
        let mut tx = caller.transaction(ctx, &mut member, action, json!({"appointment_id": self.id}))?;
        let mut appointment = self.fill(&mut tx, Folder::of(&member), booking)?;
        commit_with(tx, &mut appointment).await?;
        record(&appointment)
    }

    /// The appointment, if it is already `member`'s.
    pub fn record_for(&self, member: MemberId) -> Result<Option<AppointmentRecord>> {
        self.held_by(member).ok().map(record).transpose()
    }

    fn held_by(&self, member: MemberId) -> Result<&Stored<Appointment>> {
        let standing = self.standing.as_ref().filter(|(locator, _)| locator.member_id == member);
        standing.map(|(_, appointment)| appointment).ok_or(NO_SUCH_APPOINTMENT)
    }
}

impl Appointment {
    fn key(folder: Folder, starts_at: Timestamp, id: AppointmentId) -> Key<Self> {
        folder.key(format!("{PREFIX}{starts_at}#{id}"))
    }

    /// Latest first.
    pub(crate) fn of(folder: Folder) -> Query<Self> {
        folder.query(PREFIX).descending()
    }

    pub(super) fn remove(tx: &mut Transaction, vendor: VendorId, appointment: &Stored<Self>) {
        tx.delete(appointment);
        tx.discard(&Locator::key(vendor, appointment.appointment_id));
    }

    pub(super) fn move_to(tx: &mut Transaction, folder: Folder, appointment: Stored<Self>) {
        let (id, starts_at) = (appointment.appointment_id, appointment.booking.starts_at);
        tx.delete(&appointment);
        tx.save(&appointment.moved_to(Self::key(folder, starts_at, id)));
        tx.overwrite(
            &Locator::key(folder.vendor_id, id),
            &Locator { member_id: folder.member_id, starts_at },
        );
    }

    pub(super) fn view(&self) -> AppointmentView {
        AppointmentView { appointment_id: self.appointment_id, booking: self.booking.clone() }
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Appointment)]
pub struct AppointmentView {
    pub appointment_id: AppointmentId,
    #[serde(flatten)]
    pub booking: Booking,
}

/// What is booked and not over, soonest first; and what took place, latest first.
pub(crate) async fn around_now(
    ctx: &Ctx,
    folder: Folder,
) -> Result<(Vec<AppointmentView>, Vec<AppointmentView>)> {
    use AppointmentStatus::{Booked, Completed};
    let now = format!("{PREFIX}{}", ctx.now);
    let (ahead, begun) = futures::try_join!(
        nearest(ctx, || folder.query(PREFIX).between(&format!("{now}$"), PREFIX), &[Booked]),
        nearest(ctx, || Appointment::of(folder).between(PREFIX, &now), &[Booked, Completed]),
    )?;
    let (mut upcoming, mut recent): (Vec<_>, Vec<_>) = begun
        .into_iter()
        .partition(|it| it.booking.status == Booked && it.booking.ends_at.is_some_and(|end| ctx.now < end));
    upcoming.reverse();
    upcoming.extend(ahead);
    upcoming.truncate(SHOWN);
    recent.truncate(SHOWN);
    Ok((upcoming, recent))
}

/// One read, unless a long cancelled series is in the way. It looks past only so much of that.
async fn nearest(
    ctx: &Ctx,
    query: impl Fn() -> Query<Appointment>,
    wanted: &[AppointmentStatus],
) -> Result<Vec<AppointmentView>> {
    let mut cursor = None;
    for _ in 0..MOST_READS {
        let page = ctx.db().page(query(), READ_AT_ONCE, cursor.as_ref()).await?;
        let found: Vec<_> =
            page.items.iter().filter(|it| wanted.contains(&it.booking.status)).map(|it| it.view()).collect();
        cursor = page.next_cursor;
        if !found.is_empty() || cursor.is_none() {
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

#[derive(Serialize, ToSchema)]
pub struct AppointmentRecord {
    pub revision: Revision,
    #[schema(required)]
    pub external_id: Option<String>,
    #[serde(flatten)]
    pub appointment: AppointmentView,
}

fn record(stored: &Stored<Appointment>) -> Result<AppointmentRecord> {
    let external_id = stored.external_id.clone();
    Ok(AppointmentRecord { revision: revision_of(stored)?, external_id, appointment: stored.view() })
}

#[derive(Serialize, ToSchema)]
pub struct Appointments {
    pub appointments: Vec<AppointmentRecord>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

pub async fn list(ctx: &Ctx, scope: &AdminScope, member: MemberId, paging: &Paging) -> Result<Appointments> {
    let folder = VendorActor::of(scope).folder(member);
    let (_, page) = futures::try_join!(folder.member(ctx), paging.page(ctx, Appointment::of(folder)))?;
    let appointments = page.items.iter().map(record).collect::<Result<_>>()?;
    Ok(Appointments { appointments, next_cursor: page.next_cursor })
}

pub async fn view(
    ctx: &Ctx,
    scope: &AdminScope,
    (member, id): (MemberId, AppointmentId),
) -> Result<AppointmentRecord> {
    record(retrying(|| Slot::find(ctx, scope.vendor.vendor_id, id)).await?.held_by(member)?)
}

pub async fn create(
    ctx: &Ctx,
    scope: &AdminScope,
    member: MemberId,
    booking: &Booking,
) -> Result<AppointmentRecord> {
    let caller = VendorActor::of(scope);
    retrying(|| async {
        Slot::new().book(ctx, caller, caller.folder(member).member(ctx).await?, booking).await
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct BookingEdit {
    pub revision: Revision,
    #[serde(flatten)]
    pub booking: Booking,
}

pub async fn edit(
    ctx: &Ctx,
    scope: &AdminScope,
    (member, id): (MemberId, AppointmentId),
    edit: &BookingEdit,
) -> Result<AppointmentRecord> {
    let caller = VendorActor::of(scope);
    retrying(|| async {
        let (holder, slot) = open(ctx, caller.folder(member), id).await?;
        slot.held_by(member)?.require_revision(&edit.revision)?;
        slot.book(ctx, caller, holder, &edit.booking).await
    })
    .await
}

pub async fn delete(ctx: &Ctx, scope: &AdminScope, (member, id): (MemberId, AppointmentId)) -> Result<()> {
    let caller = VendorActor::of(scope);
    retrying(|| async {
        let (mut holder, slot) = open(ctx, caller.folder(member), id).await?;
        let mut tx =
            caller.transaction(ctx, &mut holder, "appointment.delete", json!({"appointment_id": id}))?;
        Appointment::remove(&mut tx, holder.vendor_id, slot.held_by(member)?);
        tx.commit().await.map(drop)
    })
    .await
}

async fn open(ctx: &Ctx, folder: Folder, id: AppointmentId) -> Result<(Stored<Member>, Slot)> {
    futures::try_join!(folder.member(ctx), Slot::find(ctx, folder.vendor_id, id))
}
