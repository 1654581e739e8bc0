pub mod api_key;
pub mod card_token;
pub mod device;
pub mod scope;
pub mod session;
pub mod vendor;
