//! How many codes a recipient and a network may ask for, and which challenge is the recipient's current one.
//! Strangers and known browsers have one of each, so a stranger can neither lock a member out nor
//! supersede their code.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Challenge, Intent, MemberChallenge, Realm};
use crate::access::device::{DeviceTrust, device_token};
use crate::base::ids::{ChallengeId, VendorId};
use crate::base::input::Contact;
use crate::base::secrets::{Secret, SecretKey};
use crate::base::tables::Table;
use crate::store::db::{Found, Item, Key, RawKey, Stored, Transaction, retrying};
use crate::store::limits::{self, Limit, Window};
use crate::{Ctx, Result, Timestamp};

/// Every customer on a shop's Wi-Fi has the same address, and a launch day brings a queue of them.
const FROM_SHOP_PER_HOUR: u32 = 200;
/// As long as an owner's session, so that a shop run by one person stays known between their sign-ins.
const SHOP_NETWORK_KNOWN_FOR: Duration = Duration::from_hours(14 * 24);

#[derive(Default, Serialize, Deserialize)]
struct RecipientAllowance {
    sends: Window,
    /// The one challenge that holds this address, and until when. Erasure finds it from here.
    current: Option<(ChallengeId, Timestamp)>,
    /// The same for the inbox's other spellings, by their digests. They share its sends and nothing else.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    other_spellings: BTreeMap<String, (ChallengeId, Timestamp)>,
}

/// Bounds the item. A further spelling supersedes the challenge that would end first.
const MOST_SPELLINGS: usize = 20;

impl RecipientAllowance {
    /// Returns the challenge that `new` supersedes.
    fn hold(&mut self, spelling: Option<String>, new: (ChallengeId, Timestamp)) -> Option<ChallengeId> {
        let earlier = match spelling {
            None => self.current.replace(new),
            Some(spelling) => {
                let others = &mut self.other_spellings;
                let first =
                    others.iter().min_by_key(|(_, (_, until))| *until).map(|(first, _)| first.clone());
                let replaced = others.insert(spelling, new);
                replaced.or_else(|| {
                    first.filter(|_| others.len() > MOST_SPELLINGS).and_then(|it| others.remove(&it))
                })
            }
        };
        earlier.map(|(id, _)| id).filter(|id| *id != new.0)
    }
}

/// `None` for an address that is its inbox's plain spelling.
fn spelling(pepper: &SecretKey, contact: &Contact) -> Option<String> {
    (contact.inbox() != *contact).then(|| pepper.digest("spelling", &[contact.as_str().as_bytes()]))
}

impl Item for RecipientAllowance {
    const KIND: &'static str = "recipient_allowance";

    fn discard_at(&self) -> Option<Timestamp> {
        let challenges = self.current.iter().chain(self.other_spellings.values());
        self.sends.discard_at().max(challenges.map(|(_, until)| *until).max())
    }
}

fn recipient_key(
    pepper: &SecretKey,
    realm: &Realm,
    contact: &Contact,
    trust: DeviceTrust,
) -> Key<RecipientAllowance> {
    let recipient = pepper.digest("recipient", &[realm.0.as_bytes(), contact.as_str().as_bytes()]);
    Key::new(Table::Guards, format!("{}#RECIPIENT#{recipient}", realm.0), trust.to_string())
}

/// For the network that this request came from.
fn network_key(ctx: &Ctx, realm: &Realm, trust: DeviceTrust) -> Result<Key<Window>> {
    let pepper = &ctx.secrets().get(Secret::OtpPepper)?.current;
    let network = pepper.digest("network", &[realm.0.as_bytes(), ctx.client.network().as_bytes()]);
    Ok(Window::key(format!("{}#NETWORK#{network}#{trust}", realm.0)))
}

/// Marks the network that staff or the owner have just signed in from as the shop's own. The mark is kept in the
/// network's allowances, so a customer's request reads nothing more. The sign-in is good even if this fails.
pub(crate) async fn note_shop_network(ctx: &Ctx, vendor: VendorId) {
    let step = || async {
        let keys = DeviceTrust::BOTH.map(|trust| network_key(ctx, &Realm::members_of(vendor), trust));
        let keys = keys.into_iter().collect::<Result<Vec<_>>>()?;
        let mut found = ctx.db().read(keys.iter().map(Key::raw).collect()).await?;
        let mut tx = ctx.db().transaction();
        for key in &keys {
            let mut sends = found.take_or_default(key)?;
            sends.raise_until(ctx.now + SHOP_NETWORK_KNOWN_FOR);
            tx.save(&sends);
        }
        tx.commit().await.map(drop)
    };
    retrying(step).await.unwrap_or_else(|error| error.log("a shop's network was not noted"));
}

