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
use crate::model::member::{CardEditor, ContactClaim, Member, Source};
use crate::model::owner::{Owner, OwnerClaim};
use crate::model::staff::{PinClaim, Staff, StaffRole};
use crate::model::vendor::{
    Address, BillingStatus, Branch, Branding, Ceilings, CounterRules, Program, ProgramTerms, RetentionPolicy,
    SignInPolicy, Slug, Vendor, VendorClaim, VendorStatus,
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
    /// A trial with one branch, and no program or people.
    pub(crate) fn bare(
        slug: Slug,
        name: &str,
        country: Country,
        time_zone: TimeZone,
        language: Language,
    ) -> Self {
        Self {
            slug,
            legal_name: name.to_owned(),
            trading_name: name.to_owned(),
            country,
            time_zone,
            language,
            status: VendorStatus::Trial,
            branding: Branding::default(),
            program: None,
            counter: CounterRules::default(),
            sign_in: SignInPolicy::default(),
            ceilings: Ceilings::default(),
            domain: None,
            portal: PortalPlan::default(),
            branch: name.to_owned(),
            owner: None,
            staff: Vec::new(),
            members: Vec::new(),
        }
    }

    /// The vendor that the plan describes, under a new id.
    pub(crate) fn vendor(&self, ctx: &Ctx) -> Result<Vendor> {
        let mut vendor = Vendor {
            vendor_id: VendorId::random(),
            slug: self.slug.clone(),
            legal_name: self.legal_name.clone(),
            trading_name: self.trading_name.clone(),
            country: self.country.clone(),
            time_zone: self.time_zone.clone(),
            language: self.language,
            status: self.status,
            suspension: None,
            disposable_email: false,
            billing_plan: "free".to_owned(),
            billing_status: BillingStatus::default(),
            branding: self.branding.clone(),
            program: self.program.as_ref().map(|terms| Program::new(1, terms)).transpose()?,
            counter: self.counter.clone(),
            expiry_announced_at: None,
            sign_in: self.sign_in.clone(),
            ceilings: self.ceilings.clone(),
            retention: RetentionPolicy::default(),
            domain: self.domain.as_deref().map(str::to_ascii_lowercase),
            sender: None,
            portal: self.portal.parts.clone(),
            subscriptions: Vec::new(),
            created_at: ctx.now,
        };
        vendor.validate()?;
        Ok(vendor)
    }
}

/// One transaction, so a plan holds about fifteen people at most. A slug in use is [`Error::Conflict`].
/// It takes no scope: only an operator's command reaches it.
pub async fn provision(ctx: &Ctx, plan: &VendorPlan) -> Result<Vendor> {
    let vendor = plan.vendor(ctx)?;
    let mut tx = ctx.db().transaction();
    establish(ctx, &mut tx, &vendor, plan)?;
    match tx.commit().await {
        Err(Error::Stale(VendorClaim::KIND)) => Err(Error::conflict("slug", "This slug or domain is taken.")),
        Err(Error::Stale(OwnerClaim::KIND)) => {
            Err(Error::invalid("owner", "This address already holds a vendor."))
        }
        outcome => outcome.map(|_| vendor),
    }
}

/// Adds to `tx` the vendor and all that the plan gives it.
pub(crate) fn establish(ctx: &Ctx, tx: &mut Transaction, vendor: &Vendor, plan: &VendorPlan) -> Result<()> {
    let id = vendor.vendor_id;
    let branch = Branch {
        branch_id: BranchId::random(),
        name: text::line("branch", &plan.branch, LONGEST_NAME)?,
        active: true,
        created_at: ctx.now,
    };

    tx.create(&Vendor::key(id), vendor);
    for address in
        vendor.domain.clone().map(Address::Domain).into_iter().chain([Address::Slug(plan.slug.clone())])
    {
        tx.create(&address.key(), &VendorClaim { vendor_id: id });
    }
    tx.create(&Branch::key(id, branch.branch_id), &branch);
    if let Some(program) = &vendor.program {
        tx.create(&Program::key(id, program.version), program);
    }
    plan.portal.establish(tx, id)?;
    add_staff(ctx, tx, id, branch.branch_id, &plan.staff)?;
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
        let contact = contact?;
        member.set_contact(&contact, Source::Import, None);
        tx.create(
            &ContactClaim::key(vendor.vendor_id, &contact),
            &ContactClaim { member_id: member.member_id },
        );
    }
    if in_range("stamps", plan.stamps, 0..=vendor.program.as_ref().map_or(0, |it| it.stamps_required))? > 0 {
        CardEditor::open(&mut member, vendor, Identification::Import, ctx.now)
            .add_opening_balance(plan.stamps, &[])?;
    }
    member.apply_due(vendor, ctx.now)?;
    tx.save(&member);
    plan.portal.establish(tx, vendor, &member)
}
