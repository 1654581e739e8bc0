use std::sync::Arc;
use std::time::{Duration, Instant};

use lambda_runtime::{LambdaEvent, service_fn};
use regulars_core::base::dns::Resolver;
use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::features::domains::CloudFront;
use regulars_http::lambda;
use regulars_worker::Relay;
use serde_json::Value;

/// The function's timeout is 115 seconds, just inside a job's lease, which leaves the last step 65.
const WORKING_TIME: Duration = Duration::from_secs(50);

fn main() -> lambda::Outcome {
    lambda::run(async {
        let app = lambda::with_providers(lambda::start(&[Secret::OtpPepper]).await?).await?;
        let app = lambda::with_pass_issuers(app).await?;
        let cloudfront = CloudFront::load(&Env::process(), lambda::aws().await?)?;
        let app = &Arc::new(app.with_dns(Arc::new(Resolver::default())).with_cloudfront(cloudfront));
        let relay = &Relay::load(&Env::process(), lambda::aws().await?);
        let handler = service_fn(|event: LambdaEvent<Value>| async move {
            let outcome =
                regulars_worker::handle_with(app, relay, &event.payload, Instant::now() + WORKING_TIME).await;
            outcome.inspect_err(|error| error.log("the worker stopped")).map_err(|error| error.to_string())
        });
        lambda_runtime::run(handler).await
    })
}
