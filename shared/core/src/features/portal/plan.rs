//! A portal and its clients' contents, as part of a vendor's written plan.

use jiff::{SignedDuration, civil};
use serde::Deserialize;

use super::appointments::{AppointmentStatus, Booking, Slot};
use super::details::{ClientFile, DetailsChange};
use super::documents::{Document, DocumentCounts, DocumentStatus, NewDocument};
use super::points::PointsChange;
use super::settings::{PaymentMethod, PaymentMethods};
use crate::base::ids::VendorId;
use crate::base::time::minutes;
use crate::model::member::{Folder, Member};
use crate::model::vendor::{PortalParts, Vendor};
use crate::store::db::Transaction;
use crate::{Error, Result, Timestamp};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PortalPlan {
    #[serde(flatten)]
    pub parts: PortalParts,
    payment_methods: Vec<PaymentMethod>,
}

impl PortalPlan {
    pub(crate) fn establish(&self, tx: &mut Transaction, vendor: VendorId) -> Result<()> {
        if !self.payment_methods.is_empty() {
            PaymentMethods::replace(tx, vendor, &self.payment_methods)?;
        }
        Ok(())
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ClientPlan {
    details: Option<DetailsChange>,
    appointments: Vec<AppointmentPlan>,
    points: Vec<PointsChange>,
    documents: Vec<DocumentPlan>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AppointmentPlan {
    title: String,
    /// From the day that the plan is carried out.
    in_days: i16,
    /// In the vendor's zone.
    hour: i8,
    minutes: u32,
    location: Option<String>,
    note: Option<String>,
}

#[derive(Deserialize)]
struct DocumentPlan {
    status: DocumentStatus,
    #[serde(flatten)]
    document: NewDocument,
}

impl ClientPlan {
    pub(crate) fn establish(&self, tx: &mut Transaction, vendor: &Vendor, member: &Member) -> Result<()> {
        let (folder, now) = (Folder::of(member), member.joined_at);
        if let Some(details) = &self.details {
            let mut file = ClientFile::default();
            details.apply(&mut file.details)?;
            tx.create(&ClientFile::key(folder), &file);
        }
        for plan in &self.appointments {
            let appointment = Slot::new().fill(tx, folder, &plan.booking(vendor, now)?)?;
            tx.save(&appointment);
        }
        let mut last = None;
        for change in &self.points {
            let entry = change.after(last.as_ref(), now)?;
            entry.append(tx, folder);
            last = Some(entry);
        }
        let mut counts = DocumentCounts::default();
        for plan in &self.documents {
            let mut document = Document::draft(vendor, folder, &plan.document, &mut counts, now)?;
            document.status = plan.status;
            document.sent_at = (plan.status != DocumentStatus::Draft).then_some(now);
            document.claim_addresses(tx, folder);
            tx.save(&document);
        }
        if !self.documents.is_empty() {
            tx.create(&DocumentCounts::key(folder), &counts);
        }
        Ok(())
    }
}

impl AppointmentPlan {
    fn booking(&self, vendor: &Vendor, now: Timestamp) -> Result<Booking> {
        let today = now.date_in(&vendor.time_zone)?;
        let start = civil::Time::new(self.hour, 0, 0, 0).and_then(|time| {
            let day = today.checked_add(SignedDuration::from_hours(24 * i64::from(self.in_days)))?;
            day.to_datetime(time).in_tz(vendor.time_zone.as_str())
        });
        let start = start.map_err(|error| Error::invalid("appointments", error))?;
        let starts_at = Timestamp::from_millis(start.timestamp().as_millisecond());
        Ok(Booking {
            title: self.title.clone(),
            starts_at,
            ends_at: Some(starts_at + minutes(self.minutes)),
            status: if starts_at < now { AppointmentStatus::Completed } else { AppointmentStatus::Booked },
            location: self.location.clone(),
            note: self.note.clone(),
        })
    }
}
