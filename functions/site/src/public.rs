//! A vendor's public face, and the installation's health.

use std::collections::BTreeMap;

use axum::http::header;
use axum::response::IntoResponse;
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::calendar::TimeZone;
use regulars_core::base::channel::Channel;
use regulars_core::base::ids::FileId;
use regulars_core::base::input::Country;
use regulars_core::base::language::Language;
use regulars_core::features::branding;
use regulars_core::messaging::health::{self, ChannelHealth, ChannelStatus};
use regulars_core::model::vendor::{Branding, LinkElsewhere, Method, Program, SignUp, Slug, VendorStatus};
use regulars_core::{Ctx, Timestamp};
use regulars_http::{ApiResult, Json, Path, Routes};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

pub fn router() -> Routes {
    Routes::new().routes(routes!(public_vendor)).routes(routes!(vendor_image)).routes(routes!(health))
}

#[derive(Serialize, ToSchema)]
struct PublicVendor {
    vendor_slug: Slug,
    trading_name: String,
    status: VendorStatus,
    country: Country,
    time_zone: TimeZone,
    language: Language,
    branding: Branding,
    #[schema(required)]
    program: Option<Program>,
    /// Whether any part of the customer portal is on.
    has_portal: bool,
    sign_in: SignInOptions,
}

/// What a sign-in page needs to know of the vendor's policy.
#[derive(Serialize, ToSchema)]
struct SignInOptions {
    sign_up: SignUp,
    /// In order of preference.
    channels: Vec<Channel>,
    /// The first is the default.
    methods: Vec<Method>,
    link_elsewhere: LinkElsewhere,
    passwords: bool,
}

/// A vendor's name, branding and reward
///
/// It answers for a suspended vendor too.
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/public", tag = "site", security(()),
    responses((status = OK, body = PublicVendor))
)]
async fn public_vendor(ctx: Ctx, address: VendorAddress) -> ApiResult<Json<PublicVendor>> {
    let vendor = address.look_up(&ctx).await?;
    let policy = vendor.sign_in;
    Ok(Json(PublicVendor {
        vendor_slug: vendor.slug,
        trading_name: vendor.trading_name,
        status: vendor.status,
        country: vendor.country,
        time_zone: vendor.time_zone,
        language: vendor.language,
        branding: vendor.branding,
        program: vendor.program,
        has_portal: vendor.portal.any(),
        sign_in: SignInOptions {
            channels: policy.usable_channels(&ctx.app.settings),
            sign_up: policy.sign_up,
            methods: policy.methods,
            link_elsewhere: policy.link_elsewhere,
            passwords: policy.passwords,
        },
    }))
}

#[derive(Deserialize)]
struct ImagePath {
    file_id: FileId,
}

/// An image that the vendor uploaded
///
/// The branding holds these addresses. What one shows never changes.
#[utoipa::path(
    get, path = "/api/v1/vendors/{slug}/images/{file_id}", tag = "site", security(()),
    responses((status = OK, content(("image/png"), ("image/jpeg"))))
)]
async fn vendor_image(
    ctx: Ctx,
    address: VendorAddress,
    Path(ImagePath { file_id }): Path<ImagePath>,
) -> ApiResult<impl IntoResponse> {
    let image = branding::public_file(&ctx, &address.look_up(&ctx).await?, file_id).await?;
    let caching = [(header::CACHE_CONTROL, "public, max-age=31536000, immutable")];
    Ok(([(header::CONTENT_TYPE, image.media_type)], caching, image.content))
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// The database answered. If it does not, the reply is `UNAVAILABLE`.
    ok: bool,
    /// Some channel is failing. The status is 200 all the same.
    degraded: bool,
    channels: BTreeMap<Channel, ChannelStatus>,
    /// When each channel's provider last accepted a message, to within five minutes. Codes that go only to members
    /// are left out, since anyone could watch for them here.
    last_succeeded: LastSucceeded,
}

#[derive(Serialize, ToSchema)]
struct LastSucceeded {
    #[schema(required)]
    whatsapp: Option<Timestamp>,
    #[schema(required)]
    sms: Option<Timestamp>,
    #[schema(required)]
    email: Option<Timestamp>,
}

/// Whether the service and each message channel are working
#[utoipa::path(get, path = "/api/v1/health", tag = "site", security(()), responses((status = OK, body = Health)))]
async fn health(ctx: Ctx) -> ApiResult<Json<Health>> {
    let ChannelHealth { statuses, last_succeeded } = health::channel_health(&ctx).await?;
    let degraded = statuses.values().any(|status| *status == ChannelStatus::Failing);
    let [whatsapp, sms, email] = [Channel::Whatsapp, Channel::Sms, Channel::Email]
        .map(|channel| last_succeeded.get(&channel).copied());
    let last_succeeded = LastSucceeded { whatsapp, sms, email };
    Ok(Json(Health { ok: true, degraded, channels: statuses, last_succeeded }))
}
