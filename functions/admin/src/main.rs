use std::sync::Arc;

use regulars_core::base::dns::Resolver;
use regulars_core::base::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    let secrets = [Secret::Jwt, Secret::OtpPepper, Secret::PinPepper];
    let equip = async |app| Ok(lambda::with_providers(app).await?.with_dns(Arc::new(Resolver::default())));
    lambda::run(lambda::answer(regulars_admin::router(), &secrets, equip))
}
