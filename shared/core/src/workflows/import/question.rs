//! What an import asks instead of guessing.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::cells::quoted;
use super::field::Field;
use super::layout::{Choices, Column, Layout};

/// Further ones come up as these are answered.
const MOST_ASKED_AT_ONCE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportDoubt)]
pub enum Doubt {
    /// Several columns could be the field, and their headings do not say which.
    Competing,
    /// The heading is understood only in part, or may be about someone else.
    UnclearHeading,
    /// Only the values suggest the field.
    ValuesOnly,
    /// The heading names the field, but the values do not fit it.
    OddValues,
    /// It may count all that was ever collected, and not what is left.
    RunningTotal,
    /// The column's dates do not show whether the day or the month comes first. `date_order` answers it.
    DateOrder,
    /// Several sheets could be the list. `sheet` or `all_sheets` answers it.
    Sheets,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportQuestion)]
pub struct Question {
    pub doubt: Doubt,
    /// Places in `columns`, from 0.
    pub columns: Vec<usize>,
    /// To answer, give one of these to one of the columns, or leave the columns out.
    pub fields: Vec<Field>,
    /// The import cannot start without an answer. Otherwise what is in doubt is left out until there is one.
    pub required: bool,
}

impl Question {
    pub(super) fn new(doubt: Doubt, columns: &[usize], fields: &[Field], required: bool) -> Self {
        Self { doubt, columns: columns.to_vec(), fields: fields.to_vec(), required }
    }

    /// What is left of it once the owner has made `choices`, which gave `columns` their fields.
    pub(super) fn remaining(mut self, choices: &Choices, columns: &[Column]) -> Option<Self> {
        let held = |index: usize| columns.get(index).and_then(|column| column.field);
        let is_given = |field: &Field| {
            !field.takes_several_columns()
                && (0..columns.len()).any(|index| choices.decides(index) && held(index) == Some(*field))
        };
        self.columns.retain(|index| !choices.decides(*index));
        self.fields.retain(|field| !is_given(field));
        // A column that may say no cannot be left out while another says yes.
        let is_consent = |field: &Field| !field.consents().is_empty();
        let gives_consent = |it: &Column| !it.samples.is_empty() && it.field.as_ref().is_some_and(is_consent);
        self.required |= self.fields.iter().any(|field| is_consent(field) || !field.opt_outs().is_empty())
            && columns.iter().any(gives_consent);
        (!self.columns.is_empty() && !self.fields.is_empty()).then_some(self)
    }

    /// In English. The console has its own wording.
    pub fn describe(&self, layout: &Layout) -> String {
        let described = self.columns.iter().filter_map(|index| {
            let Column { heading, samples, .. } = layout.columns.get(*index)?;
            let name = if heading.is_empty() { format!("column {}", index + 1) } else { quoted(heading) };
            Some(format!("{name} ({})", samples.join(", ")))
        });
        let columns = described.collect::<Vec<_>>().join(" or ");
        let fields = self.fields.iter().map(|field| field.name()).collect::<Vec<_>>().join(" or ");
        let cause = match self.doubt {
            Doubt::Competing => return format!("Which column is the customer's {fields}: {columns}?"),
            Doubt::DateOrder => return format!("Does the day or the month come first in {columns}?"),
            Doubt::Sheets => {
                return format!("Which sheet lists the customers: {}?", layout.sheets.join(" or "));
            }
            Doubt::UnclearHeading => "Its heading does not say so for certain.",
            Doubt::ValuesOnly => "Only its values suggest it.",
            Doubt::OddValues => "Its values do not look like it.",
            Doubt::RunningTotal => {
                "It may be a lifetime total, which would give back what has been redeemed."
            }
        };
        format!("Is {columns} the customer's {fields}? {cause}")
    }
}

impl Layout {
    pub(super) fn ask(&mut self, questions: impl IntoIterator<Item = Question>) {
        self.questions.extend(questions);
        self.questions.sort_by_key(|question| (question.doubt != Doubt::Sheets, !question.required));
        self.questions.truncate(MOST_ASKED_AT_ONCE);
    }

    /// Nothing may be written before this holds.
    pub(super) fn require_answers(&self) -> crate::Result<()> {
        self.questions.iter().find(|question| question.required).map_or(Ok(()), |question| {
            let advice = "Answer in the choices, and preview again.";
            Err(crate::Error::conflict("fields", format!("{} {advice}", question.describe(self))))
        })
    }
}
