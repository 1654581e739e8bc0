//! Where the demo's messages go instead of to a phone or a mailbox.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use askama::Template;
use async_trait::async_trait;
use aws_config::SdkConfig;
use axum::response::{Html, Redirect};
use axum::routing::{get, post};
use regulars_core::base::channel::Channel;
use regulars_core::base::settings::{Env, SettingError};
use regulars_core::messaging::callbacks::receive_ses_event;
use regulars_core::messaging::message::{Content, Message};
use regulars_core::messaging::providers::Providers;
use regulars_core::messaging::report::MessageRef;
use regulars_core::messaging::sender::{FailureKind, SendFailure, Sender};
use regulars_core::model::vendor::Dkim;
use regulars_core::{Ctx, Error};
use regulars_http::{ApiResult, Json, Query, Routes};
use serde::{Deserialize, Serialize};
use serde_json::json;

const KEPT: usize = 1000;
const SHOWN: usize = 30;

#[derive(Clone, Debug, Serialize)]
pub struct InboxMessage {
    pub channel: Channel,
    /// The vendor's own address, when an email is from it.
    #[serde(skip)]
    pub from: Option<String>,
    pub to: String,
    pub subject: Option<String>,
    pub text: String,
    pub html: Option<String>,
    /// What a provider would hand back with its report.
    #[serde(skip)]
    pub reference: String,
}

impl InboxMessage {
    pub fn link(&self) -> Option<&str> {
        self.text.lines().find(|line| line.starts_with("http://") || line.starts_with("https://"))
    }
}

#[derive(Default)]
pub struct Inbox {
    kept: Mutex<VecDeque<InboxMessage>>,
    /// Lets a WhatsApp set-up be tried. The inbox keeps a copy of what it accepts.
    whatsapp: Option<Providers>,
}

#[derive(Deserialize)]
struct Filter {
    to: Option<String>,
}

#[derive(Template)]
#[template(path = "inbox.html")]
struct Page {
    messages: Vec<InboxMessage>,
}

impl Inbox {
    pub async fn load(env: &Env) -> Result<Self, SettingError> {
        let whatsapp =
            Providers::load_whatsapp(&super::without_aws(env), &SdkConfig::builder().build()).await?;
        Ok(Self { whatsapp, ..Self::default() })
    }

    /// Newest first.
    pub fn messages(&self, to: Option<&str>) -> Vec<InboxMessage> {
        // A `+` left unescaped in a query string arrives as a space.
        let to = to.filter(|to| !to.is_empty()).map(|to| to.replace(' ', "+").to_lowercase());
        let all = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().filter(|message| to.as_ref().is_none_or(|to| message.to == *to)).cloned().collect()
    }

    pub fn routes(self: Arc<Self>) -> Routes {
        let inbox = Arc::clone(&self);
        let bounce = async move |ctx: Ctx, Query(filter): Query<Filter>| inbox.bounce(&ctx, &filter).await;
        let inbox = Arc::clone(&self);
        let list = async move |Query(filter): Query<Filter>| Json(inbox.messages(filter.to.as_deref()));
        let page = async move |Query(filter): Query<Filter>| self.page(&filter);
        Routes::new()
            .route("/dev/messages", get(list))
            .route("/dev/inbox", get(page))
            .route("/dev/bounce", post(bounce))
    }

    /// Plays SES reporting that the newest email to an address has bounced.
    async fn bounce(&self, ctx: &Ctx, filter: &Filter) -> ApiResult<Redirect> {
        let newest = self.messages(filter.to.as_deref()).into_iter().find(|it| it.channel == Channel::Email);
        let email = newest.ok_or(Error::NotFound("email"))?;
        let event = json!({
            "eventType": "Bounce",
            "bounce": {"bounceType": "Permanent", "bounceSubType": "General"},
            "mail": {"destination": [email.to], "tags": {"regulars-message": [email.reference]}},
        });
        receive_ses_event(ctx, &event).await?;
        Ok(Redirect::to("/dev/inbox"))
    }

    fn page(&self, filter: &Filter) -> ApiResult<Html<String>> {
        let messages = self.messages(filter.to.as_deref()).into_iter().take(SHOWN).collect();
        Ok(Html(Page { messages }.render().map_err(Error::internal)?))
    }
}

#[async_trait]
impl Sender for Inbox {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let rendered = message.render().map_err(|error| FailureKind::Provider.because(error))?;
        if let Some(provider) = self.whatsapp.as_ref().filter(|_| message.channel == Channel::Whatsapp) {
            provider.send(message).await?;
        }
        let mut all = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        all.push_front(InboxMessage {
            channel: message.channel,
            from: message
                .brand
                .address
                .as_ref()
                .filter(|_| message.channel == Channel::Email)
                .map(|address| address.as_str().to_owned()),
            to: message.to.as_str().to_owned(),
            subject: rendered.subject,
            text: match (message.channel, &message.content) {
                // WhatsApp fixes an authentication template's words, and puts them in the reader's language itself.
                (Channel::Whatsapp, Content::Code(content)) => format!(
                    "{} is your verification code. For your security, do not share this code.",
                    content.code.expose()
                ),
                _ => rendered.text,
            },
            html: rendered.html,
            reference: MessageRef::from(message).to_string(),
        });
        all.truncate(KEPT);
        Ok(())
    }

    async fn create_identity(&self, _domain: &str) -> Result<Dkim, Error> {
        let tokens = ["demo1", "demo2", "demo3"].map(str::to_owned).into();
        Ok(Dkim { tokens, zone: "dkim.invalid".to_owned() })
    }

    /// Nothing leaves the inbox, so any domain will do.
    async fn is_identity_verified(&self, _domain: &str) -> Result<bool, Error> {
        Ok(true)
    }
}
