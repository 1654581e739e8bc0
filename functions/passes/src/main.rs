use regulars_core::base::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::run(lambda::answer(regulars_passes::router(), &[Secret::Jwt], lambda::with_pass_issuers))
}
