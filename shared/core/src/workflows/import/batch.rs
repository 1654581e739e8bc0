//! Matching a batch of rows against the vendor's members, and writing it. No message or webhook follows.

use std::collections::{HashMap, HashSet};

use futures::future::try_join_all;
use serde_json::json;

use super::plan::Plan;
use super::record::{NO_CONTACT, Record};
use super::{Layout, Row, RowReport, RowStatus};
use crate::base::ids::{self, ImportId, MemberId};
use crate::features::portal::details::{ClientFile, ExternalClaim};
use crate::features::portal::points::PointsEntry;
use crate::model::audit::Actor;
use crate::model::member::{ContactClaim, Folder, Member, RowMark};
use crate::model::vendor::Vendor;
use crate::store::db::{Found, Item, Stored, retrying};
use crate::{Ctx, Error, Result};

const OWN_EXPORT: &str = "It differs from the member, but a row of your own export changes nothing. To fill in blanks, leave out member_id.";
const SET_UP_A_CARD: &str = "Set up the card first, or leave out the stamps and rewards.";

/// One run through one list.
pub struct Importer<'a> {
    pub(super) vendor: &'a Vendor,
    pub(super) layout: &'a Layout,
    pub(super) import_id: ImportId,
}

/// Whom a row's identities name among the stored members.
#[derive(Default)]
struct Claimants {
    contacts: Vec<MemberId>,
    external_id: Option<MemberId>,
}

/// The members that a batch names. Each is taken by the first row that matches it.
struct Known {
    members: HashMap<MemberId, (Stored<Member>, Option<Stored<ClientFile>>)>,
    latest_points: HashMap<MemberId, PointsEntry>,
    taken_by: HashMap<MemberId, u32>,
}

fn refuse<T>(reason: impl std::fmt::Display) -> Result<T> {
    Err(Error::conflict("row", reason))
}

impl<'a> Importer<'a> {
    /// It takes no scope: only an operator's command reaches it.
    pub fn for_operator(vendor: &'a Vendor, layout: &'a Layout) -> Self {
        Self { vendor, layout, import_id: ImportId::random() }
    }

    /// The operator's entry in the audit log, before the first batch is applied.
    pub async fn audit(&self, ctx: &Ctx, rows: usize) -> Result<()> {
        let facts = json!({"import_id": self.import_id, "rows": rows});
        Actor::SYSTEM
            .transaction(ctx, Some(self.vendor.vendor_id), "import.start", facts)
            .commit()
            .await
            .map(drop)
    }

    /// One report for each row. It writes nothing.
    pub async fn preview(&self, ctx: &Ctx, rows: &[Row]) -> Result<Vec<RowReport>> {
        retrying(|| self.plan(ctx, rows)).await.map(|(reports, _)| reports)
    }

    /// One transaction after another, each as full as it can be. That keeps the vendor's list of members, which is
    /// one partition of an index, below the rate at which its sign-ups would be throttled.
    pub async fn apply(&self, ctx: &Ctx, rows: &[Row]) -> Result<Vec<RowReport>> {
        self.layout.require_answers()?;
        retrying(|| async {
            let (reports, plans) = self.plan(ctx, rows).await?;
            let mut plans = plans.into_iter().peekable();
            while plans.peek().is_some() {
                let mut tx = ctx.db().transaction();
                while let Some(plan) = plans.next_if(|plan| plan.most_writes() < tx.room()) {
                    plan.write(&mut tx, self.vendor, ctx.now)?;
                }

                tx.commit().await?;
            }
            Ok(reports)
        })
        .await
    }

    async fn plan(&self, ctx: &Ctx, rows: &[Row]) -> Result<(Vec<RowReport>, Vec<Plan>)> {
        let mut records: Vec<_> =
            rows.iter().map(|row| Record::read(row, self.layout, self.vendor, ctx.now)).collect();
        let claimants = self.claimants(ctx, &records).await?;
        let rows = records.iter_mut().zip(&claimants);
        let new = rows.filter(|(row, named)| row.refusal.is_none() && named.contacts.is_empty());
        let new = new.map(|(record, _)| record).collect();
        super::former_members::refuse(ctx, self.vendor.vendor_id, new).await?;
        let mut known = self.known(ctx, &records, &claimants).await?;
        let (mut reports, mut plans) = (Vec::new(), Vec::new());
        for (mut record, claimants) in records.into_iter().zip(claimants) {
            let mut status = RowStatus::Refused;
            if record.refusal.is_none() {
                match self.plan_row(ctx, &mut record, &claimants, &mut known) {
                    Ok(plan) => {
                        // A batch that is repeated finds the members that it made the first time.
                        let is_new = plan.member.imported.created_by == Some(self.mark(&record));
                        status = if is_new { RowStatus::Create } else { RowStatus::Match };
                        plans.extend(Some(plan).filter(Plan::changes_anything));
                    }
                    Err(Error::Conflict { field: Some("stamps"), message })
                        if self.vendor.program.is_none() =>
                    {
                        record.refusal = Some(format!("{message} {SET_UP_A_CARD}"))
                    }
                    Err(Error::Conflict { message, .. }) => record.refusal = Some(message),
                    Err(other) => return Err(other),
                }
            }
            reports.push(RowReport::new(record, status));
        }
        Ok((reports, plans))
    }

