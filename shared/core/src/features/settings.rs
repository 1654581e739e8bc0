//! The vendor's own item: business details, counter rules and sign-in policy. With branding, the active
//! program and the domains, they share one revision.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{AdminScope, InPerson, OwnerScope};
use crate::base::calendar::TimeZone;
use crate::base::channel::Channel;
use crate::base::input::Country;
use crate::base::language::Language;
use crate::base::settings::{BudgetKind, Budgets};
use crate::features::passes;
use crate::messaging::budget::budget_of;
use crate::model::pass::PassKind;
use crate::model::vendor::{
    BillingStatus, Branding, CeilingRequest, Ceilings, CounterRules, Countries, DormancyPolicy,
    FOLLOWS_CEILING, Pages, PortalParts, Preset, Program, RetentionPolicy, SignInPolicy, Slug, Vendor,
    VendorStatus,
};
use crate::store::db::{Revision, Stored, Transaction, commit_with, revision_of};
use crate::{Ctx, Error, Result};

#[derive(Serialize, ToSchema)]
pub struct VendorSettings {
    pub revision: Revision,
    pub vendor_slug: Slug,
    pub status: VendorStatus,
    pub billing_plan: String,
    pub billing_status: BillingStatus,
    pub business: BusinessDetails,
    pub branding: Branding,
    #[schema(required)]
    pub program: Option<Program>,
    pub counter: CounterRules,
    pub dormancy: DormancyPolicy,
    pub portal: PortalParts,
    /// The installation's cooldown, which applies where the vendor's is shorter.
    pub shortest_cooldown_minutes: u32,
    /// As it applies: with budgets and countries no higher than `ceilings`.
    pub sign_in: SignInPolicy,
    pub ceilings: Ceilings,
    pub follow_ceilings: FollowCeilings,
    /// The owner's request for higher ceilings, until one is raised.
    #[schema(required)]
    pub ceiling_request: Option<CeilingRequest>,
    /// The channels that this installation has a provider for. The policy's others are skipped.
    pub available_channels: Vec<Channel>,
    /// The wallets that this installation has credentials for. `counter.wallet_passes` offers them.
    pub available_passes: Vec<PassKind>,
    pub retention: RetentionPolicy,
    /// Where customers join. A branch's poster adds `?branch={branch_id}`. Null if `PUBLIC_URL` is not set.
    #[schema(required)]
    pub join_url: Option<String>,
}

/// Which budgets are always as high as the platform's ceiling, and so rise with it.
#[derive(Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct FollowCeilings {
    pub phone_messages: bool,
    pub emails: bool,
}

impl From<Budgets> for FollowCeilings {
    fn from(Budgets { phone_messages, emails }: Budgets) -> Self {
        Self { phone_messages: phone_messages == FOLLOWS_CEILING, emails: emails == FOLLOWS_CEILING }
    }
}

#[derive(Serialize, Deserialize, ToSchema)]
pub struct BusinessDetails {
    pub legal_name: String,
    pub trading_name: String,
    pub country: Country,
    pub time_zone: TimeZone,
    pub language: Language,
}

pub fn view(ctx: &Ctx, stored: &Stored<Vendor>) -> Result<VendorSettings> {
    let vendor = Vendor::clone(stored);
    let pages = Pages::of(ctx, &vendor, false);
    Ok(VendorSettings {
        revision: revision_of(stored)?,
        join_url: pages.map(|pages| pages.address("").trim_end_matches('/').to_owned()),
        shortest_cooldown_minutes: ctx.app.settings.cooldown_minutes_default,
        sign_in: within_ceilings(vendor.sign_in.clone(), &vendor),
        follow_ceilings: vendor.sign_in.budgets.into(),
        available_channels: Channel::ALL
            .into_iter()
            .filter(|it| ctx.app.settings.has_provider(*it))
            .collect(),
        available_passes: PassKind::available(&ctx.app.settings),
        vendor_slug: vendor.slug,
        status: vendor.status,
        billing_plan: vendor.billing_plan,
        billing_status: vendor.billing_status,
        business: BusinessDetails {
            legal_name: vendor.legal_name,
            trading_name: vendor.trading_name,
            country: vendor.country,
            time_zone: vendor.time_zone,
            language: vendor.language,
        },
        branding: vendor.branding,
        program: vendor.program,
        dormancy: vendor.dormancy,
        counter: vendor.counter,
        portal: vendor.portal,
        ceilings: vendor.ceilings,
        ceiling_request: vendor.ceiling_request,
        retention: vendor.retention,
    })
}

