//! Counting in place, for items that many callers change at once and a read-then-write would fight over.

use aws_sdk_dynamodb::operation::update_item::UpdateItemError;
use aws_sdk_dynamodb::types::{ReturnValue, ReturnValuesOnConditionCheckFailure};

use super::item::{number, string};
use super::retry::{Backoff, failure};
use super::{Db, FORMAT, Item, Key, Revision, Stored};
use crate::{Error, Result, Timestamp};

pub(crate) struct Increment {
    pub field: &'static str,
    pub by: i64,
    /// Count only while the field is below this.
    pub while_below: Option<u32>,
    /// Makes the item if it is missing, to be dropped from this time. Otherwise the item must exist.
    pub create_until: Option<Timestamp>,
}

pub(crate) struct Counted<T> {
    pub applied: bool,
    /// The item afterwards, if there is one.
    pub item: Option<Stored<T>>,
}

impl Db {
    pub async fn increment<T: Item>(&self, key: &Key<T>, increment: Increment) -> Result<Counted<T>> {
        let revision = Revision::random();
        // Comparing the revision stops a retry from counting twice after a lost reply.
        let mut condition = match increment.create_until {
            Some(_) => "(attribute_not_exists(pk) OR rev <> :rev)".to_owned(),
            None => "attribute_exists(pk) AND rev <> :rev".to_owned(),
        };
        let mut update = "ADD #count :by SET rev = :rev".to_owned();
        let mut request = (self.client.update_item())
            .table_name(self.tables.name(key.0.table))
            .set_key(Some(key.0.attributes()))
            .expression_attribute_names("#count", increment.field)
            .expression_attribute_values(":by", number(increment.by))
            .expression_attribute_values(":rev", string(&revision.0))
            .return_values(ReturnValue::AllNew)
            .return_values_on_condition_check_failure(ReturnValuesOnConditionCheckFailure::AllOld);
        match increment.while_below {
            Some(0) => return Ok(Counted { applied: false, item: self.get(key).await? }),
            Some(limit) => {
                condition.push_str(" AND (attribute_not_exists(#count) OR #count < :limit)");
                request = request.expression_attribute_values(":limit", number(limit));
            }
            None => {}
        }
        if let Some(until) = increment.create_until {
            update.push_str(", #kind = :kind, #format = :format, #ttl = :ttl");
            let envelope =
                [("kind", string(T::KIND)), ("format", number(FORMAT)), ("ttl", number(until.seconds()))];
            for (name, value) in envelope {
                request = request.expression_attribute_names(format!("#{name}"), name);
                request = request.expression_attribute_values(format!(":{name}"), value);
            }
        }
        let request = request.update_expression(update).condition_expression(condition);

        let mut backoff = Backoff::start();
        let attributes = loop {
            let error = match request.clone().send().await {
                Ok(reply) => {
                    break Some(reply.attributes.ok_or_else(|| Error::internal("no item returned"))?);
                }
                Err(error) => error,
            };
            match error.as_service_error() {
                Some(UpdateItemError::ConditionalCheckFailedException(failed)) => break failed.item.clone(),
                Some(UpdateItemError::TransactionConflictException(_)) => {
                    backoff.pause("transaction conflict").await?;
                }
                _ => return Err(failure(error)),
            }
        };
        let applied = revision.wrote(attributes.as_ref());
        let item = attributes.map(|attributes| Stored::decode(key.raw(), attributes)).transpose()?;
        Ok(Counted { applied, item })
    }
}
