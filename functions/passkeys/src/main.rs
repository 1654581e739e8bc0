use regulars_core::App;
use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::features::owners::outside::OutsideProviders;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    let equip = async |app: App| {
        Ok(app.with_outside_providers(OutsideProviders::load(&Env::process(), lambda::aws().await?).await?))
    };
    lambda::run(lambda::answer(regulars_passkeys::router(), &[Secret::Jwt, Secret::OtpPepper], equip))
}
