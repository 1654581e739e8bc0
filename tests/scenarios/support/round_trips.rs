//! Counts sequential database calls. It sits inside the SDK, so the count owes nothing to timing: calls
//! awaited together all begin before any of them ends.

use std::sync::{Arc, Mutex};

use aws_sdk_dynamodb::config::interceptors::{
    BeforeSerializationInterceptorContextRef, FinalizerInterceptorContextRef,
};
use aws_sdk_dynamodb::config::{ConfigBag, Intercept, RuntimeComponents};
use aws_smithy_runtime_api::box_error::BoxError;
use aws_smithy_types::config_bag::{Storable, StoreReplace};

/// The length of the longest chain of calls that has ended so far.
#[derive(Clone, Debug, Default)]
pub struct RoundTrips(Arc<Mutex<usize>>);

#[derive(Debug)]
struct PlaceInChain(usize);

impl Storable for PlaceInChain {
    type Storer = StoreReplace<Self>;
}

impl RoundTrips {
    pub fn reset(&self) {
        *self.0.lock().unwrap() = 0;
    }

    pub fn longest_chain(&self) -> usize {
        *self.0.lock().unwrap()
    }
}

impl Intercept for RoundTrips {
    fn name(&self) -> &'static str {
        "RoundTrips"
    }

    fn read_before_execution(
        &self,
        _: &BeforeSerializationInterceptorContextRef<'_>,
        call: &mut ConfigBag,
    ) -> Result<(), BoxError> {
        call.interceptor_state().store_put(PlaceInChain(self.longest_chain() + 1));
        Ok(())
    }

    fn read_after_execution(
        &self,
        _: &FinalizerInterceptorContextRef<'_>,
        _: &RuntimeComponents,
        call: &mut ConfigBag,
    ) -> Result<(), BoxError> {
        let mut longest = self.0.lock().unwrap();
        *longest = call.load::<PlaceInChain>().unwrap().0.max(*longest);
        Ok(())
    }
}
