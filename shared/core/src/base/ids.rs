//! One UUID type per kind of thing, so that ids cannot be swapped by mistake.

use sha2::{Digest, Sha256};
use uuid::Uuid;

use crate::Timestamp;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),+ $(,)?) => {$(
        $(#[$doc])*
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord,
            serde::Serialize, serde::Deserialize, utoipa::ToSchema,
        )]
        #[serde(transparent)]
        pub struct $name(pub uuid::Uuid);

        impl $name {
            pub fn random() -> Self {
                Self(uuid::Uuid::new_v4())
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }
    )+};
}

ids!(VendorId, BranchId, StaffId, MemberId, CardId, SessionId, ChallengeId, MessageId, JobId);

ids!(ClientId, GrantId, HandoverId);
ids!(PasskeyId, LinkId);

ids!(OwnerId, PlatformAdminId, FileId, RewardId, ImportId, DeviceId, PassId);

ids!(AppointmentId, PaymentMethodId, ApiKeyId, EndpointId, EventId);

/// The same parts always give the same id.
pub(crate) fn derived(parts: &[&[u8]]) -> Uuid {
    let digest = parts.iter().fold(Sha256::new(), |hash, part| {
        hash.chain_update((part.len() as u64).to_be_bytes()).chain_update(part)
    });
    let digest: [u8; 32] = digest.finalize().into();
    Uuid::new_v8(digest.first_chunk().copied().unwrap_or_default())
}

/// Ids that sort by time, and are random within a millisecond.
pub(crate) fn timed(at: Timestamp) -> Uuid {
    uuid::Builder::from_unix_timestamp_millis(at.millis().cast_unsigned(), &rand::random()).into_uuid()
}
