use regulars_core::base::secrets::Secret;
use regulars_core::base::settings::Env;
use regulars_core::messaging::callbacks::CallbackKeys;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::run(lambda::answer(regulars_integrations::router(), &[Secret::OtpPepper], async |app| {
        let keys = CallbackKeys::load(&Env::process(), lambda::aws().await?).await?;
        lambda::with_providers(app.with_callback_keys(keys)).await
    }))
}
