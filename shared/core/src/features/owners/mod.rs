//! Owners signing up and signing in: by email, or with an account at Google or Microsoft.

mod alert;
mod challenge;
mod links;
pub mod outside;
mod signin;
mod signup;

pub(crate) use alert::ReportDisposableSignUp;
pub(crate) use challenge::SendCodeIfOwner;
pub use links::{LinkedAccountView, linked_accounts, unlink_account};
pub use signin::{
    CodeAsk, OwnerSignedIn, confirm_password_reset, password_login, request_code, request_password_reset,
    verify_code, verify_link,
};
pub(crate) use signin::{enter, signing_in};
pub use signup::{SignUp, SignUpOutcome, sign_up};
