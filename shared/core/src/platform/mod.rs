//! Running the installation: its admins, its flags and its vendors.

mod admins;
mod deletion;
mod flags;
mod impersonation;
pub(crate) mod mail;
mod scope;
mod signin;
mod vendors;

pub use admins::{
    AdminChanges, AdminRole, AdminStatus, NewAdmin, PlatformAdmin, create_admin, list_admins,
    provision_admin, remove_admin, update_admin,
};
pub use deletion::delete_vendor;
pub(crate) use deletion::{Purge, purge};
pub use flags::{FeatureFlags, provision_flags, set_flags};
pub use impersonation::{Impersonation, impersonate, list_impersonations, stop_impersonation};
pub use scope::{PlatformScope, SuperAdminScope, WriterScope};
pub use signin::{AdminSignedIn, check_admin_password, verify_admin_code};
pub use vendors::{
    Suspension, VendorChanges, VendorFile, VendorSearch, create_vendor, list_vendors, reactivate_vendor,
    suspend_vendor, update_vendor, view_vendor,
};
