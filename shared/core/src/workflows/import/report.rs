//! What an import says of each row, before and after.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::layout::Layout;
use super::record::Record;
use super::sheet::Row;
use super::translation::translated;
use crate::Result;
use crate::base::channel::Channel;
use crate::base::input::Birthday;
use crate::base::spreadsheet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = ImportRowStatus)]
pub enum RowStatus {
    Create,
    Match,
    Refused,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportRow)]
pub struct RowReport {
    /// As a spreadsheet numbers it.
    pub row: u32,
    pub status: RowStatus,
    /// Why it is refused, or else what of it is left out. In the `language` of the choices.
    #[schema(required)]
    pub reason: Option<String>,
    #[schema(required)]
    pub name: Option<String>,
    #[schema(required)]
    pub phone_e164: Option<String>,
    #[schema(required)]
    pub email: Option<String>,
    /// As in the file, like `points`. For a match, `reason` says if they are not added.
    pub stamps: u32,
    pub points: i64,
    /// Those owed besides any that the stamps make up.
    #[serde(default)]
    #[schema(required)]
    pub rewards: usize,
    #[schema(required)]
    pub birthday: Option<Birthday>,
    pub consents: Vec<Channel>,
}

impl RowReport {
    pub(super) fn new(record: Record, status: RowStatus) -> Self {
        let notes = Some(record.notes.join(" ")).filter(|notes| !notes.is_empty());
        Self {
            row: record.row,
            status,
            reason: record.refusal.or(notes).map(|reason| translated(&reason, record.report_language)),
            name: record.name,
            phone_e164: record.phone.map(|phone| phone.as_str().to_owned()),
            email: record.email.map(|email| email.as_str().to_owned()),
            stamps: record.stamps,
            points: record.points,
            rewards: record.rewards.len(),
            birthday: record.birthday,
            consents: record.consents,
        }
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportCounts)]
pub struct Counts {
    pub created: usize,
    pub matched: usize,
    pub refused: usize,
    /// Created or matched, with something left out.
    pub noted: usize,
}

impl Counts {
    pub fn add(&mut self, reports: &[RowReport]) {
        for report in reports {
            *match report.status {
                RowStatus::Create => &mut self.created,
                RowStatus::Match => &mut self.matched,
                RowStatus::Refused => &mut self.refused,
            } += 1;
            self.noted += usize::from(report.status != RowStatus::Refused && report.reason.is_some());
        }
    }

    pub fn rows(self) -> usize {
        self.created + self.matched + self.refused
    }
}

impl Layout {
    /// Why the file is a failure, given the report of one of its rows, if all of them are refused.
    pub fn nothing_usable(&self, RowReport { row, reason, .. }: &RowReport) -> String {
        let advice =
            format!("No row can be used. Correct the file or the choice of columns. For example, row {row}:");
        format!("{} {}", translated(&advice, self.language), reason.as_deref().unwrap_or_default())
    }

    /// A file of the refused rows as they were, each after its number and reason. Once corrected, it can be imported.
    pub fn refusals_heading(&self) -> Result<Vec<u8>> {
        let own = self.columns.iter().map(|column| column.heading.as_str());
        spreadsheet::heading(["import_row", "import_reason"].into_iter().chain(own))
    }

    /// `reports` are those of `rows`.
    pub fn refusals(&self, rows: &[Row], reports: &[RowReport]) -> Result<Vec<u8>> {
        let refused = rows.iter().zip(reports).filter(|(_, report)| report.status == RowStatus::Refused);
        let lines = refused.map(|(row, report)| {
            let number = row.number.to_string();
            let mut cells = vec![number.as_str(), report.reason.as_deref().unwrap_or_default()];
            cells.extend(row.cells().map(spreadsheet::unescape));
            cells.resize(cells.len().max(self.columns.len() + 2), "");
            spreadsheet::row(cells)
        });
        Ok(lines.collect::<Result<Vec<_>>>()?.concat())
    }
}
