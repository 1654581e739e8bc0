//! The paths under which earlier releases offered what has since been moved or renamed. The project itself uses none
//! of them.

/// A function that now takes an `InPerson`, with the signature that it was released with.
macro_rules! in_person {
    ($name:ident = $($path:ident)::+, $scope:ident, ($($argument:ident: $type:ty),*) -> $reply:ty) => {
        pub async fn $name(
            ctx: &crate::Ctx,
            scope: &crate::access::scope::$scope,
            $($argument: $type),*
        ) -> crate::Result<$reply> {
            let scope = crate::access::scope::InPerson::<crate::access::scope::$scope>::new(scope.clone())?;
            crate::$($path)::+(ctx, &scope, $($argument),*).await
        }
    };
}

pub mod account {
    pub use crate::features::contacts::{confirm_contact_change, request_contact_change};
    pub use crate::features::profile::{MarketingChoices, MemberView, ProfileChange, update_profile};
    pub use crate::features::sessions::{
        SessionView, change_password, end_other_sessions, end_session, rotate_session, sessions,
    };
    pub use crate::workflows::erase::delete_own_account as delete;
    pub use crate::workflows::member_data::{AccountExport, export};
}

pub mod app {
    pub use crate::store::app::{App, Client, Ctx};
}

pub mod audit {
    pub use crate::features::audit_log::{AuditLog, Days, ExportFormat};
    pub use crate::model::audit::{Actor, ActorType, AuditEntry};
}

pub mod console {
    pub use crate::store::paging::Paging;

    pub mod activity {
        pub use crate::consumers::reports::{Report, ReportDay, report};
        pub use crate::features::ledger::{Ledger, LedgerFilter, history, ledger};
        pub use crate::features::message_usage::{MessageUsage, Undelivered, message_usage, undelivered};
    }

    pub mod branches {
        pub use crate::features::team::branches::{BranchEdit, BranchRecord, NewBranch, create, edit, list};
    }

    pub mod branding {
        pub use crate::features::branding::{BrandingEdit, ImageKind, LARGEST_UPLOAD, edit, upload_image};
    }

    pub mod domains {
        pub use crate::features::domains::{
            DnsRecord, DnsRecordType, DomainRequest, Domains, Proof, ProofStatus, SenderRequest, view,
        };
        in_person!(request_domain = features::domains::request_domain, OwnerScope, (request: &DomainRequest) -> Domains);
        in_person!(verify_domain = features::domains::verify_domain, OwnerScope, () -> Domains);
        in_person!(remove_domain = features::domains::remove_domain, OwnerScope, () -> Domains);
        in_person!(request_sender = features::domains::request_sender, OwnerScope, (request: &SenderRequest) -> Domains);
        in_person!(verify_sender = features::domains::verify_sender, OwnerScope, () -> Domains);
        in_person!(remove_sender = features::domains::remove_sender, OwnerScope, () -> Domains);
    }

    pub mod members {
        pub use crate::features::members::{
            ContactEdit, Detachment, MemberEdit, MemberRecord, MemberSessions, Members, NewMember, Reversal,
            edit, end_sessions, find, sessions, undo, view,
        };
        in_person!(create = features::members::create, AdminScope, (new: NewMember) -> MemberRecord);
        in_person!(change_contact = features::members::change_contact, OwnerScope, (id: crate::base::ids::MemberId, edit: ContactEdit) -> MemberRecord);
        in_person!(detach_phone = features::members::detach_phone, AdminScope, (id: crate::base::ids::MemberId, seen: &Detachment) -> MemberRecord);
        in_person!(erase = workflows::erase::erase_member, OwnerScope, (id: crate::base::ids::MemberId) -> ());
        pub use crate::workflows::merge::Merger;
        in_person!(merge = workflows::merge::merge_members, OwnerScope, (id: crate::base::ids::MemberId, merger: &Merger) -> MemberRecord);
    }

    pub mod programs {
        pub use crate::features::programs::{NewProgram, ProgramChoice, Programs, activate, create, list};
    }

