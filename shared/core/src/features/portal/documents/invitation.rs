//! Sending a document. An invitation is only an address: whoever opens it must still sign in as the member.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::write::with_member;
use super::{Document, DocumentRecord, DocumentStatus, record};
use crate::access::scope::InPerson;
use crate::access::scope::{OwnerScope, VendorActor};
use crate::base::channel::Channel;
use crate::base::ids::{MemberId, MessageId, VendorId};
use crate::base::input::Contact;
use crate::messaging::budget::{Audience, Spending};
use crate::messaging::dispatch::deliver_in_job;
use crate::messaging::message::{Content, Message};
use crate::messaging::suppression::Suppression;
use crate::model::doctype::Doctype;
use crate::model::member::{Folder, Member};
use crate::model::vendor::{Pages, Vendor};
use crate::store::db::{Transaction, commit_with, retrying};
use crate::store::jobs::{self, Progress, Task};
use crate::store::keys::member_partition;
use crate::store::limits::{Limit, Window};
use crate::store::queue::Queue;
use crate::{Ctx, Error, Result};

const INVITATIONS_PER_MEMBER: Limit = Limit::daily(10);

#[derive(Deserialize, ToSchema)]
pub struct DocumentSending {
    /// `sms` or `email`. Without one no message is sent, and you pass the address on yourself.
    pub channel: Option<Channel>,
}

#[derive(Serialize, ToSchema)]
pub struct SentDocument {
    pub document: DocumentRecord,
    pub invitation_url: String,
}

pub async fn send(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    at: (MemberId, Doctype, u32),
    sending: &DocumentSending,
) -> Result<SentDocument> {
    let vendor = &scope.vendor;
    retrying(|| async {
        let (mut member, mut document) = with_member(ctx, scope, at).await?;
        if !vendor.portal.documents {
            return Err(Error::conflict(
                "portal.documents",
                "Switch documents on in the portal's settings first.",
            ));
        }
        let invitation_url = address(ctx, vendor, &document)?;
        // Copying the address again is no new sending, and keeps the record of the opening.
        if !document.is_visible() || sending.channel.is_some() {
            document.opened_at = None;
        }
        if !document.is_visible() {
            document.status = DocumentStatus::Sent;
        }
        document.sent_at.get_or_insert(ctx.now);

        let mut facts = document.facts();
        facts
            .as_object_mut()
            .map(|it| it.insert("channel".to_owned(), sending.channel.map(Channel::as_str).into()));
        let mut tx = VendorActor::of(scope).transaction(ctx, &mut member, "document.send", facts)?;
        if let Some(channel) = sending.channel {
            queue(ctx, &mut tx, vendor, &member, document.sequence, channel).await?;
        }
        commit_with(tx, &mut document).await?;
        Ok(SentDocument { document: record(&document)?, invitation_url })
    })
    .await
}

fn address(ctx: &Ctx, vendor: &Vendor, document: &Document) -> Result<String> {
    let pages =
        Pages::of(ctx, vendor, true).ok_or_else(|| Error::internal("an invitation needs PUBLIC_URL"))?;
    let (doctype, number) = (document.doctype.as_str(), document.doc_no);
    Ok(pages.address(&format!(
        "login?redirect=documents&action=openDocument&doctype={doctype}&userDocNo={number}"
    )))
}

/// The address in a message, which opens the sign-in page at the field for the address that it went to.
fn address_for(ctx: &Ctx, vendor: &Vendor, document: &Document, to: &Contact) -> Result<String> {
    let opens_at_it =
        vendor.sign_in.usable_channels(&ctx.app.settings).first().is_some_and(|it| it.reaches(to));
    let field = match to {
        _ if opens_at_it => "",
        Contact::Phone(_) => "&by=phone",
        Contact::Email(_) => "&by=email",
    };
    Ok(address(ctx, vendor, document)? + field)
}

fn recipient(ctx: &Ctx, vendor: &Vendor, member: &Member, channel: Channel) -> Result<Contact> {
    let refuse = |message| Err(Error::invalid("channel", message));
    match member.contacts().find(|contact| channel.reaches(contact)) {
        _ if channel == Channel::Whatsapp => refuse("WhatsApp carries only sign-in codes. Use sms or email."),
        None => refuse("The member has no address for this channel."),
        Some(contact) if !vendor.may_message(&contact) => {
            refuse("This business does not send to that country.")
        }
        Some(contact) => require_sign_in_by(ctx, vendor, channel, &contact).map(|()| contact),
    }
}

