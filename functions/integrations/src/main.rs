use regulars_core::delivery::CallbackKeys;
use regulars_core::settings::Env;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::run(async {
        let (app, aws) = lambda::start(&[]).await?;
        let keys = CallbackKeys::load(&Env::process(), &aws).await?;
        lambda::answer(regulars_integrations::router(), app.with_callback_keys(keys)).await
    })
}