    pub mod settings {
        pub use crate::features::settings::{
            BusinessDetails, BusinessEdit, CounterEdit, RetentionEdit, SignInEdit, VendorSettings,
            edit_business, edit_counter, edit_sign_in, presets, view,
        };
        in_person!(edit_retention = features::settings::edit_retention, OwnerScope, (edit: RetentionEdit) -> VendorSettings);
    }

    pub mod staff {
        pub use crate::features::team::staff::{
            NewStaff, PinReset, StaffEdit, StaffRecord, StaffWithPin, delete, disable, edit, list,
        };
        in_person!(enable = features::team::staff::enable, AdminScope, (id: crate::base::ids::StaffId) -> StaffRecord);
        in_person!(create = features::team::staff::create, AdminScope, (new: &NewStaff) -> StaffWithPin);
        in_person!(reset_pin = features::team::staff::reset_pin, AdminScope, (id: crate::base::ids::StaffId, reset: &PinReset) -> StaffWithPin);
    }
}

pub mod db {
    pub use crate::base::tables::{Table, TableNames};
    pub use crate::store::db::{
        Cursor, FORMAT, Index, Item, Key, Listing, Page, RawKey, Revision, Stored, client, connect,
    };
}

pub mod delivery {
    pub use crate::base::channel::Channel;
    pub use crate::base::language::Language;
    pub use crate::base::settings::Budgets;
    pub use crate::messaging::callbacks::{
        CallbackKeys, confirm_meta_subscription, receive_meta_callback, receive_twilio_callback,
    };
    pub use crate::messaging::health::{ChannelStatus, channel_statuses};
    pub use crate::messaging::message::{
        Brand, CodeContent, CodePurpose, Content, LinkContent, Message, Notice,
    };
    pub use crate::messaging::providers::{Finding, Providers, examine};
    pub use crate::messaging::render::Rendered;
    pub use crate::messaging::report::{DeliveryReport, DeliveryStatus, MessageRef};
    pub use crate::messaging::sender::{FailureKind, SendFailure, Sender};
    pub use crate::model::vendor::{Dkim, DkimRecord, SenderIdentity};
}

pub mod dns {
    pub use crate::base::dns::{Dns, Resolver};
}

pub mod error {
    pub use crate::base::error::{Error, OtpFailure, Result};
}

pub mod export {
    pub use crate::store::paging::ExportPart;
    pub use crate::workflows::export::Subject;
    in_person!(part = workflows::export::part, OwnerScope, (subject: Subject, cursor: Option<crate::store::db::Cursor>) -> ExportPart);
}

pub mod files {
    pub use crate::features::branding::public_file;
    pub use crate::store::files::Download;
}

pub mod ids {
    pub use crate::base::ids::{
        ApiKeyId, AppointmentId, BranchId, CardId, ChallengeId, EndpointId, EventId, FileId, ImportId, JobId,
        MemberId, MessageId, OwnerId, PaymentMethodId, PlatformAdminId, RewardId, SessionId, StaffId,
        VendorId,
    };
}

pub mod import {
    pub use crate::workflows::import::{
        Choices, Column, Counts, DateOrder, DecimalMark, Field, ImportStart, ImportState, ImportView,
        Importer, Imports, Layout, MemberList, NewImport, Row, RowFilter, RowReport, RowReports, RowStatus,
        UPLOAD_PART_BYTES, require_size,
    };
    in_person!(create = workflows::import::create, OwnerScope, (new: &NewImport) -> ImportView);
    in_person!(upload_part = workflows::import::upload_part, OwnerScope, (part: (crate::base::ids::ImportId, u32), bytes: &[u8]) -> ImportView);
    in_person!(preview = workflows::import::preview, OwnerScope, (id: crate::base::ids::ImportId, choices: &Choices) -> ImportView);
    in_person!(start = workflows::import::start, OwnerScope, (id: crate::base::ids::ImportId, seen: &ImportStart) -> ImportView);
    in_person!(discard = workflows::import::discard, OwnerScope, (id: crate::base::ids::ImportId) -> ());
    in_person!(view = workflows::import::view, OwnerScope, (id: crate::base::ids::ImportId) -> ImportView);
    in_person!(list = workflows::import::list, OwnerScope, () -> Imports);
    in_person!(rows = workflows::import::rows, OwnerScope, (id: crate::base::ids::ImportId, filter: &RowFilter) -> RowReports);
    in_person!(refused_rows = workflows::import::refused_rows, OwnerScope, (id: crate::base::ids::ImportId, cursor: Option<&crate::store::db::Cursor>) -> crate::store::paging::ExportPart);
}

