//! The languages that pages and messages come in.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use crate::base::input::plain;

/// A request may give any language tag: `pt-BR` means `pt`. A language that is not listed counts as none given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    #[default]
    En,
    Es,
    Pt,
    Fr,
    De,
    It,
}

impl Language {
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::En => "en",
            Self::Es => "es",
            Self::Pt => "pt",
            Self::Fr => "fr",
            Self::De => "de",
            Self::It => "it",
        }
    }

    /// For `deserialize_with` on a request's field, so that a language we lack refuses nobody.
    pub fn deserialize_nearest<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Self>, D::Error> {
        Ok(Option::<String>::deserialize(input)?.as_deref().and_then(Self::nearest))
    }

    /// Reads a tag (`pt-BR`), a locale (`pt_BR.UTF-8`), or a list of them in order of preference.
    fn nearest(tags: &str) -> Option<Self> {
        plain(tags).to_lowercase().split(',').find_map(|tag| {
            match tag.trim().split(|c: char| !c.is_alphabetic()).next()? {
                "en" | "eng" => Some(Self::En),
                "es" | "spa" => Some(Self::Es),
                "pt" | "por" => Some(Self::Pt),
                "fr" | "fra" | "fre" => Some(Self::Fr),
                // Swiss German is written as German.
                "de" | "deu" | "ger" | "gsw" => Some(Self::De),
                "it" | "ita" => Some(Self::It),
                _ => None,
            }
        })
    }
}

impl<'de> Deserialize<'de> for Language {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Self::nearest(&String::deserialize(input)?)
            .ok_or_else(|| D::Error::custom("expected en, es, pt, fr, de or it"))
    }
}
