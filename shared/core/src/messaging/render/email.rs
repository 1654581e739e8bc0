//! Email, as text and as HTML.

use askama::Template;

use super::Rendered;
use super::wording::Wording;
use crate::messaging::message::{Alert, Content, Message, one_line};
use crate::model::vendor::Color;
use crate::{Error, Result};

#[derive(Template)]
#[template(path = "email.html")]
struct Page<'a> {
    language: &'a str,
    name: &'a str,
    logo_url: Option<&'a str>,
    accent: &'a str,
    on_accent: &'a str,
    subject: &'a str,
    /// What a mailbox shows beside the subject.
    preview: &'a str,
    heading: &'a str,
    greeting: Option<&'a str>,
    lead: &'a str,
    code: Option<CodePart<'a>>,
    link: Option<LinkPart<'a>>,
    closing: &'a str,
    footer: Option<&'a str>,
}

struct CodePart<'a> {
    digits: &'a str,
    expiry: String,
}

struct LinkPart<'a> {
    url: &'a str,
    button: &'a str,
    expiry: String,
    fallback: &'a str,
}

pub(super) fn render(message: &Message, wording: &Wording) -> Result<Rendered> {
    let name = message.brand.one_line_name();
    let about = match &message.content {
        Content::Alert { business, .. } => one_line(business),
        _ => name.clone(),
    };
    let named = |words: &str| words.replace("{name}", &about);
    let (topic, opening, closing, content) = match &message.content {
        Content::Code(content) => (
            wording.code(content.purpose),
            wording.code_sentences(content),
            &wording.keep_secret,
            Some(content),
        ),
        Content::Invitation { .. } => {
            (&wording.invitation, wording.invitation.sentence.clone(), &wording.invitation_closing, None)
        }
        Content::Alert { alert, .. } => {
            let topic = wording.alert(*alert);
            let closing = if matches!(alert, Alert::CeilingRequest | Alert::VendorEmailStopped) {
                &wording.operator_closing
            } else {
                &wording.alert_closing
            };
            (topic, topic.sentence.clone(), closing, None)
        }
        Content::Notice(notice) => {
            let topic = wording.notice(*notice);
            (topic, topic.sentence.clone(), &wording.not_you, None)
        }
    };
    let own = content.map(|content| content.own.clone()).unwrap_or_default();
    let subject = own.subject.as_deref().map_or_else(|| named(&topic.subject), one_line);
    let (opening, closing) = (named(&opening), named(closing));
    let link = content.and_then(|content| content.link.as_ref()).map(|link| LinkPart {
        url: &link.url,
        button: &wording.link_button,
        expiry: wording.with_time(&wording.link_expiry, link.minutes),
        fallback: &wording.link_fallback,
    });

    let link_text =
        link.as_ref().map(|link| format!("{}\n{}\n{}\n\n", wording.link_lead, link.url, link.expiry));
    let page_link = match &message.content {
        Content::Invitation { url } => Some((url, &wording.invitation_button, &wording.invitation_note)),
        Content::Alert { url, .. } => {
            url.as_ref().map(|url| (url, &wording.alert_button, &wording.alert_note))
        }
        Content::Code(_) | Content::Notice(_) => None,
    };
    let (link, link_text) = page_link.map_or((link, link_text), |(url, button, note)| {
        let link = LinkPart { url, button, expiry: note.clone(), fallback: &wording.link_fallback };
        (Some(link), Some(format!("{url}\n{note}\n\n")))
    });
    let standard = format!("{opening}\n\n{}{closing}", link_text.unwrap_or_default());
    let paragraphs = [own.greeting.as_deref(), Some(standard.as_str()), own.footer.as_deref()];
    let text = paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n\n") + "\n";
    let page = Page {
        language: message.language.as_str(),
        name: &name,
        logo_url: own.logo_url.as_deref(),
        accent: message.brand.color.as_str(),
        on_accent: readable_on(&message.brand.color),
        subject: &subject,
        preview: &opening,
        heading: &topic.heading,
        greeting: own.greeting.as_deref(),
        lead: match (content, &link) {
            (Some(_), Some(_)) => &wording.or_enter_code,
            (Some(_), None) => &wording.enter_code,
            (None, _) => &opening,
        },
        code: content.map(|content| CodePart {
            digits: content.code.expose(),
            expiry: wording.with_time(&wording.code_expiry, content.minutes),
        }),
        link,
        closing: &closing,
        footer: own.footer.as_deref(),
    };
    let html = page.render().map_err(Error::internal)?;
    Ok(Rendered { subject: Some(subject), text, html: Some(html) })
}

/// Black or white, whichever contrasts more. By WCAG's measure that is at least 4.5 to 1 on any colour.
fn readable_on(color: &Color) -> &'static str {
    let [_, red, green, blue] =
        u32::from_str_radix(color.as_str().trim_start_matches('#'), 16).unwrap_or_default().to_be_bytes();
    let linear = |byte: u8| match f64::from(byte) / 255.0 {
        value if value <= 0.04045 => value / 12.92,
        value => ((value + 0.055) / 1.055).powf(2.4),
    };
    let luminance = 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
    if luminance > 0.179 { "black" } else { "white" }
}