pub mod input {
    pub use crate::base::input::{Birthday, Code, Country, Email, Phone, Pin, in_range};

    pub mod text {
        pub use crate::base::input::text::{LONGEST_NAME, line, optional_line, paragraphs};
    }
}

pub mod integration {
    pub use crate::access::api_key::Permission;
    pub use crate::access::scope::ApiScope;
    pub use crate::features::integration::{
        AppointmentUpsert, CustomerContext, MemberReference, MemberUpsert, PointsRequest, StampPosted,
        StampRequest, UpsertedMember, context, post_points, post_stamp, upsert_appointment, upsert_member,
    };

    pub mod keys {
        pub use crate::access::api_key::{ApiKeyRecord, Permission};
        pub use crate::access::scope::ApiScope;
        pub use crate::features::api_keys::{ApiKeys, CreatedApiKey, NewApiKey, list, revoke};
        in_person!(create = features::api_keys::create, OwnerScope, (new: NewApiKey) -> CreatedApiKey);
    }
}

pub mod jobs {
    pub use crate::workflows::jobs::{run, run_due};
}

pub mod limits {
    pub use crate::store::limits::Limit;
}

pub mod loyalty {
    pub use crate::access::card_token::RotatingToken;
    pub use crate::base::cards::{
        CardBalance as Standing, CardMember as Holder, CardRefusal, CardStatus, CardSummary, Obstacle,
        RedeemOffer, RewardKind, RewardView,
    };
    pub use crate::features::card_view::{CardView as Wallet, HistoryEntry, view_card as wallet};
    pub use crate::features::counter::{LookedUp, Scan, look_up, read_card, redeem, stamp, undo_own};
    pub use crate::model::cards::{
        Card, EntryType, Flag, Identification, LedgerEntry, Loyalty, Reward, RewardMention, Undone,
    };
    pub use crate::model::member::{Redeemed, Stamped};
    pub use crate::model::vendor::CounterRules;
    pub use crate::store::idempotency::IdempotencyKey;
}

pub mod member {
    pub use crate::base::input::Contact;
    pub use crate::model::member::{Consent, ContactRecord, Member, Source};
}

pub mod metrics {
    pub use crate::base::metrics::{Metric, TARGET};
}

pub mod owner {
    pub use crate::features::owners::{
        CodeAsk, OwnerSignedIn, SignUp, SignUpOutcome, confirm_password_reset, password_login, request_code,
        request_password_reset, sign_up, verify_code, verify_link,
    };
    pub use crate::model::owner::Owner;
}

pub mod password {
    pub use crate::base::password::{Password, PasswordHash};
}

pub mod platform {
    pub use crate::access::scope::{PlatformScope, SuperAdminScope, WriterScope};
    pub use crate::features::platform::{
        AdminChanges, AdminSignedIn, NewAdmin, VendorChanges, VendorFile, VendorSearch, check_admin_password,
        create_admin, create_vendor, impersonate, list_admins, list_impersonations, list_vendors,
        provision_admin, provision_flags, reactivate_vendor, remove_admin, set_flags, stop_impersonation,
        suspend_vendor, update_admin, update_vendor, verify_admin_code, view_vendor,
    };
    pub use crate::model::platform::{AdminRole, AdminStatus, FeatureFlags, Impersonation, PlatformAdmin};
    pub use crate::model::vendor::Suspension;
    pub use crate::workflows::delete_vendor::delete_vendor;
}

pub mod portal {
    pub use crate::features::portal::{ClientPlan, Dashboard, PortalExport, PortalPlan, dashboard};

    pub mod appointments {
        pub use crate::features::portal::appointments::{
            AppointmentRecord, AppointmentStatus, AppointmentView, Appointments, Booking, BookingEdit,
            create, delete, edit, list,
        };
    }

    pub mod details {
        pub use crate::features::portal::details::{
            ClientDetails, ClientField, DetailsChange, DetailsEdit, DetailsRecord, edit, view,
        };
    }

