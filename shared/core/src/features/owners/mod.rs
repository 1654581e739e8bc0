//! The person who holds a vendor. Owners sign in by email, and one address holds one vendor.

mod alert;
mod challenge;
mod signin;
mod signup;

pub(crate) use alert::report_disposable_sign_up;
pub(crate) use challenge::send_if_owner;
pub use signin::{
    CodeAsk, OwnerSignedIn, confirm_password_reset, password_login, request_code, request_password_reset,
    verify_code, verify_link,
};
pub use signup::{SignUp, SignUpOutcome, sign_up};