/// What a device token must vouch for to put its bearer in this recipient's known trust.
fn device_subject(realm: &Realm, contact: &Contact) -> String {
    format!("{}#{}", realm.0, contact.as_str())
}

impl Realm {
    pub fn trust(&self, ctx: &Ctx, device_token: Option<&str>, contact: &Contact) -> Result<DeviceTrust> {
        let peppers = ctx.secrets().get(Secret::OtpPepper)?;
        Ok(DeviceTrust::of(device_token, peppers, &device_subject(self, contact), ctx.now))
    }

    /// A token that puts its bearer in the allowances of a known browser, for each of `contacts`.
    pub fn device_token(&self, ctx: &Ctx, contacts: impl IntoIterator<Item = Contact>) -> Result<String> {
        let subjects: Vec<_> = contacts.into_iter().map(|contact| device_subject(self, &contact)).collect();
        Ok(device_token(ctx.secrets().get(Secret::OtpPepper)?, &subjects, ctx.now))
    }
}

pub(crate) struct AllowanceKeys {
    recipient: Key<RecipientAllowance>,
    spelling: Option<String>,
    network: Key<Window>,
}

impl AllowanceKeys {
    pub fn new(ctx: &Ctx, realm: &Realm, contact: &Contact, trust: DeviceTrust) -> Result<Self> {
        let pepper = &ctx.secrets().get(Secret::OtpPepper)?.current;
        Ok(Self {
            recipient: recipient_key(pepper, realm, &contact.inbox(), trust),
            spelling: spelling(pepper, contact),
            network: network_key(ctx, realm, trust)?,
        })
    }

    pub fn raw(&self) -> Vec<RawKey> {
        vec![self.recipient.raw(), self.network.raw()]
    }

    /// Counts one send against both allowances. Nothing is stored until [`Allowances::save`].
    pub fn take(
        &self,
        found: &mut Found,
        per_recipient: &[Limit],
        per_network: Limit,
        now: Timestamp,
    ) -> Result<Allowances> {
        let mut recipient = found.take_or_default(&self.recipient)?;
        let mut network = found.take_or_default(&self.network)?;
        recipient.sends.take(per_recipient, "recipient", now)?;
        let at_least = if network.is_raised(now) { FROM_SHOP_PER_HOUR } else { 0 };
        network.take(&[Limit { count: per_network.count.max(at_least), ..per_network }], "ip", now)?;
        Ok(Allowances { recipient, spelling: self.spelling.clone(), network })
    }

    /// For a send that failed. The network's hit stays, or failing sends could be tried without end.
    pub async fn give_back(&self, ctx: &Ctx) {
        limits::give_back_within(ctx, &self.recipient, |recipient| &mut recipient.sends).await;
    }
}

pub(crate) struct Allowances {
    recipient: Stored<RecipientAllowance>,
    spelling: Option<String>,
    network: Stored<Window>,
}

impl Allowances {
    pub fn sends_this_hour(&self, now: Timestamp) -> u32 {
        self.recipient.sends.count(Duration::from_hours(1), now)
    }

    /// Saves `challenge` as the recipient's only one, along with the counts.
    pub fn save<P: Intent>(mut self, tx: &mut Transaction, challenge: &Stored<Challenge<P>>) {
        let current = (challenge.challenge_id, challenge.usable_until());
        if let Some(earlier) = self.recipient.hold(self.spelling.take(), current) {
            tx.discard(&Challenge::<P>::key(&challenge.realm, earlier));
        }
        tx.save(challenge);
        self.save_counts(tx);
    }

    pub fn save_counts(self, tx: &mut Transaction) {
        tx.save(&self.recipient);
        tx.save(&self.network);
    }
}

/// Adds to `tx` the deletion of every challenge that holds this address.
pub(crate) async fn withdraw_challenges(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    realm: impl Into<Realm>,
    contact: &Contact,
) -> Result<()> {
    let realm = realm.into();
    let mut places = Vec::new();
    for pepper in ctx.secrets().get(Secret::OtpPepper)?.all() {
        for trust in DeviceTrust::BOTH {
            // Earlier versions kept every address under its own spelling.
            places.push((recipient_key(pepper, &realm, contact, trust), None));
            let in_inbox =
                |spelling| (recipient_key(pepper, &realm, &contact.inbox(), trust), Some(spelling));
            places.extend(spelling(pepper, contact).map(in_inbox));
        }
    }
    let mut found = ctx.db().read(places.iter().map(|(key, _)| key.raw()).collect()).await?;
    for (key, spelling) in &places {
        let held = found.take(key)?.and_then(|allowance| match spelling {
            Some(spelling) => allowance.other_spellings.get(spelling).copied(),
            None => allowance.current,
        });
        if let Some((challenge, _)) = held {
            tx.discard(&MemberChallenge::key(&realm, challenge));
        }
    }
    Ok(())
}
