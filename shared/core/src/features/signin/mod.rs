//! How members prove a phone or an email. One pipeline serves every vendor, shaped by its policy:
//!
//! ```text
//! request ─ limits ─ challenge ─ budget ─ message ─┬─ code ─┬─ member and session, in one transaction
//!                        └─ resend: the same code  └─ link ─┘
//! ```
//!
//! Where the answer must not reveal who is a member, the request never looks: it queues the message, and
//! the worker decides whether to send it.

mod admission;
mod alert;
mod allowance;
mod challenge;
mod code;
mod compose;
mod delivery;
mod link;
mod link_page;
mod own_parts;
mod passwords;
mod pending_change;
pub(crate) mod platform_mail;
mod purpose;
mod request;
mod resend;
mod returning;
mod send;
mod verify;

pub use admission::Recipient;
pub(crate) use alert::SignInAlert;
pub(crate) use allowance::{note_shop_network, withdraw_challenges};
pub(crate) use challenge::{Challenge, Intent, Realm};
pub use delivery::{CodeDelivery, code_delivery};
pub(crate) use link::{Link, LinkToken};
pub(crate) use own_parts::own_parts;
pub(crate) use passwords::{
    WRONG_LOGIN, check_password, hash_for_member, hash_within, replace_password, require_passwords,
};
pub use passwords::{confirm_password_reset, password_login, request_password_reset, sign_up_with_password};
pub(crate) use pending_change::PendingChange;
pub use purpose::Profile;
pub(crate) use purpose::{MemberChallenge, Purpose};
pub(crate) use request::{Ask, begin};
pub use request::{CodeRequest, request_code};
pub(crate) use resend::resend;
pub use resend::{Resend, resend_code, resend_with};
pub use send::CodeSent;
pub(crate) use send::{SendCodeIfMember, deliver_queued, receipt};
pub use verify::{SignedIn, verify_bound_code, verify_code, verify_link};
pub(crate) use verify::{known_device_token, start_session};
