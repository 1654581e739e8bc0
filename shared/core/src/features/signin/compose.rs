//! The message that carries a challenge's code and link.

use super::link_page::Landing;
use super::{Challenge, Intent, MemberChallenge};
use crate::base::ids::MessageId;
use crate::messaging::message::{Brand, CodeContent, CodePurpose, Content, LinkContent, Message, OwnParts};
use crate::model::vendor::{Pages, Vendor};
use crate::{Ctx, Result};

pub(super) fn compose(
    ctx: &Ctx,
    vendor: &Vendor,
    challenge: &mut MemberChallenge,
    to_member: bool,
) -> Result<Message> {
    if challenge.leads_to_removed_site(&vendor.sign_in) {
        challenge.lead_to(vendor.sign_in.link_url.clone());
    }
    let landing = match vendor.sign_in.link_page(challenge.intent.link_url.as_deref())? {
        Some(page) => Some(Landing::in_app(page)),
        None => Pages::of(ctx, vendor, challenge.intent.on_own_domain).as_ref().map(Landing::ours),
    };
    challenge.message_for(ctx, vendor.into(), challenge.intent.purpose.wording(to_member), landing)
}

impl<P: Intent> Challenge<P> {
    /// Adds a link secret to the challenge, which must then be saved before the message goes out.
    pub fn message(
        &mut self,
        ctx: &Ctx,
        brand: Brand,
        purpose: CodePurpose,
        pages: Option<&Pages>,
    ) -> Result<Message> {
        self.message_for(ctx, brand, purpose, pages.map(Landing::ours))
    }

    fn message_for(
        &mut self,
        ctx: &Ctx,
        brand: Brand,
        purpose: CodePurpose,
        landing: Option<Landing>,
    ) -> Result<Message> {
        let minutes_until = |moment| ctx.now.seconds_until(moment).div_ceil(60);
        let live_link =
            self.link.as_ref().map(|link| link.expires_at).filter(|expires_at| ctx.now < *expires_at);
        let link = landing.as_ref().zip(live_link).and_then(|(landing, expires_at)| {
            let url = format!("{}#{}", landing.link_url, self.mint_link()?);
            Some(LinkContent { url, minutes: minutes_until(expires_at) })
        });
        Ok(Message {
            id: MessageId::random(),
            brand,
            channel: self.channel,
            to: self.contact.clone(),
            language: self.language,
            content: Content::Code(CodeContent {
                purpose,
                code: self.code(ctx)?,
                minutes: minutes_until(self.code_expires_at),
                link,
                page_host: landing.and_then(|landing| landing.host),
                own: OwnParts::default(),
            }),
        })
    }
}
