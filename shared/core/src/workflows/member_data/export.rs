//! Everything that a vendor holds about a member, for that member.

use serde::Serialize;
use utoipa::ToSchema;

use crate::access::scope::MemberScope;
use crate::base::cards::{CardSummary, RewardView};
use crate::base::ids::CardId;
use crate::features::card_view::HistoryEntry;
use crate::features::openid::ExportedGrant;
use crate::features::passkeys::PasskeyView;
use crate::features::portal::PortalExport;
use crate::features::profile::MemberView;
use crate::features::sessions::SessionView;
use crate::model::cards::LedgerEntry;
use crate::model::member::{ConsentRecord, ContactRecord, Source};
use crate::model::pass::HeldPass;
use crate::store::db::Cursor;
use crate::store::paging::SideBySide;
use crate::{Ctx, Result, Timestamp};

#[derive(Serialize, ToSchema)]
pub struct AccountExport {
    pub business: String,
    pub exported_at: Timestamp,
    pub member: MemberView,
    pub contacts: Vec<ExportedContact>,
    /// Answers about marketing that have ended. Those that stand are in `member`.
    pub past_consents: Vec<ConsentRecord>,
    #[schema(required)]
    pub card: Option<CardSummary>,
    pub rewards: Vec<RewardView>,
    /// How many printed cards work for this member.
    pub printed_cards: usize,
    /// Those in Apple Wallet and Google Wallet that work.
    pub passes: Vec<HeldPass>,
    pub sessions: Vec<SessionView>,
    pub passkeys: Vec<PasskeyView>,
    pub portal: PortalExport,
    pub app_sign_ins: Vec<ExportedGrant>,
    /// Newest first.
    pub history: Vec<ExportedEntry>,
    /// Set when the history, past consents, appointments, points or documents go on in another part.
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

#[derive(Serialize, ToSchema)]
pub struct ExportedContact {
    pub address: String,
    pub source: Source,
    pub verified_at: Option<Timestamp>,
    /// Set while the address is on the vendor's suppression list for a bounce.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bounced_at: Option<Timestamp>,
    /// The same for a report of spam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub complained_at: Option<Timestamp>,
}

impl ExportedContact {
    pub(crate) fn new<T>(address: &str, record: &ContactRecord<T>) -> Self {
        Self {
            address: address.to_owned(),
            source: record.source,
            verified_at: record.verified_at,
            bounced_at: None,
            complained_at: None,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub struct ExportedEntry {
    #[serde(flatten)]
    pub entry: HistoryEntry,
    pub card_id: CardId,
    /// Always `null`. Why an admin undid something is the vendor's own note.
    pub reason: Option<String>,
}

impl From<&LedgerEntry> for ExportedEntry {
    fn from(entry: &LedgerEntry) -> Self {
        Self { entry: entry.into(), card_id: entry.card_id, reason: None }
    }
}

pub async fn export(ctx: &Ctx, scope: &MemberScope, cursor: Option<&Cursor>) -> Result<AccountExport> {
    let mut export = AccountExport {
        business: scope.vendor.trading_name.clone(),
        exported_at: ctx.now,
        member: (&*scope.member).into(),
        contacts: Vec::new(),
        past_consents: Vec::new(),
        card: None,
        rewards: Vec::new(),
        printed_cards: 0,
        passes: Vec::new(),
        sessions: Vec::new(),
        passkeys: Vec::new(),
        portal: PortalExport::default(),
        app_sign_ins: Vec::new(),
        history: Vec::new(),
        next_cursor: None,
    };
    let mut lists = SideBySide::at(cursor)?;
    for data in super::ALL {
        data.export(ctx, scope, &mut lists, &mut export).await?;
    }
    Ok(AccountExport { next_cursor: lists.next_cursor()?, ..export })
}
