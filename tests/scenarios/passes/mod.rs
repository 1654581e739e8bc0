//! The card in Apple Wallet and Google Wallet.

mod apple;
mod counter;
mod ending;
mod google;
mod pictures;
mod setting_up;
mod updates;

/// Apple's devices prove themselves with a pass's token, and Google fetches pictures as anyone may.
pub const PUBLIC: &[&str] = &[
    "register_pass_device",
    "unregister_pass_device",
    "changed_passes",
    "latest_pass",
    "log_pass_problems",
    "pass_picture",
];

const ANA: &str = "ana@example.com";
