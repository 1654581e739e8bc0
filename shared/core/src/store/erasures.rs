//! Tells the process that holds a database file when personal data has been deleted from it.

use tokio::sync::watch;

use crate::{App, Ctx};

#[derive(Default)]
struct Erasures(watch::Sender<()>);

/// May come just before the commit that deletes.
pub(crate) fn note(ctx: &Ctx) {
    ctx.app.part::<Erasures>().0.send_replace(());
}

/// Changes at each erasure that this process works on.
pub fn watch(app: &App) -> watch::Receiver<()> {
    app.part::<Erasures>().0.subscribe()
}
