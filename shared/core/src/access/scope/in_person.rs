//! A caller who is signed in as themselves, and not as a platform admin impersonating the owner.

use std::ops::Deref;

use super::{AdminScope, OwnerScope};
use crate::Result;

/// For whatever would outlast an impersonation: a PIN, a key, a member's address, a copy of the data.
pub struct InPerson<S>(S);

impl InPerson<AdminScope> {
    pub fn new(scope: AdminScope) -> Result<Self> {
        scope.forbid_impersonation().map(|()| Self(scope))
    }
}

impl InPerson<OwnerScope> {
    pub fn new(scope: OwnerScope) -> Result<Self> {
        scope.forbid_impersonation().map(|()| Self(scope))
    }
}

impl<S> Deref for InPerson<S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.0
    }
}
