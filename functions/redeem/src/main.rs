use regulars_core::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::serve(regulars_redeem::router(), &[Secret::Jwt, Secret::TokenSigning])
}
