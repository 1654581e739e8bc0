use regulars_core::base::input::Phone;
use regulars_core::base::secrets::Secret;
use regulars_http::lambda;

fn main() -> lambda::Outcome {
    Phone::prepare();
    lambda::serve_with_providers(regulars_request_otp::router(), &[Secret::OtpPepper])
}
