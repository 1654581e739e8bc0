//! Every kind of caller. A scope's fields are private: it can be read, but neither made nor changed outside this module.

mod actor;
mod admin;
mod api;
mod api_limit;
mod in_person;
mod platform;
mod signed_in;

pub(crate) use actor::VendorActor;
pub(crate) use admin::count_try;
pub use admin::{AdminScope, Identity, OwnerScope};
pub use api::ApiScope;
pub use in_person::InPerson;
pub use platform::{PlatformScope, SuperAdminScope, WriterScope};
pub(crate) use signed_in::MemberFields;
pub use signed_in::{MemberCredential, MemberScope, StaffCredential, StaffScope};
