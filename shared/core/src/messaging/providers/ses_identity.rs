//! Domain identities in SES.

use aws_sdk_sesv2::Client;
use aws_sdk_sesv2::error::{ProvideErrorMetadata, SdkError};
use aws_sdk_sesv2::types::DkimAttributes;

use crate::model::vendor::Dkim;
use crate::{Error, Result};

const USUAL_ZONE: &str = "dkim.amazonses.com";

pub(super) async fn create(ses: &Client, domain: &str) -> Result<Dkim> {
    match ses.create_email_identity().email_identity(domain).send().await {
        Ok(created) => dkim(created.dkim_attributes),
        Err(error) if error.code() == Some("AlreadyExistsException") => dkim(
            ses.get_email_identity().email_identity(domain).send().await.map_err(explain)?.dkim_attributes,
        ),
        Err(error) => Err(explain(error)),
    }
}

pub(super) async fn is_verified(ses: &Client, domain: &str) -> Result<bool> {
    match ses.get_email_identity().email_identity(domain).send().await {
        Ok(identity) => Ok(identity.verified_for_sending_status),
        Err(error) if error.code() == Some("NotFoundException") => Ok(false),
        Err(error) => Err(explain(error)),
    }
}

fn dkim(attributes: Option<DkimAttributes>) -> Result<Dkim> {
    let attributes = attributes.ok_or_else(|| Error::internal("SES gave no DKIM attributes"))?;
    let zone = attributes.signing_hosted_zone.unwrap_or_else(|| USUAL_ZONE.to_owned());
    Ok(Dkim { tokens: attributes.tokens.unwrap_or_default(), zone })
}

fn explain<E: ProvideErrorMetadata>(error: SdkError<E>) -> Error {
    let cause = format!("SES: {}", error.code().unwrap_or("no answer"));
    match error.raw_response().map(|response| response.status().as_u16()) {
        None | Some(429 | 500..) => Error::Unavailable { cause },
        Some(_) => Error::Internal { cause },
    }
}