/// A copy of the vendor to change, provided it is the one that the caller saw.
pub(crate) fn draft(scope: &AdminScope, seen: &Revision) -> Result<Stored<Vendor>> {
    scope.vendor.require_revision(seen)?;
    Ok(Stored::clone(&scope.vendor))
}

/// Names a fault by its place in the request: in the object called `section`.
pub(crate) fn in_section(section: &str) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::Validation { field: Some(field), message } => {
            Error::invalid(&format!("{section}.{field}"), message)
        }
        other => other,
    }
}

pub(crate) async fn save(
    ctx: &Ctx,
    mut tx: Transaction<'_>,
    mut vendor: Stored<Vendor>,
) -> Result<VendorSettings> {
    if vendor.program.is_none() {
        vendor.expiry_announced_at = None;
    } else if vendor.counter.card_expiry_months.is_some() {
        // While the card was off, members could see no expiry.
        vendor.expiry_announced_at.get_or_insert(ctx.now);
    }
    passes::restyle_if_changed(ctx, &mut tx, &vendor).await?;
    commit_with(tx, &mut vendor).await?;
    view(ctx, &vendor)
}

#[derive(Deserialize, ToSchema)]
pub struct BusinessEdit {
    pub revision: Revision,
    pub business: BusinessDetails,
}

pub async fn edit_business(ctx: &Ctx, scope: &AdminScope, edit: BusinessEdit) -> Result<VendorSettings> {
    let (mut vendor, business) = (draft(scope, &edit.revision)?, edit.business);
    // The country decides whose phones the sign-in policy reaches.
    if business.country != vendor.country {
        scope.require_owner()?;
    }
    let tx = scope.transaction(ctx, "business.edit", json!(business));
    let BusinessDetails { legal_name, trading_name, country, time_zone, language } = business;
    (vendor.legal_name, vendor.trading_name) = (legal_name, trading_name);
    (vendor.country, vendor.time_zone, vendor.language) = (country, time_zone, language);
    vendor.validate().map_err(in_section("business"))?;
    save(ctx, tx, vendor).await
}

#[derive(Deserialize, ToSchema)]
pub struct CounterEdit {
    pub revision: Revision,
    pub counter: CounterRules,
}

/// The owner's alone, since these are limits on staff.
pub async fn edit_counter(ctx: &Ctx, scope: &OwnerScope, edit: CounterEdit) -> Result<VendorSettings> {
    let mut vendor = draft(scope, &edit.revision)?;
    let months = |rules: &CounterRules| rules.card_expiry_months.unwrap_or(u32::MAX);
    if months(&edit.counter) < months(&vendor.counter) {
        vendor.expiry_announced_at = Some(ctx.now);
    }
    vendor.counter = edit.counter;
    vendor.validate().map_err(in_section("counter"))?;
    save(ctx, scope.transaction(ctx, "counter.edit", json!(vendor.counter)), vendor).await
}

#[derive(Deserialize, ToSchema)]
pub struct DormancyEdit {
    pub revision: Revision,
    pub dormancy: DormancyPolicy,
}

pub async fn edit_dormancy(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    edit: DormancyEdit,
) -> Result<VendorSettings> {
    let mut vendor = draft(scope, &edit.revision)?;
    vendor.dormancy = edit.dormancy;
    vendor.validate().map_err(in_section("dormancy"))?;
    save(ctx, scope.transaction(ctx, "dormancy.edit", json!(vendor.dormancy)), vendor).await
}

#[derive(Deserialize, ToSchema)]
pub struct RetentionEdit {
    pub revision: Revision,
    pub retention: RetentionPolicy,
}

/// The owner's alone, since a shorter time erases members at the next run.
pub async fn edit_retention(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    edit: RetentionEdit,
) -> Result<VendorSettings> {
    let mut vendor = draft(scope, &edit.revision)?;
    vendor.retention = edit.retention;
    vendor.validate().map_err(in_section("retention"))?;
    save(ctx, scope.transaction(ctx, "retention.edit", json!(vendor.retention)), vendor).await
}

