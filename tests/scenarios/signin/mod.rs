//! Members signing in.

mod abuse;
mod codes;
mod domains;
mod invite_only;
mod links;
mod members;
mod passwords;
mod renewal;
mod resend;
mod sessions;
mod shop_network;
mod territories;
mod typed_input;

const PHONE: &str = "+27821234567";
const EMAIL: &str = "ana@example.com";
