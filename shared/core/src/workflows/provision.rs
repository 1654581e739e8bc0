//! Sets up a whole vendor from a written plan.

use serde::Deserialize;

use crate::base::calendar::TimeZone;
use crate::base::ids::{BranchId, VendorId};
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::input::{Contact, Country, Email, Phone, Pin, in_range};
use crate::base::language::Language;
use crate::base::password::PasswordHash;
use crate::features::portal::{ClientPlan, PortalPlan};
use crate::model::cards::Identification;
use crate::model::member::{self, CardEditor, Member, Source};
use crate::model::owner::{Owner, OwnerClaim};
use crate::model::staff::{PinClaim, Staff, StaffRole};
use crate::model::vendor::{
    Address, Branding, Ceilings, CounterRules, Program, ProgramTerms, SignInPolicy, Slug, Vendor,
    VendorClaim, VendorStatus,
};
use crate::store::db::{Item, Transaction};
use crate::{Ctx, Error, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VendorPlan {
    pub slug: Slug,
    pub legal_name: String,
    pub trading_name: String,
    pub country: Country,
    pub time_zone: TimeZone,
    #[serde(default)]
    pub language: Language,
    #[serde(default)]
    pub status: VendorStatus,
    #[serde(default)]
    pub branding: Branding,
    pub program: Option<ProgramTerms>,
    #[serde(default)]
    pub counter: CounterRules,
    /// A `preset`, and any values that differ from it.
    #[serde(default, deserialize_with = "SignInPolicy::from_preset_and_changes")]
    pub sign_in: SignInPolicy,
    #[serde(default)]
    pub ceilings: Ceilings,
    /// Taken on the operator's word, without proof.
    pub domain: Option<String>,
    #[serde(default)]
    pub portal: PortalPlan,
    pub branch: String,
    pub owner: Option<OwnerPlan>,
    #[serde(default)]
    pub staff: Vec<StaffPlan>,
    #[serde(default)]
    pub members: Vec<MemberPlan>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StaffPlan {
    pub name: String,
    pub role: StaffRole,
    pub pin: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MemberPlan {
    pub name: Option<String>,
    pub phone: Option<String>,
    pub email: Option<String>,
    #[serde(default)]
    pub stamps: u32,
    #[serde(default)]
    pub portal: ClientPlan,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OwnerPlan {
    pub email: String,
    pub name: Option<String>,
    /// Without one, the owner signs in by an emailed code.
    #[serde(skip)]
    pub password: Option<PasswordHash>,
}

impl VendorPlan {
    /// The vendor that the plan describes, under a new id.
    fn vendor(&self, ctx: &Ctx) -> Result<Vendor> {
        let mut vendor = Vendor {
            legal_name: self.legal_name.clone(),
            status: self.status,
            branding: self.branding.clone(),
            program: self.program.as_ref().map(|terms| Program::new(1, terms)).transpose()?,
            counter: self.counter.clone(),
            sign_in: self.sign_in.clone(),
            ceilings: self.ceilings.clone(),
            domain: self.domain.as_deref().map(str::to_ascii_lowercase),
            portal: self.portal.parts.clone(),
            ..Vendor::new(
                self.slug.clone(),
                &self.trading_name,
                self.country.clone(),
                self.time_zone.clone(),
                self.language,
                ctx.now,
            )
        };
        vendor.validate()?;
        Ok(vendor)
    }
}

/// One transaction, so a plan holds about fifteen people at most. A slug in use is [`Error::Conflict`].
/// It takes no scope: only an operator's command reaches it.
pub async fn provision(ctx: &Ctx, plan: &VendorPlan) -> Result<Vendor> {
    let vendor = plan.vendor(ctx)?;
    // A seed file is read at every start, and may hold a wildcard from when those were accepted.
    if let Err(refusal) = vendor.sign_in.refuse_new_wildcards(&[])
        && ctx.db().get(&Address::Slug(vendor.slug.clone()).key()).await?.is_none()
    {
        return Err(refusal);
    }
    let mut tx = ctx.db().transaction();
    establish(ctx, &mut tx, &vendor, plan)?;
    if tx.room() == 0 {
        return Err(Error::invalid(
            "members",
            "This is too much for one plan. List fewer people, and import the rest.",
        ));
    }
    match tx.commit().await {
        Err(Error::Stale(VendorClaim::KIND)) => Err(Error::conflict("slug", "This slug or domain is taken.")),
        Err(Error::Stale(OwnerClaim::KIND)) => {
            Err(Error::invalid("owner", "This address already holds a vendor."))
        }
        outcome => outcome.map(|_| vendor),
    }
}

/// Adds to `tx` the vendor and all that the plan gives it.
fn establish(ctx: &Ctx, tx: &mut Transaction, vendor: &Vendor, plan: &VendorPlan) -> Result<()> {
    let (id, branch_id) = (vendor.vendor_id, vendor.create(tx, &plan.branch)?);
    plan.portal.establish(tx, id)?;
    add_staff(ctx, tx, id, branch_id, &plan.staff)?;
    for member in &plan.members {
        add_member(ctx, tx, vendor, member)?;
    }
    if let Some(plan) = &plan.owner {
        let name = text::optional_line("name", plan.name.as_deref(), LONGEST_NAME)?;
        let owner = Owner::new(id, Email::parse(&plan.email)?, name, ctx.now);
        // Taken on the operator's word.
        Owner { password: plan.password.clone(), email_verified_at: Some(ctx.now), ..owner }.create(tx);
    }
    Ok(())
}

fn add_staff(
    ctx: &Ctx,
    tx: &mut Transaction,
    vendor: VendorId,
    branch: BranchId,
    plans: &[StaffPlan],
) -> Result<()> {
    let mut pins = Vec::new();
    for plan in plans {
        let staff = Staff::new(ctx, vendor, branch, &plan.name, plan.role, &Pin::parse(&plan.pin)?)?;
        if pins.contains(&staff.pin_digest) {
            return Err(Error::invalid("pin", "Two staff have the same PIN."));
        }
        tx.create(&Staff::key(vendor, staff.staff_id), &staff);
        tx.create(&PinClaim::key(vendor, &staff.pin_digest), &PinClaim { staff_id: staff.staff_id });
        pins.push(staff.pin_digest);
    }
    Ok(())
}

fn add_member(ctx: &Ctx, tx: &mut Transaction, vendor: &Vendor, plan: &MemberPlan) -> Result<()> {
    let mut member = Member::new(vendor.vendor_id, ctx.now);
    member.name = text::optional_line("name", plan.name.as_deref(), LONGEST_NAME)?;
    let phone =
        plan.phone.as_deref().map(|phone| Phone::parse(phone, Some(&vendor.country)).map(Contact::Phone));
    let email = plan.email.as_deref().map(|email| Email::parse(email).map(Contact::Email));
    for contact in phone.into_iter().chain(email) {
        member.set_contact(&contact?, Source::Import, None);
    }
    if in_range("stamps", plan.stamps, 0..=vendor.program.as_ref().map_or(0, |it| it.stamps_required))? > 0 {
        CardEditor::open(&mut member, vendor, Identification::Import, ctx.now)
            .add_opening_balance(plan.stamps, &[])?;
    }
    member::save(tx, vendor, &mut member, ctx.now)?;
    plan.portal.establish(tx, vendor, &member)
}
