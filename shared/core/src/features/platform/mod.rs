//! Running the installation: its admins, its flags and its vendors.

mod admins;
mod email;
mod flags;
mod impersonation;
mod signin;
mod vendors;

pub use admins::{
    AdminChanges, NewAdmin, create_admin, list_admins, provision_admin, remove_admin, update_admin,
};
pub use email::{email_standing, resume_email};
pub use flags::{provision_flags, set_flags};
pub use impersonation::{impersonate, list_impersonations, stop_impersonation};
pub(crate) use signin::issue_session;
pub use signin::{AdminSignedIn, check_admin_password, verify_admin_code};
pub use vendors::{
    VendorChanges, VendorFile, VendorSearch, create_vendor, list_ceiling_requests, list_vendors,
    reactivate_vendor, suspend_vendor, update_vendor, view_vendor,
};