    fn mark(&self, record: &Record) -> RowMark {
        RowMark(ids::derived(&[self.import_id.0.as_bytes(), &record.row.to_be_bytes()]).as_u64_pair().0)
    }

    fn plan_row(
        &self,
        ctx: &Ctx,
        record: &mut Record,
        claimants: &Claimants,
        known: &mut Known,
    ) -> Result<Plan> {
        // This vendor's own export. Its balances are here already.
        if let Some((member, _)) = record.member_id.and_then(|id| known.members.get(&id)) {
            return match member.erased_at {
                None => {
                    let points = known.latest_points.get(&member.member_id).map_or(0, |it| it.balance);
                    if record.differs_from(member, points) {
                        record.notes.push(OWN_EXPORT.to_owned());
                    }
                    Ok(Plan::for_stored(member.clone(), None))
                }
                Some(_) => refuse("This member has been erased or merged since the file was exported."),
            };
        }
        let mark = self.mark(record);
        let mut plan = match claimants.contacts.as_slice() {
            [one, other] if one != other => {
                return refuse(
                    "Its phone number and its email address belong to two different members. Merge them first.",
                );
            }
            [id, ..] => known.take(*id, record)?,
            [] if record.contacts().next().is_none() => return refuse(NO_CONTACT),
            [] if claimants.external_id.is_some() => {
                return refuse(
                    "Its external id belongs to a member with another phone number and email address.",
                );
            }
            [] => Plan::for_new(record, self.vendor, mark, ctx.now),
        };
        plan.add_profile(record, ctx.now);
        plan.add_external_id(record, claimants.external_id.is_some());
        plan.add_stamps(record, self.vendor, mark, ctx.now)?;
        if plan.member.revision().is_none() {
            plan.member.apply_due(self.vendor, ctx.now)?;
        }
        plan.add_points(record, self.vendor, known.latest_points.get(&plan.member.member_id), mark, ctx.now)?;
        Ok(plan)
    }

    /// Duplicates have been refused, so no claim is asked for twice.
    async fn claimants(&self, ctx: &Ctx, records: &[Record]) -> Result<Vec<Claimants>> {
        let vendor = self.vendor.vendor_id;
        let claims_of = |record: &Record| {
            let contacts = record.contacts().map(|contact| ContactClaim::key(vendor, &contact));
            let external = record.external_id.as_deref().map(|id| ExternalClaim::key(vendor, id));
            if record.refusal.is_none() { (contacts.collect(), external) } else { (Vec::new(), None) }
        };
        let claims: Vec<_> = records.iter().map(claims_of).collect();
        let keys = claims.iter().flat_map(|(contacts, external)| {
            contacts.iter().map(|key| key.raw()).chain(external.as_ref().map(|key| key.raw()))
        });
        let keys = keys.collect();
        let mut found: Found = ctx.db().read(keys).await?;
        let mut all = Vec::new();
        for (contacts, external) in claims {
            let mut claimants = Claimants::default();
            for key in contacts {
                claimants.contacts.extend(found.take(&key)?.map(|claim| claim.member_id));
            }
            if let Some(key) = external {
                claimants.external_id = found.take(&key)?.map(|claim| claim.member_id);
            }
            all.push(claimants);
        }
        Ok(all)
    }

    async fn known(&self, ctx: &Ctx, records: &[Record], claimants: &[Claimants]) -> Result<Known> {
        let folder = |member_id| Folder { vendor_id: self.vendor.vendor_id, member_id };
        let named = claimants.iter().flat_map(|it| it.contacts.first().copied());
        let ids: HashSet<_> = named.chain(records.iter().filter_map(|record| record.member_id)).collect();
        let (member_keys, file_keys): (Vec<_>, Vec<_>) = ids
            .into_iter()
            .map(|id| (Member::key(self.vendor.vendor_id, id), ClientFile::key(folder(id))))
            .unzip();
        let (members, files) =
            futures::try_join!(ctx.db().get_each(&member_keys), ctx.db().get_each(&file_keys))?;
        let members = members
            .into_iter()
            .zip(files)
            .filter_map(|(member, file)| member.map(|it| (it.member_id, (it, file))));
        let members = members.collect();

        let with_points = records.iter().zip(claimants).filter(|(record, _)| record.points > 0);
        let ids: Vec<_> =
            with_points.filter_map(|(_, claimants)| claimants.contacts.first().copied()).collect();
        let latest =
            try_join_all(ids.iter().map(|id| PointsEntry::latest(ctx, folder(*id))).collect::<Vec<_>>())
                .await?;
        let latest_points =
            ids.into_iter().zip(latest).filter_map(|(id, entry)| Some((id, entry?))).collect();
        Ok(Known { members, latest_points, taken_by: HashMap::new() })
    }
}

impl Known {
    fn take(&mut self, id: MemberId, record: &Record) -> Result<Plan> {
        if let Some(first) = self.taken_by.get(&id) {
            return refuse(format!("A duplicate of row {first}: it is the same member."));
        }
        self.taken_by.insert(id, record.row);
        // The address may have moved between the two reads.
        let holds_it = |member: &Member| member.contacts().any(|held| record.contacts().any(|it| it == held));
        let known = self.members.remove(&id).filter(|(member, _)| holds_it(member));
        known.map(|(member, file)| Plan::for_stored(member, file)).ok_or(Error::Stale(ContactClaim::KIND))
    }
}
