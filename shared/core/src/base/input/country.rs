use rlibphonenumber::{PHONE_NUMBER_UTIL, Region};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The countries that have a numbering plan. Listed here, since asking the library would load every plan.
const KNOWN: &str = "\
    AC AD AE AF AG AI AL AM AO AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT \
    BW BY BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER \
    ES ET FI FJ FK FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GT GU GW GY HK HN HR HT HU ID IE \
    IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV \
    LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ MR MS MT MU MV MW MX MY MZ NA NC NE NF NG NI NL NO NP \
    NR NU NZ OM PA PE PF PG PH PK PL PM PR PS PT PW PY QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK \
    SL SM SN SO SR SS ST SV SX SY SZ TA TC TD TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG US UY UZ VA \
    VC VE VG VI VN VU WF WS XK YE YT ZA ZM ZW";

/// Each is a country and the territories whose numbers it dials as national ones. Sharing a calling code is not
/// enough: Canada and Jamaica are abroad for the United States, as Kazakhstan is for Russia.
const DIALLED_AS_ONE: [&[&str]; 10] = [
    &["AU", "CC", "CX"],
    &["CW", "BQ"],
    &["FI", "AX"],
    &["FR", "BL", "GF", "GP", "MF", "MQ", "PM", "RE", "YT"],
    &["GB", "GG", "IM", "JE"],
    &["IT", "VA"],
    &["MA", "EH"],
    &["NO", "SJ"],
    &["SH", "TA"],
    &["US", "AS", "GU", "MP", "PR", "VI"],
];

/// An ISO 3166 two-letter code, such as `ZA`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
pub struct Country(String);

impl Country {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The main one, where several share the code.
    pub(crate) fn with_calling_code(code: u16) -> Option<Self> {
        PHONE_NUMBER_UTIL.get_region_for_country_code(code.into())?.to_string().try_into().ok()
    }

    pub(crate) fn is_domestic_for(&self, home: &Self) -> bool {
        self == home
            || DIALLED_AS_ONE.iter().any(|all| all.contains(&self.as_str()) && all.contains(&home.as_str()))
    }

    pub(super) fn region(&self) -> Option<Region> {
        self.0.parse().ok()
    }
}

impl TryFrom<String> for Country {
    type Error = &'static str;

    fn try_from(code: String) -> Result<Self, Self::Error> {
        let country = Self(super::plain(&code).to_ascii_uppercase());
        if KNOWN.split(' ').any(|known| known == country.0) {
            Ok(country)
        } else {
            Err("expected a two-letter country code, such as GB")
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_known_countries_are_those_with_a_numbering_plan() {
        let regions = rlibphonenumber::PHONE_NUMBER_UTIL.get_supported_regions();
        let mut codes: Vec<_> = regions.map(|region| region.to_string()).collect();
        codes.sort();
        assert_eq!(codes.join(" "), super::KNOWN);
    }
}
