use std::sync::Arc;
use std::time::Instant;

use lambda_runtime::{LambdaEvent, service_fn};
use regulars_core::base::secrets::Secret;
use regulars_core::workflows::retention::WORKING_TIME;
use regulars_http::lambda;
use serde_json::Value;

fn main() -> lambda::Outcome {
    lambda::run(async {
        let app = &Arc::new(lambda::start(&[Secret::OtpPepper]).await?);
        let handler = service_fn(|_: LambdaEvent<Value>| async move {
            let outcome = Box::pin(regulars_retention::run(app, Instant::now() + WORKING_TIME)).await;
            outcome.inspect_err(|error| error.log("retention stopped")).map_err(|error| error.to_string())
        });
        lambda_runtime::run(handler).await
    })
}
