use regulars_core::base::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    lambda::serve(regulars_openid::router(), &[Secret::Jwt, Secret::PinPepper])
}
