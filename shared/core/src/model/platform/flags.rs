//! Switches for the whole installation. All are off until someone sets them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::base::tables::Table;
use crate::store::db::{Item, Key, Stored};
use crate::{Ctx, Result};

#[derive(Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
pub struct FeatureFlags {
    /// Anyone may register a business.
    pub owner_sign_up: bool,
    /// Signing up needs no emailed code.
    pub skip_sign_up_code: bool,
}

impl Item for FeatureFlags {
    const KIND: &'static str = "feature_flags";
}

impl FeatureFlags {
    pub async fn read(ctx: &Ctx) -> Result<Stored<Self>> {
        ctx.db().get_or_default(&Key::new(Table::Data, "PLATFORM", "FLAGS")).await
    }
}
