use std::sync::Arc;

use regulars_core::dns::Resolver;
use regulars_core::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::run(lambda::answer(regulars_admin::router(), async {
        let app = lambda::start_with_providers(&[Secret::Jwt, Secret::OtpPepper, Secret::PinPepper]).await?;
        Ok(app.with_dns(Arc::new(Resolver::default())))
    }))
}
