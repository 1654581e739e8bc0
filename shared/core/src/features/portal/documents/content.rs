//! What a document says and what it adds up to. Money is whole minor units, such as pence.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::markdown;
use crate::base::ids::PaymentMethodId;
use crate::base::input::plain;
use crate::base::input::{in_range, text};
use crate::features::portal::at_most;
use crate::features::portal::settings::PaymentMethod;
use crate::{Error, Result};

/// With 100 lines at most, a total stays exact in a JavaScript number.
const LARGEST_AMOUNT: i64 = 10_000_000_000_000;

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct DocumentContent {
    pub title: String,
    #[serde(default)]
    #[schema(max_length = 20_000)]
    pub body_markdown: String,
    /// Three capital letters, as in ISO 4217. Line items need it.
    pub currency: Option<String>,
    #[serde(default)]
    pub line_items: Vec<LineItem>,
    /// Which of the vendor's payment methods to show. `null` shows them all.
    pub payment_method_ids: Option<Vec<PaymentMethodId>>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct LineItem {
    pub description: String,
    /// With up to three decimals.
    pub quantity: f64,
    /// In minor units. Below zero for a discount.
    pub unit_amount: i64,
}

impl LineItem {
    fn thousandths(&self) -> f64 {
        (self.quantity * 1000.0).round()
    }

    /// Half a minor unit rounds away from zero.
    fn amount(&self) -> i64 {
        let exact = i128::from(self.unit_amount) * self.thousandths() as i128;
        i64::try_from((exact + 500 * exact.signum()) / 1000).unwrap_or(i64::MAX)
    }

    fn tidied(&self, place: usize) -> Result<Self> {
        let field = |name| format!("line_items.[{place}].{name}");
        in_range(&field("quantity"), self.quantity, 0.001..=1_000_000.0)?;
        if self.thousandths() / 1000.0 != self.quantity {
            return Err(Error::invalid(&field("quantity"), "Use at most three decimals."));
        }
        if [self.unit_amount, self.amount()].iter().any(|it| !(-LARGEST_AMOUNT..=LARGEST_AMOUNT).contains(it))
        {
            return Err(Error::invalid(&field("unit_amount"), "This amount is too large."));
        }
        Ok(Self { description: text::line(&field("description"), &self.description, 200)?, ..*self })
    }
}

impl DocumentContent {
    pub(super) fn tidied(&self) -> Result<Self> {
        at_most("line_items", &self.line_items, 100)?;
        at_most("payment_method_ids", self.payment_method_ids.as_deref().unwrap_or_default(), 10)?;
        let currency =
            self.currency.as_deref().map(|it| plain(it).to_ascii_uppercase()).filter(|it| !it.is_empty());
        let is_code = |code: &String| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_uppercase());
        if !currency.as_ref().map_or(self.line_items.is_empty(), is_code) {
            return Err(Error::invalid("currency", "Give a currency's three letters, such as EUR."));
        }
        Ok(Self {
            title: text::line("title", &self.title, 120)?,
            body_markdown: text::paragraphs("body_markdown", &self.body_markdown, 20_000)?,
            currency,
            line_items: self
                .line_items
                .iter()
                .enumerate()
                .map(|(at, line)| line.tidied(at))
                .collect::<Result<_>>()?,
            payment_method_ids: self.payment_method_ids.clone(),
        })
    }

    pub(super) fn total(&self) -> Option<i64> {
        self.line_items.iter().map(LineItem::amount).reduce(i64::saturating_add)
    }

    /// `methods` are all of the vendor's.
    pub(super) fn body(&self, mut methods: Vec<PaymentMethod>) -> DocumentBody {
        methods.retain(|method| {
            self.payment_method_ids.as_ref().is_none_or(|ids| ids.contains(&method.method_id))
        });
        let priced = |line: &LineItem| PricedLine { amount: line.amount(), line: line.clone() };
        DocumentBody {
            body_html: markdown::to_html(&self.body_markdown),
            line_items: self.line_items.iter().map(priced).collect(),
            payment_methods: methods,
        }
    }
}

/// A document as it is read.
#[derive(Serialize, ToSchema)]
pub struct DocumentBody {
    /// Safe to put into a page: it holds no script, style, image or form.
    pub body_html: String,
    pub line_items: Vec<PricedLine>,
    pub payment_methods: Vec<PaymentMethod>,
}

#[derive(Serialize, ToSchema)]
pub struct PricedLine {
    #[serde(flatten)]
    pub line: LineItem,
    pub amount: i64,
}