#[derive(Deserialize, ToSchema)]
pub struct SignInEdit {
    pub revision: Revision,
    pub sign_in: SignInPolicy,
    /// Without this, a budget that is sent back unchanged stays as it was, and any other is fixed at its number.
    pub follow_ceilings: Option<FollowCeilings>,
}

pub async fn edit_sign_in(ctx: &Ctx, scope: &OwnerScope, edit: SignInEdit) -> Result<VendorSettings> {
    let mut vendor = draft(scope, &edit.revision)?;
    vendor.sign_in = edit.sign_in;
    vendor.validate().map_err(in_section("sign_in"))?;
    vendor
        .sign_in
        .refuse_new_wildcards(&scope.vendor.sign_in.allowed_origins)
        .map_err(in_section("sign_in"))?;
    if vendor.sign_in.lets_in_more_than(&scope.vendor.sign_in) {
        scope.forbid_impersonation()?;
    }

    let (wanted, allowed) = (&vendor.sign_in, within_ceilings(vendor.sign_in.clone(), &vendor));
    let budgets = [
        ("sign_in.budgets.phone_messages", wanted.budgets.phone_messages, allowed.budgets.phone_messages),
        ("sign_in.budgets.emails", wanted.budgets.emails, allowed.budgets.emails),
    ];
    if let Some((field, _, most)) = budgets.into_iter().find(|(_, wanted, most)| wanted > most) {
        return Err(Error::invalid(
            field,
            format!("The platform allows this business at most {most} a day."),
        ));
    }
    if wanted.countries != allowed.countries {
        let message = "The platform does not allow this business to send to all of these countries.";
        return Err(Error::invalid("sign_in.countries", message));
    }
    vendor.sign_in.budgets = budgets_to_store(&scope.vendor, vendor.sign_in.budgets, edit.follow_ceilings);
    let mut payload = json!(within_ceilings(vendor.sign_in.clone(), &vendor));
    if let Some(fields) = payload.as_object_mut() {
        fields.insert("follow_ceilings".to_owned(), json!(FollowCeilings::from(vendor.sign_in.budgets)));
    }
    save(ctx, scope.transaction(ctx, "sign_in_policy.edit", payload), vendor).await
}

/// A caller is shown each budget within its ceiling. Storing that number would hold the budget there for good.
fn budgets_to_store(before: &Vendor, sent: Budgets, follow: Option<FollowCeilings>) -> Budgets {
    let choose = |kind, follows| match follows {
        Some(true) => FOLLOWS_CEILING,
        None if sent.of(kind) == budget_of(before, kind) => before.sign_in.budgets.of(kind),
        Some(false) | None => sent.of(kind),
    };
    Budgets {
        phone_messages: choose(BudgetKind::PhoneMessages, follow.map(|it| it.phone_messages)),
        emails: choose(BudgetKind::Emails, follow.map(|it| it.emails)),
    }
}

/// Each preset, as this vendor could save it.
pub fn presets(vendor: &Vendor) -> Vec<SignInPolicy> {
    let all = [Preset::Loyalty, Preset::Portal, Preset::ClientArea, Preset::App, Preset::KnownCustomers];
    all.into_iter().map(|preset| within_ceilings(preset.policy(), vendor)).collect()
}

pub(crate) fn within_ceilings(policy: SignInPolicy, vendor: &Vendor) -> SignInPolicy {
    let Ceilings { budgets: most, countries: ceiling } = &vendor.ceilings;
    let is_allowed = |country: &Country| ceiling.include(Some(country), &vendor.country);
    let countries = match policy.countries {
        Countries::Own if is_allowed(&vendor.country) => Countries::Own,
        Countries::Only(listed) if listed.iter().any(is_allowed) => {
            Countries::Only(listed.into_iter().filter(is_allowed).collect())
        }
        _ => ceiling.clone(),
    };
    let budgets = Budgets {
        phone_messages: policy.budgets.phone_messages.min(most.phone_messages),
        emails: policy.budgets.emails.min(most.emails),
    };
    SignInPolicy { countries, budgets, ..policy }
}
