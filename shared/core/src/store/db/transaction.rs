//! Writes. All of a transaction happens or none of it.

use std::any::Any;
use std::collections::HashMap;

use aws_sdk_dynamodb::operation::put_item::PutItemError;
use aws_sdk_dynamodb::operation::transact_write_items::TransactWriteItemsError;
use aws_sdk_dynamodb::types::ReturnValuesOnConditionCheckFailure::AllOld;
use aws_sdk_dynamodb::types::{CancellationReason, ConditionCheck, Delete, Put, TransactWriteItem};
use futures::future::BoxFuture;

use super::item::{Attributes, encode, string};
use super::retry::{Backoff, failure, without_values};
use super::{Addition, Db, Item, Key, RawKey, Revision, Stored};
use crate::store::queue::Queue;
use crate::{Error, Result};

const MOST_ACTIONS: usize = 100;

#[must_use = "nothing is written until `commit`"]
pub struct Transaction<'a> {
    pub(crate) db: &'a Db,
    revision: Revision,
    actions: Vec<Result<Action>>,
    gathered: Option<Box<dyn Gathered>>,
    wakes: Vec<Queue>,
}

/// Something that any number of steps add to, and that is written as one item at the commit.
pub(crate) trait Gathered: Any + Send + Sync {
    fn write(self: Box<Self>, tx: &mut Transaction);
}

struct Action {
    kind: &'static str,
    key: RawKey,
    effect: Effect,
    expect: Expect,
}

enum Effect {
    Put(Attributes),
    Delete,
    Check,
    Add(Addition),
}

enum Expect {
    Anything,
    Absent,
    Present,
    Unchanged(Revision),
}

impl Expect {
    fn as_read<T>(stored: &Stored<T>) -> Self {
        stored.revision.clone().map_or(Self::Absent, Self::Unchanged)
    }

    fn expression(&self) -> (Option<String>, Option<Attributes>) {
        match self {
            Self::Anything => (None, None),
            Self::Absent => (Some("attribute_not_exists(pk)".to_owned()), None),
            Self::Present => (Some("attribute_exists(pk)".to_owned()), None),
            Self::Unchanged(revision) => (
                Some("rev = :rev".to_owned()),
                Some(HashMap::from([(":rev".to_owned(), string(&revision.0))])),
            ),
        }
    }
}

/// How one try ended, short of an error.
enum Try {
    Written,
    Busy(&'static str),
}

impl Db {
    pub fn transaction(&self) -> Transaction<'_> {
        Transaction {
            db: self,
            revision: Revision::random(),
            actions: Vec::new(),
            gathered: None,
            wakes: Vec::new(),
        }
    }

    /// A transaction of one [`Transaction::save`].
    pub async fn save<T: Item>(&self, stored: &Stored<T>) -> Result<Revision> {
        let mut transaction = self.transaction();
        transaction.save(stored);
        transaction.commit().await
    }
}