/// An invitation to an address that cannot sign in would lead its reader to a door that stays shut.
fn require_sign_in_by(ctx: &Ctx, vendor: &Vendor, channel: Channel, to: &Contact) -> Result<()> {
    let settings = &ctx.app.settings;
    let (reason, message) = match to {
        _ if vendor.sign_in.usable_channels(settings).iter().any(|it| it.reaches(to)) => return Ok(()),
        _ if !settings.has_provider(channel) => {
            ("channel_unavailable", "This installation cannot send email. Send it by SMS, or copy the link.")
        }
        Contact::Email(_) => (
            "channel_not_allowed",
            "Clients cannot sign in by email here. Add email to the sign-in policy's channels, then send again.",
        ),
        Contact::Phone(_) => (
            "channel_not_allowed",
            "Clients cannot sign in by phone here. Add SMS to the sign-in policy's channels, then send again.",
        ),
    };
    Err(Error::AgainstPolicy { field: "channel", reason, message })
}

async fn require_deliverable(ctx: &Ctx, vendor: &Vendor, to: &Contact) -> Result<()> {
    let Contact::Email(email) = to else { return Ok(()) };
    let (reason, message) = match Suppression::of(ctx, Some(vendor.vendor_id), email)
        .await?
        .obstacle_to_unasked()
    {
        _ if vendor.email_stop.is_some() => {
            ("email_stopped", "Your email is stopped. Send it by SMS, or copy the link.")
        }
        Some(reason) => (
            reason,
            "Email to this address is blocked. The member's page says why. Send it by SMS, or copy the link.",
        ),
        None => return Ok(()),
    };
    Err(Error::AgainstPolicy { field: "channel", reason, message })
}

/// Refuses now what the worker could not send today, while the owner can still copy the address instead.
async fn queue(
    ctx: &Ctx,
    tx: &mut Transaction<'_>,
    vendor: &Vendor,
    member: &Member,
    sequence: u32,
    channel: Channel,
) -> Result<()> {
    let (to, Folder { vendor_id, member_id }) =
        (recipient(ctx, vendor, member, channel)?, Folder::of(member));
    require_deliverable(ctx, vendor, &to).await?;
    let rate_key = Window::key(format!("{}#INVITATIONS", member_partition(vendor_id, member_id)));
    let mut found =
        ctx.db().read([Spending::keys(ctx, vendor_id, &to)?, vec![rate_key.raw()]].concat()).await?;
    Spending::new(ctx, Some(vendor), &to, Audience::Known)?.check(ctx, &mut found).await?;
    let mut rate = found.take_or_default(&rate_key)?;
    rate.take(&[INVITATIONS_PER_MEMBER], "recipient", ctx.now)?;
    tx.save(&rate);
    let invitation = Invitation { vendor_id, member_id, sequence, channel, message_id: MessageId::random() };
    jobs::enqueue(tx, Some(vendor_id), invitation, ctx.now);
    Ok(())
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Invitation {
    vendor_id: VendorId,
    member_id: MemberId,
    sequence: u32,
    channel: Channel,
    message_id: MessageId,
}

#[async_trait]
impl Task for Invitation {
    const KIND: &'static str = "send_invitation";
    const QUEUE: Queue = Queue::Ordinary;

    async fn run(&mut self, ctx: &Ctx, _: &mut Transaction<'_>) -> Result<Progress> {
        self.deliver(ctx).await.map(|()| Progress::Done)
    }
}

impl Invitation {
    /// Sends nothing if the member, their address or the document has gone meanwhile.
    async fn deliver(&self, ctx: &Ctx) -> Result<()> {
        let Self { vendor_id, member_id, sequence, channel, message_id } = *self;
        let (vendor_key, member_key) = (Vendor::key(vendor_id), Member::key(vendor_id, member_id));
        let document_key = Document::key(Folder { vendor_id, member_id }, sequence);
        let mut found = ctx.db().read(vec![vendor_key.raw(), member_key.raw(), document_key.raw()]).await?;
        let vendor = found.take(&vendor_key)?.filter(|it| it.require_open().is_ok() && it.portal.documents);
        let document = found.take(&document_key)?.filter(|it| it.is_visible());
        let (Some(vendor), Some(member), Some(document)) = (vendor, found.take(&member_key)?, document)
        else {
            return Ok(());
        };
        let Ok(to) = recipient(ctx, &vendor, &member, channel) else { return Ok(()) };

        let spending = Spending::new(ctx, Some(&vendor), &to, Audience::Known)?;
        let url = address_for(ctx, &vendor, &document, &to)?;
        let message = Message {
            id: message_id,
            brand: (&*vendor).into(),
            channel,
            to,
            language: member.language.unwrap_or(vendor.language),
            content: Content::Invitation { url },
        };
        deliver_in_job(ctx, message, &spending).await
    }
}
