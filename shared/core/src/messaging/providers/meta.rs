//! WhatsApp through Meta's Cloud API.

use async_trait::async_trait;
use serde_json::json;
use url::Url;

use super::http::{Endpoint, ErrorCodes};
use super::setting::{ByLanguage, WHATSAPP_BASE_URL, base_url, checked, is_digits, is_language, missing};
use super::template_code;
use crate::base::settings::{Env, SettingError};
use crate::messaging::message::Message;
use crate::messaging::report::MessageRef;
use crate::messaging::sender::{SendFailure, Sender};

const API: &str = "https://graph.facebook.com/v24.0";
/// Experiment, country, bad number, own number, no WhatsApp, not on a test list, outside the window,
/// held back, opted out, too many to one person.
pub(crate) const RECIPIENT_ERRORS: &[u64] =
    &[130472, 130497, 131009, 131021, 131026, 131030, 131047, 131049, 131050, 131056];
const ERRORS: ErrorCodes = ErrorCodes { pointers: &["/error/code"], of_recipient: RECIPIENT_ERRORS };

pub(super) struct Meta {
    endpoint: Endpoint,
    token: String,
    template: String,
    languages: ByLanguage,
}

impl Meta {
    pub fn load(env: &Env, token: String) -> Result<Self, SettingError> {
        const NUMBER_ID: &str = "WHATSAPP_PHONE_NUMBER_ID";
        let base = base_url(env, WHATSAPP_BASE_URL, API)?;
        let endpoint = match checked(env, NUMBER_ID, "the number's id, not the number", is_digits)? {
            Some(id) => Endpoint::new("Meta", base, &[&id, "messages"]),
            None if is_graph_root(&base) => return Err(missing(NUMBER_ID)),
            None => Endpoint::new("Meta", base, &["messages"]),
        };
        let template = checked(env, "WHATSAPP_TEMPLATE_NAME", "lower-case letters, digits and _", |name| {
            name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_')
        })?;
        let template = template.unwrap_or_else(|| "verification_code".to_owned());
        Ok(Self { endpoint, token, template, languages: languages(env)? })
    }
}

/// Any other base address is taken to stand for one number already.
fn is_graph_root(base: &Url) -> bool {
    let last = base.path().trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    base.host_str() == Some("graph.facebook.com") && !is_digits(last)
}

fn languages(env: &Env) -> Result<ByLanguage, SettingError> {
    const NAME: &str = "WHATSAPP_TEMPLATE_LANGUAGES";
    let tags = env.clone().or(NAME, "en_US".to_owned()).list(NAME);
    let pairs: Option<Vec<_>> =
        tags.into_iter().map(|tag| is_language(&tag).then(|| (tag.clone(), tag))).collect();
    pairs
        .and_then(ByLanguage::new)
        .ok_or_else(|| SettingError::new(NAME, "expected a list like en_US,es,pt_BR"))
}

#[async_trait]
impl Sender for Meta {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let code = json!([{"type": "text", "text": template_code(message)?.code.expose()}]);
        let body = json!({
            "messaging_product": "whatsapp",
            "recipient_type": "individual",
            "to": message.to.as_str(),
            "biz_opaque_callback_data": MessageRef::from(message).to_string(),
            "type": "template",
            "template": {
                "name": self.template,
                "language": {"code": self.languages.get(message.language)},
                "components": [
                    {"type": "body", "parameters": code},
                    {"type": "button", "sub_type": "url", "index": "0", "parameters": code},
                ],
            },
        });
        self.endpoint.post(&ERRORS, |request| request.bearer_auth(&self.token).json(&body)).await
    }
}
