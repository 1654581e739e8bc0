use regulars_core::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::serve_with_providers(
        regulars_admin::router(),
        &[Secret::Jwt, Secret::OtpPepper, Secret::PinPepper],
    )
}
