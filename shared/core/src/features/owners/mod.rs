//! Owners signing up and signing in, by email.

mod alert;
mod challenge;
mod signin;
mod signup;

pub(crate) use alert::ReportDisposableSignUp;
pub(crate) use challenge::SendCodeIfOwner;
pub use signin::{
    CodeAsk, OwnerSignedIn, confirm_password_reset, password_login, request_code, request_password_reset,
    verify_code, verify_link,
};
pub use signup::{SignUp, SignUpOutcome, sign_up};
