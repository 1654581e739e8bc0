//! The five tables and their names.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    Data,
    Otps,
    Sessions,
    Guards,
    Jobs,
}

impl Table {
    pub const ALL: [Self; 5] = [Self::Data, Self::Otps, Self::Sessions, Self::Guards, Self::Jobs];

    pub const fn label(self) -> &'static str {
        match self {
            Self::Data => "data",
            Self::Otps => "otps",
            Self::Sessions => "sessions",
            Self::Guards => "guards",
            Self::Jobs => "jobs",
        }
    }
}

/// Tables are named `{TABLE_PREFIX}-{label}`.
#[derive(Clone, Debug)]
pub struct TableNames {
    pub(super) prefix: String,
}

impl TableNames {
    pub fn name(&self, table: Table) -> String {
        format!("{}-{}", self.prefix, table.label())
    }
}
