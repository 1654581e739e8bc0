use regulars_core::base::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::serve(
        regulars_staff::router(),
        &[Secret::Jwt, Secret::OtpPepper, Secret::PinPepper, Secret::TokenSigning],
    )
}