    pub mod documents {
        pub use crate::features::portal::documents::{
            DocumentAddress, DocumentBody, DocumentContent, DocumentEdit, DocumentPreview, DocumentRecord,
            DocumentRecords, DocumentSending, DocumentStatus, DocumentSummary, DocumentView, Documents,
            ExportedDocument, LineItem, NewDocument, SentDocument, create, edit, list, open, preview,
            records, view,
        };
        in_person!(send = features::portal::documents::send, OwnerScope, (at: (crate::base::ids::MemberId, Doctype, u32), sending: &DocumentSending) -> SentDocument);
        pub use crate::model::doctype::Doctype;
    }

    pub mod points {
        pub use crate::features::portal::points::{
            PointsChange, PointsEntry, PointsLedger, PointsPosted, PointsSummary, ledger, post,
        };
    }

    pub mod settings {
        pub use crate::features::portal::settings::{PaymentMethod, PortalSettings, edit, view};
        pub use crate::model::vendor::PortalParts;
    }
}

pub mod reports {
    pub use crate::base::calendar::{Day, DayRange};
    pub use crate::consumers::tallies::{Activity, Holdings};
}

pub mod retention {
    pub use crate::model::vendor::{RetentionAction, RetentionPolicy};
    pub use crate::workflows::retention::{
        Preview, RUN_KIND, Summary, WORKING_TIME, advance, begin, is_due, preview,
    };
}

pub mod secrets {
    pub use crate::base::secrets::{
        Secret, Secrets, equal_in_constant_time, fetch_together, random_secret, read_secret,
    };
}

pub mod session {
    pub use crate::access::device::DEVICE_LIFETIME;
    pub use crate::access::scope::{
        AdminScope, Identity, MemberCredential, MemberScope, OwnerScope, StaffCredential, StaffScope,
    };
    pub use crate::access::session::{Credential, IssuedSession, Principal as Holder, Role, Session};
}

pub mod settings {
    pub use crate::base::settings::{Env, SettingError, Settings};
}

pub mod signin {
    pub use crate::features::signin::{
        CodeRequest, CodeSent, Profile, Recipient, SignedIn, confirm_password_reset, password_login,
        request_code, request_password_reset, resend_code, sign_up_with_password, verify_code, verify_link,
    };
    pub use crate::model::vendor::{
        Ceilings, Countries, DisposableEmails, LinkElsewhere, Method, Preset, SignInPolicy, SignUp,
    };
}

pub mod spreadsheet {
    pub use crate::base::spreadsheet::{heading, row, row_of_fields, unescape, unescape_within};
}

pub mod staff {
    pub use crate::features::team::{StaffSignedIn, login};
    pub use crate::model::staff::{Staff, StaffRole, StaffStatus};
}

pub mod time {
    pub use crate::base::calendar::TimeZone;
    pub use crate::base::time::{Clock, SystemClock, Timestamp, hours, minutes};
}

pub mod vendor {
    pub use crate::access::vendor::{VendorAddress, VendorScope};
    pub use crate::base::cards::Milestone;
    pub use crate::model::vendor::{
        BillingStatus, Branch, Branding, Business, CardStyle, Color, ICON_SIDES, Pages, Program,
        ProgramTerms, Slug, Vendor, VendorStatus,
    };
    pub use crate::workflows::provision::{MemberPlan, OwnerPlan, StaffPlan, VendorPlan, provision};
}

pub mod webhooks {
    pub use crate::model::vendor::{EventType, Subscription};

    pub mod deliveries {
        pub use crate::consumers::webhooks::deliveries::{
            WebhookDeliveries, WebhookDelivery, WebhookProgress, WebhookStatus, log, replay,
        };
    }

    pub mod endpoints {
        pub use crate::consumers::webhooks::endpoints::{
            CreatedEndpoint, EndpointEdit, EndpointRecord, Endpoints, NewEndpoint, delete, edit, list,
        };
        in_person!(create = consumers::webhooks::endpoints::create, OwnerScope, (new: &NewEndpoint) -> CreatedEndpoint);
    }

    pub mod guard {
        pub use crate::base::guard::{Guard, Refusal};
    }
}
