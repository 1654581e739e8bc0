use regulars_core::delivery::CallbackKeys;
use regulars_core::settings::Env;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::run(lambda::answer(regulars_integrations::router(), &[], async |app| {
        let keys = CallbackKeys::load(&Env::process(), lambda::aws().await?).await?;
        Ok(app.with_callback_keys(keys))
    }))
}
