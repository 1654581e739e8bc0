use regulars_core::base::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::serve_with_providers(regulars_account::router(), &[Secret::Jwt, Secret::OtpPepper])
}
