//! Leaves `ClientRequestToken` out of transactions that go to the embedded database.
//!
//! For each transaction with a token, the engine walks all the tokens of the last ten minutes, so a busy server would
//! slow down more and more. No write is made twice without one: a retry knows its own write by the revision.

use std::collections::BTreeMap;

use aws_sdk_dynamodb::config::interceptors::BeforeTransmitInterceptorContextMut;
use aws_sdk_dynamodb::config::{ConfigBag, Intercept, RuntimeComponents};
use aws_sdk_dynamodb::error::BoxError;
use serde_json::value::RawValue;

#[derive(Debug)]
pub struct WithoutRequestToken;

impl Intercept for WithoutRequestToken {
    fn name(&self) -> &'static str {
        "WithoutRequestToken"
    }

    // Any earlier, and the SDK would fill in a token of its own.
    fn modify_before_retry_loop(
        &self,
        context: &mut BeforeTransmitInterceptorContextMut<'_>,
        _: &RuntimeComponents,
        _: &mut ConfigBag,
    ) -> Result<(), BoxError> {
        let request = context.request_mut();
        if !request.headers().get("x-amz-target").is_some_and(|it| it.ends_with(".TransactWriteItems")) {
            return Ok(());
        }
        let mut fields: BTreeMap<&str, &RawValue> =
            serde_json::from_slice(request.body().bytes().unwrap_or_default())?;
        fields.remove("ClientRequestToken");
        let body = serde_json::to_vec(&fields)?;
        request.headers_mut().insert("content-length", body.len().to_string());
        *request.body_mut() = body.into();
        Ok(())
    }
}
