//! A `PUT` leaves alone what it does not name. Serde would give a field that is left out its default, so the body is
//! laid over what is stored first. `null` still clears a field.

use axum::extract::{FromRequest, Request};
use regulars_core::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::extract::{json_body, parse};
use crate::{ApiError, ApiResult, AppState};

/// A JSON body that is refused for the same faults as [`crate::Json`].
pub struct Changes<T> {
    /// With defaults for what it leaves out.
    pub sent: T,
    named: Value,
}

impl<T: DeserializeOwned> FromRequest<AppState> for Changes<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &AppState) -> ApiResult<Self> {
        let body = json_body(request, state).await?;
        Ok(Self { sent: parse(&body)?, named: parse(&body)? })
    }
}

impl<T: DeserializeOwned> Changes<T> {
    /// Fills in the object at the JSON `pointer`, and the objects within it, from `stored`.
    pub fn keeping(mut self, pointer: &str, stored: &impl Serialize) -> Result<Self, Error> {
        if let Some(named) = self.named.pointer_mut(pointer) {
            fill(named, serde_json::to_value(stored).map_err(Error::internal)?);
        }
        Ok(self)
    }

    pub fn whole(self) -> Result<T, Error> {
        parse(self.named.to_string().as_bytes())
    }
}

fn fill(named: &mut Value, stored: Value) {
    let (Value::Object(named), Value::Object(stored)) = (named, stored) else { return };
    for (name, stored) in stored {
        if let Some(given) = named.get_mut(&name) {
            fill(given, stored);
        } else {
            named.insert(name, stored);
        }
    }
}
