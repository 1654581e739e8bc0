//! The owner's wording of the sign-in email, and its preview.

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use crate::access::scope::{InPerson, OwnerScope};
use crate::base::channel::Channel;
use crate::base::ids::MessageId;
use crate::base::input::{Code, Contact, Email};
use crate::features::settings::in_section;
use crate::features::signin::own_parts;
use crate::messaging::message::{CodeContent, CodePurpose, Content, LinkContent, Message};
use crate::messaging::render::Rendered;
use crate::model::vendor::{EmailWording, EmailWordings, Method, Pages, Vendor};
use crate::store::db::{Revision, Stored, commit_with, retrying};
use crate::{Ctx, Error, Result};

#[derive(Serialize, ToSchema)]
pub struct SignInEmail {
    /// Null until a wording is first saved.
    #[schema(required)]
    pub revision: Option<Revision>,
    /// A language that is not listed has the standard wording.
    pub wordings: Vec<EmailWording>,
}

impl From<Stored<EmailWordings>> for SignInEmail {
    fn from(stored: Stored<EmailWordings>) -> Self {
        Self { revision: stored.revision().cloned(), wordings: stored.into_inner().wordings }
    }
}

pub async fn view(ctx: &Ctx, scope: &OwnerScope) -> Result<SignInEmail> {
    Ok(ctx.db().get_or_default(&EmailWordings::key(scope.vendor.vendor_id)).await?.into())
}

#[derive(Deserialize, ToSchema)]
pub struct SignInEmailEdit {
    pub revision: Option<Revision>,
    pub wording: EmailWording,
}

/// For the owner in person, since these words could talk a customer out of their code.
pub async fn edit(ctx: &Ctx, scope: &InPerson<OwnerScope>, edit: &SignInEmailEdit) -> Result<SignInEmail> {
    let wording = edit.wording.tidied().map_err(in_section("wording"))?;
    retrying(|| async {
        let mut stored = ctx.db().get_or_default(&EmailWordings::key(scope.vendor.vendor_id)).await?;
        if stored.revision() != edit.revision.as_ref() {
            let message = "Someone else changed this meanwhile. Load it again, then make your change.";
            return Err(Error::conflict("revision", message));
        }
        stored.set(wording.clone());
        commit_with(scope.transaction(ctx, "sign_in_email.edit", json!(wording)), &mut stored).await?;
        Ok(stored.into())
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct EmailPreviewRequest {
    pub wording: EmailWording,
    /// Shows the email of someone whose name is not known, and whose request had no reference.
    #[serde(default)]
    pub anonymous: bool,
}

#[derive(Serialize, ToSchema)]
pub struct EmailPreview {
    pub subject: String,
    pub text: String,
    pub html: String,
}

/// The email as it would be sent, with an invented member, reference, code and link.
pub fn preview(ctx: &Ctx, scope: &OwnerScope, request: &EmailPreviewRequest) -> Result<EmailPreview> {
    let (vendor, wording): (&Vendor, _) =
        (&scope.vendor, request.wording.tidied().map_err(in_section("wording"))?);
    let policy = &vendor.sign_in;
    let (name, reference) = (!request.anonymous).then_some(("Alex Morgan", "A-1042")).unzip();
    let page =
        policy.link_url.clone().or_else(|| Some(Pages::of(ctx, vendor, false)?.address("login/verify")));
    let link = page.filter(|_| policy.methods.contains(&Method::Link));
    let message = Message {
        id: MessageId::random(),
        brand: vendor.into(),
        channel: Channel::Email,
        to: Contact::Email(Email::parse("alex@example.com")?),
        language: wording.language,
        content: Content::Code(CodeContent {
            purpose: CodePurpose::SignIn,
            code: Code::parse("123456")?,
            minutes: policy.code_minutes.into(),
            link: link
                .map(|page| LinkContent { url: format!("{page}#…"), minutes: policy.link_minutes.into() }),
            page_host: None,
            own: own_parts(ctx, vendor, Some(&wording), name, reference),
        }),
    };
    let Rendered { subject, text, html } = message.render()?;
    Ok(EmailPreview { subject: subject.unwrap_or_default(), text, html: html.unwrap_or_default() })
}
