//! Bringing one pass up to date, and telling its wallet if that changed it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::face::Face;
use super::{apple, google};
use crate::base::ids::PassId;
use crate::model::pass::{Pass, PassKind};
use crate::store::db::{Stored, Transaction, commit_with, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result, Timestamp};

/// A job that has not begun by then may have been lost, as in a restore.
const LONGEST_WAIT: Duration = Duration::from_mins(15);
pub(super) const NO_SUCH_PASS: Error = Error::NotFound("pass");

#[derive(Serialize, Deserialize)]
pub(crate) struct RefreshPass {
    pass_id: PassId,
}

impl RefreshPass {
    pub(super) fn enqueue(tx: &mut Transaction, pass: &Pass, due_at: Timestamp) {
        jobs::enqueue(tx, pass.vendor_id, Self { pass_id: pass.pass_id }, due_at);
    }
}

#[async_trait]
impl Task for RefreshPass {
    const KIND: &'static str = "refresh_pass";
    const QUEUE: Queue = Queue::Outbound;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        match refresh(ctx, self.pass_id).await {
            Ok(_) | Err(Error::NotFound("pass")) => Ok(Progress::Done),
            Err(error) => Err(error),
        }
    }
}

/// Adds no job while one waits. That one clears its mark before it reads the card, so it misses nothing.
pub(crate) async fn refresh_soon(ctx: &Ctx, id: PassId) -> Result<()> {
    retrying(|| async {
        let pass = ctx.db().get(&Pass::key(id)).await?;
        let Some(mut pass) = pass.filter(|it| it.queued_at.is_none_or(|at| at + LONGEST_WAIT <= ctx.now))
        else {
            return Ok(());
        };
        pass.queued_at = Some(ctx.now);
        let mut tx = ctx.db().transaction();
        RefreshPass::enqueue(&mut tx, &pass, ctx.now);
        commit_with(tx, &mut pass).await
    })
    .await
}

pub(super) async fn refresh(ctx: &Ctx, id: PassId) -> Result<Stored<Pass>> {
    // Two refreshes may reach Google in the wrong order. The one that then finds the pass changed sends it again.
    let has_sent = AtomicBool::new(false);
    retrying(|| async {
        let mut pass = ctx.db().get(&Pass::key(id)).await?.ok_or(NO_SUCH_PASS)?;
        if pass.queued_at.take().is_some() {
            commit_with(ctx.db().transaction(), &mut pass).await?;
        }
        let face = settle(ctx, &mut pass).await?;
        let is_told = pass.told == Some(pass.version) && !has_sent.load(Ordering::Relaxed);
        if is_told || !PassKind::available(&ctx.app.settings).contains(&pass.wallet) {
            return Ok(pass);
        }
        let mut tx = ctx.db().transaction();
        match pass.wallet {
            PassKind::Apple => apple::tell_devices(ctx, &mut tx, &mut pass).await?,
            PassKind::Google => {
                has_sent.store(true, Ordering::Relaxed);
                google::send(ctx, &pass, &face).await?;
            }
        }
        pass.told = Some(pass.version);
        commit_with(tx, &mut pass).await.map(|()| pass)
    })
    .await
}

/// What the pass shows now. A change is stored as a new version, and the next one that is foreseen gets a job.
pub(super) async fn settle(ctx: &Ctx, pass: &mut Stored<Pass>) -> Result<Face> {
    let (face, mut tx) = (Face::of(ctx, pass).await?, ctx.db().transaction());
    let waiting = pass.wakes_at.filter(|at| *at > ctx.now);
    let sooner = face.changes_at.filter(|at| waiting.is_none_or(|waiting| *at < waiting));
    if let Some(at) = sooner {
        pass.wakes_at = Some(at);
        RefreshPass::enqueue(&mut tx, pass, at);
    }
    if pass.show(face.version(), ctx.now) || sooner.is_some() {
        commit_with(tx, pass).await?;
    }
    Ok(face)
}