impl Transaction<'_> {
    /// Writes the item, provided the table still holds what was read.
    pub fn save<T: Item>(&mut self, stored: &Stored<T>) {
        const { assert!(!T::HAS_OWN_SAVE) };
        self.save_alone(stored);
    }

    /// Only for the one function that saves an item with [`Item::HAS_OWN_SAVE`].
    pub(crate) fn save_alone<T: Item>(&mut self, stored: &Stored<T>) {
        self.push(&stored.key, stored.encode(&self.revision).map(Effect::Put), Expect::as_read(stored));
        stored.write_derived(self);
    }

    /// Writes the item, provided its key is free.
    pub fn create<T: Item>(&mut self, key: &Key<T>, item: &T) {
        self.put_expecting(key, item, Expect::Absent);
    }

    pub fn overwrite<T: Item>(&mut self, key: &Key<T>, item: &T) {
        self.put_expecting(key, item, Expect::Anything);
    }

    /// Deletes the item, provided the table still holds what was read.
    pub fn delete<T: Item>(&mut self, stored: &Stored<T>) {
        self.push(&stored.key, Ok(Effect::Delete), Expect::as_read(stored));
    }

    /// Deletes the item, provided nobody else has.
    pub fn consume<T: Item>(&mut self, key: &Key<T>) {
        self.push(key, Ok(Effect::Delete), Expect::Present);
    }

    /// Deletes the item if it is there.
    pub fn discard<T: Item>(&mut self, key: &Key<T>) {
        self.push(key, Ok(Effect::Delete), Expect::Anything);
    }

    /// Makes the transaction depend on an item that it does not write.
    pub fn require_unchanged<T: Item>(&mut self, stored: &Stored<T>) {
        self.push(&stored.key, Ok(Effect::Check), Expect::as_read(stored));
    }

    /// How many more items it can take.
    pub(crate) fn room(&self) -> usize {
        MOST_ACTIONS.saturating_sub(self.actions.len() + usize::from(self.gathered.is_some()))
    }

    /// A transaction gathers one type of thing, which `first` begins.
    pub(crate) fn gathered<T: Gathered>(&mut self, first: impl FnOnce() -> T) -> Result<&mut T> {
        let gathered: &mut dyn Any = self.gathered.get_or_insert_with(|| Box::new(first())).as_mut();
        gathered.downcast_mut().ok_or_else(|| Error::internal("a transaction gathers two types"))
    }

    /// Once it is committed, tells this process's worker, if there is one, that `queue` has work.
    pub(crate) fn wake(&mut self, queue: Queue) {
        self.wakes.push(queue);
    }

    pub(crate) fn add(&mut self, addition: Addition) {
        let (kind, key) = (addition.kind, addition.key.clone());
        self.actions.push(Ok(Action { kind, key, effect: Effect::Add(addition), expect: Expect::Anything }));
    }

    fn put_expecting<T: Item>(&mut self, key: &Key<T>, item: &T, expect: Expect) {
        const { assert!(!T::HAS_OWN_SAVE) };
        self.push(key, encode(key, item, &self.revision).map(Effect::Put), expect);
        item.write_derived(self);
    }

    fn push<T: Item>(&mut self, key: &Key<T>, effect: Result<Effect>, expect: Expect) {
        self.actions.push(effect.map(|effect| Action { kind: T::KIND, key: key.raw(), effect, expect }));
    }

    /// Returns the revision of every item written. A condition that fails is [`Error::Stale`].
    pub fn commit<'a>(self) -> BoxFuture<'a, Result<Revision>>
    where
        Self: 'a,
    {
        Box::pin(self.write())
    }

    async fn write(mut self) -> Result<Revision> {
        if let Some(gathered) = self.gathered.take() {
            gathered.write(&mut self);
        }
        let actions = std::mem::take(&mut self.actions).into_iter().collect::<Result<Vec<_>>>()?;
        if actions.len() > MOST_ACTIONS {
            return Err(Error::internal(format!("a transaction has {} items", actions.len())));
        }
        let mut backoff = Backoff::start();
        loop {
            let outcome = match actions.as_slice() {
                [] => Try::Written,
                // A plain write costs half as much as a transaction of one.
                [action @ Action { effect: Effect::Put(item), .. }] => self.put_alone(action, item).await?,
                _ => self.transact(&actions).await?,
            };
            match outcome {
                Try::Written => {
                    self.wakes.iter().for_each(|queue| self.db.wakers.of(*queue).notify_one());
                    return Ok(self.revision);
                }
                // The SDK retries neither a conflict nor throttling inside a transaction.
                Try::Busy(cause) => backoff.pause(cause).await?,
            }
        }
    }

    async fn put_alone(&self, action: &Action, item: &Attributes) -> Result<Try> {
        let (condition, values) = action.expect.expression();
        let request = self.db.client.put_item().table_name(self.db.tables.name(action.key.table));
        let request = request
            .set_item(Some(item.clone()))
            .set_condition_expression(condition)
            .set_expression_attribute_values(values)
            .return_values_on_condition_check_failure(AllOld);
        let Err(error) = request.send().await else { return Ok(Try::Written) };
        match error.as_service_error() {
            Some(PutItemError::ConditionalCheckFailedException(failed)) => {
                if self.revision.wrote(failed.item()) {
                    Ok(Try::Written)
                } else {
                    Err(Error::Stale(action.kind))
                }
            }
            Some(PutItemError::TransactionConflictException(_)) => Ok(Try::Busy("transaction conflict")),
            _ => Err(failure(error)),
        }
    }

    async fn transact(&self, actions: &[Action]) -> Result<Try> {
        let items = actions.iter().map(|action| self.element(action)).collect::<Result<_, _>>();
        let request = self.db.client.transact_write_items().client_request_token(&self.revision.0);
        let request = request.set_transact_items(Some(items.map_err(Error::internal)?));
        let Err(error) = request.send().await else { return Ok(Try::Written) };
        match error.as_service_error() {
            Some(TransactWriteItemsError::TransactionCanceledException(cancelled)) => {
                self.interpret(actions, cancelled.cancellation_reasons())
            }
            Some(TransactWriteItemsError::TransactionInProgressException(_)) => Ok(Try::Busy("in progress")),
            _ => Err(failure(error)),
        }
    }

    fn interpret(&self, actions: &[Action], reasons: &[CancellationReason]) -> Result<Try> {
        // An earlier try landed and its reply was lost, so this one failed against our own write.
        if reasons.iter().any(|reason| self.revision.wrote(reason.item())) {
            return Ok(Try::Written);
        }
        let with_code = |code| actions.iter().zip(reasons).find(|(_, reason)| reason.code() == Some(code));
        if let Some((action, reason)) = with_code("ValidationError") {
            let message = without_values(reason.message().unwrap_or_default());
            return Err(Error::internal(format!("DynamoDB refused a {}: {message}", action.kind)));
        }
        match with_code("ConditionalCheckFailed") {
            Some((action, _)) => Err(Error::Stale(action.kind)),
            None => Ok(Try::Busy("transaction conflict or throttling")),
        }
    }

    fn element(&self, action: &Action) -> Result<TransactWriteItem, aws_sdk_dynamodb::error::BuildError> {
        let (condition, values) = action.expect.expression();
        // The three builders have the same methods and no trait in common.
        macro_rules! conditional {
            ($builder:expr) => {
                $builder
                    .table_name(self.db.tables.name(action.key.table))
                    .set_condition_expression(condition)
                    .set_expression_attribute_values(values)
                    .return_values_on_condition_check_failure(AllOld)
                    .build()?
            };
        }
        let key = Some(action.key.attributes());
        let element = TransactWriteItem::builder();
        let element = match &action.effect {
            Effect::Put(item) => element.put(conditional!(Put::builder().set_item(Some(item.clone())))),
            Effect::Delete => element.delete(conditional!(Delete::builder().set_key(key))),
            Effect::Check => element.condition_check(conditional!(ConditionCheck::builder().set_key(key))),
            Effect::Add(addition) => {
                element.update(addition.update(self.db.tables.name(action.key.table), &self.revision)?)
            }
        };
        Ok(element.build())
    }
}

/// Commits `tx` with `item` in it, and leaves `item` at its new revision.
pub(crate) async fn commit_with<T: Item>(mut tx: Transaction<'_>, item: &mut Stored<T>) -> Result<()> {
    tx.save(item);
    item.saved_as(tx.commit().await?);
    Ok(())
}
