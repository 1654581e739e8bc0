//! Every kind of job, and the code that does it.

use serde::{Deserialize, Serialize};

use crate::base::channel::Channel;
use crate::base::ids::{ChallengeId, ImportId, MemberId, MessageId, VendorId};
use crate::consumers::tallies::{self, Change};
use crate::consumers::webhooks::deliveries::Dispatch;
use crate::features::portal::documents::Invitation;
use crate::features::{owners, signin};
use crate::messaging::notice;
use crate::store::db::Addition;
use crate::workflows::delete_vendor::{self, Purge};
use crate::workflows::erase;
use crate::workflows::import::{self, Step};
use crate::workflows::merge::FinishMerge;
use crate::workflows::retention::{self, Deletion};
use crate::{Ctx, Result};

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Task {
    Tally { vendor_id: VendorId, change: Change },
    PurgeVendor(Purge),
    ReportDisposableSignUp { vendor_id: VendorId },
    SendCodeIfOwner { challenge_id: ChallengeId },
    SendCodeIfMember { vendor_id: VendorId, challenge_id: ChallengeId, channel: Channel },
    SendNotice { vendor_id: VendorId, member_id: MemberId, message_id: MessageId },
    SendInvitation(Invitation),
    SendWebhook(Dispatch),
    SweepErasedMember { vendor_id: VendorId, member_id: MemberId },
    DeleteErasedMember(Deletion),
    FinishRetention,
    HandOver(FinishMerge),
    RunImport(Step),
    DiscardImport { vendor_id: VendorId, import_id: ImportId },
}

/// A step takes seconds. Longer work returns the rest of itself, so that it resumes after a time-out.
pub(crate) enum Progress {
    Done,
    /// These are made in the transaction that deletes the job, and so exactly once.
    DoneByAdding(Vec<Addition>),
    Continue(Task),
}

impl Task {
    pub(crate) fn change(&self) -> Option<&Change> {
        if let Self::Tally { change, .. } = self { Some(change) } else { None }
    }

    pub(crate) async fn run(&self, ctx: &Ctx) -> Result<Progress> {
        let done = |()| Progress::Done;
        let until_finished =
            |finished| if finished { Progress::Done } else { Progress::Continue(self.clone()) };
        match *self {
            Self::Tally { vendor_id, ref change } => {
                tallies::additions(ctx, vendor_id, &[change]).await.map(Progress::DoneByAdding)
            }
            Self::PurgeVendor(ref purge) => delete_vendor::purge(ctx, purge).await,
            Self::ReportDisposableSignUp { vendor_id } => {
                owners::report_disposable_sign_up(ctx, vendor_id).await.map(done)
            }
            Self::SendCodeIfOwner { challenge_id } => {
                owners::send_if_owner(ctx, challenge_id).await.map(done)
            }
            Self::SendCodeIfMember { vendor_id, challenge_id, channel } => {
                signin::send_if_member(ctx, vendor_id, challenge_id, channel).await.map(done)
            }
            Self::SendNotice { vendor_id, member_id, message_id } => {
                notice::send_notice(ctx, vendor_id, member_id, message_id).await.map(done)
            }
            Self::SendInvitation(ref invitation) => invitation.deliver(ctx).await.map(done),
            Self::SendWebhook(dispatch) => dispatch.run(ctx).await.map(done),
            Self::DeleteErasedMember(ref deletion) => deletion.step(ctx).await,
            Self::FinishRetention => retention::carry_on(ctx).await,
            Self::SweepErasedMember { vendor_id, member_id } => {
                erase::sweep(ctx, vendor_id, member_id).await.map(until_finished)
            }
            Self::HandOver(ref rest) => Box::pin(rest.step(ctx)).await.map(until_finished),
            Self::RunImport(ref step) => Box::pin(step.take(ctx)).await.map(until_finished),
            Self::DiscardImport { vendor_id, import_id } => {
                import::clear_away(ctx, vendor_id, import_id).await.map(until_finished)
            }
        }
    }
}
