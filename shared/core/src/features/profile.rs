//! A member's own details and choices.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::access::scope::{MemberCredential, MemberFields};
use crate::base::channel::Channel;
use crate::base::ids::MemberId;
use crate::base::input::Birthday;
use crate::base::input::text::{self, LONGEST_NAME};
use crate::base::language::Language;
use crate::model::member::{self, Consent, Member, Source};
use crate::store::db::retrying;
use crate::{Ctx, Result, Timestamp};

/// A member as they see themselves. It is its own type, so nothing added to the stored item can leak.
#[derive(Serialize, ToSchema)]
#[schema(as = Member)]
pub struct MemberView {
    pub member_id: MemberId,
    #[schema(required)]
    pub name: Option<String>,
    #[schema(required)]
    pub phone_e164: Option<String>,
    #[schema(required)]
    pub email: Option<String>,
    pub phone_verified: bool,
    pub email_verified: bool,
    #[schema(required)]
    pub language: Option<Language>,
    #[schema(required)]
    pub birthday: Option<Birthday>,
    pub has_password: bool,
    pub consent_service: bool,
    /// Whether marketing is allowed on any channel.
    pub consent_marketing: bool,
    /// The latest word for each channel that has one.
    pub marketing: Vec<Consent>,
    pub joined_at: Timestamp,
    #[schema(required)]
    pub last_sign_in_at: Option<Timestamp>,
    pub last_activity_at: Timestamp,
}

impl From<&Member> for MemberView {
    fn from(member: &Member) -> Self {
        Self {
            member_id: member.member_id,
            name: member.name.clone(),
            phone_e164: member.phone.as_ref().map(|phone| phone.address.as_str().to_owned()),
            email: member.email.as_ref().map(|email| email.address.as_str().to_owned()),
            phone_verified: member.phone.as_ref().is_some_and(|phone| phone.verified_at.is_some()),
            email_verified: member.email.as_ref().is_some_and(|email| email.verified_at.is_some()),
            language: member.language,
            birthday: member.birthday,
            has_password: member.has_password(),
            consent_service: member.service_consent_at.is_some(),
            consent_marketing: member.marketing.iter().any(|consent| consent.granted),
            marketing: member.marketing.clone(),
            joined_at: member.joined_at,
            last_sign_in_at: member.last_sign_in_at,
            last_activity_at: member.last_activity_at,
        }
    }
}

/// A field that is left out stays as it is.
#[derive(Deserialize, ToSchema)]
pub struct ProfileChange {
    /// Empty removes the name.
    pub name: Option<String>,
    #[serde(default, deserialize_with = "Language::deserialize_nearest")]
    pub language: Option<Language>,
    /// As `1980-12-24`, or `--12-24` without the year. Empty removes it.
    pub birthday: Option<String>,
    pub marketing: Option<MarketingChoices>,
}

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
pub struct MarketingChoices {
    pub whatsapp: Option<bool>,
    pub sms: Option<bool>,
    pub email: Option<bool>,
}

impl MarketingChoices {
    /// The channels that it has an answer for.
    pub(crate) fn answers(self) -> impl Iterator<Item = (Channel, bool)> {
        [(Channel::Whatsapp, self.whatsapp), (Channel::Sms, self.sms), (Channel::Email, self.email)]
            .into_iter()
            .filter_map(|(channel, choice)| Some((channel, choice?)))
    }
}

impl ProfileChange {
    pub(crate) fn apply(&self, member: &mut Member, source: Source, now: Timestamp) -> Result<()> {
        if self.name.is_some() {
            member.name = text::optional_line("name", self.name.as_deref(), LONGEST_NAME)?;
        }
        member.language = self.language.or(member.language);
        if let Some(typed) = self.birthday.as_deref().map(str::trim) {
            member.birthday = (!typed.is_empty()).then(|| Birthday::parse(typed, now)).transpose()?;
        }
        for (channel, granted) in self.marketing.unwrap_or_default().answers() {
            member.set_consent(channel, granted, source, now);
        }
        Ok(())
    }
}

pub async fn update_profile(
    ctx: &Ctx,
    caller: &MemberCredential,
    change: &ProfileChange,
) -> Result<MemberView> {
    retrying(|| async {
        let MemberFields { vendor, mut member, .. } = caller.authorize(ctx).await?.into_fields();
        change.apply(&mut member, Source::Member, ctx.now)?;
        let mut tx = ctx.db().transaction();
        member::save(&mut tx, &vendor, &mut member, ctx.now)?;
        tx.commit().await?;
        Ok(MemberView::from(&*member))
    })
    .await
}
