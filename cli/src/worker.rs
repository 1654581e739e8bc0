//! The local host's worker: a task for each queue, and one that stands in for the schedule.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures::future::join_all;
use regulars_core::App;
use regulars_core::store::app::Client;
use regulars_core::store::queue::Queue;
use regulars_core::workflows::jobs;

const LOOK_EVERY: Duration = Duration::from_secs(5);
const FOR_EVER: Duration = Duration::from_hours(365 * 24);

/// Never returns. A commit in this process wakes its queue at once; other work is found within seconds.
pub async fn run(app: Arc<App>) {
    let queues = Queue::ALL.map(|queue| tokio::spawn(serve(Arc::clone(&app), queue)));
    tokio::join!(join_all(queues), look_for_work(&app));
}

async fn serve(app: Arc<App>, queue: Queue) {
    loop {
        jobs::woken(&app, queue).await;
        let served = jobs::serve(&app, queue, Vec::new(), Instant::now() + FOR_EVER).await;
        served.map(drop).unwrap_or_else(|error| error.log("a queue was not served"));
    }
}

async fn look_for_work(app: &Arc<App>) {
    loop {
        match jobs::due(&app.begin(Client::default())).await {
            Ok(due) => due.into_iter().for_each(|(queue, _)| jobs::wake(app, queue)),
            Err(error) => error.log("jobs were not looked for"),
        }
        tokio::time::sleep(LOOK_EVERY).await;
    }
}
