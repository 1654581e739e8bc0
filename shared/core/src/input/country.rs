use rlibphonenumber::Region;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// An ISO 3166 two-letter code, such as `ZA`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct Country(String);

impl Country {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn region(&self) -> Option<Region> {
        self.0.parse().ok()
    }
}

impl TryFrom<String> for Country {
    type Error = &'static str;

    fn try_from(code: String) -> Result<Self, Self::Error> {
        let country = Self(code.trim().to_ascii_uppercase());
        if country.0.len() == 2 && country.region().is_some() {
            Ok(country)
        } else {
            Err("expected a two-letter country code, such as GB")
        }
    }
}
