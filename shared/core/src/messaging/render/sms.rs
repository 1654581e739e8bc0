//! Text messages. A segment holds 160 characters of the GSM-7 alphabet, but only 70 once any other appears.

use unicode_normalization::UnicodeNormalization;

use super::wording::Wording;
use crate::base::channel::Channel;
use crate::messaging::message::{Content, Message, one_line};

const GSM_BEYOND_ASCII: &str = "£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà€";

pub(super) fn render(message: &Message, wording: &Wording) -> String {
    let name = without_web_otp(message.brand.one_line_name());
    let content = match &message.content {
        Content::Code(content) => content,
        Content::Invitation { url } => {
            return format!("{}\n{url}", with_name(&wording.invitation.sentence, &name));
        }
        Content::Alert { alert, business, .. } => {
            return with_name(&wording.alert(*alert).sentence, &without_web_otp(one_line(business)));
        }
        Content::Notice(notice) => {
            return with_name(
                &format!("{} {}", wording.notice(*notice).sentence, wording.not_you_short),
                &name,
            );
        }
    };
    let mut text = with_name(&wording.code_sentences(content), &name);
    if message.channel == Channel::Sms {
        text.extend(content.link.as_ref().map(|link| format!("\n{}", link.url)));
        text.extend(content.page_host.as_ref().map(|host| format!("\n\n@{host} #{}", content.code.expose())));
    }
    text
}

/// Breaks up `@host #code`, in case a phone looks for it outside the last line.
fn without_web_otp(name: String) -> String {
    if name.contains('#') { name.replace("@ ", "@").replace('@', "@ ") } else { name }
}

/// Our words give up their accents to stay in GSM-7, and the name its typographic punctuation. A name's
/// letters are never changed; if they rule GSM-7 out, nothing else need be either.
fn with_name(words: &str, name: &str) -> String {
    let plain_name = plain_punctuation(name);
    if !plain_name.chars().all(is_gsm) {
        return words.replace("{name}", name);
    }
    let unaccented = |c: char| if is_gsm(c) { c } else { c.nfd().next().unwrap_or(c) };
    plain_punctuation(words).chars().map(unaccented).collect::<String>().replace("{name}", &plain_name)
}

fn is_gsm(c: char) -> bool {
    (matches!(c, ' '..='~') && c != '`') || GSM_BEYOND_ASCII.contains(c)
}

fn plain_punctuation(text: &str) -> String {
    let plain = |c| match c {
        '‘' | '’' | '‚' | '‹' | '›' | '′' | 'ʼ' | '´' | '`' => '\'',
        '“' | '”' | '„' | '«' | '»' | '″' => '"',
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '•' | '·' => '-',
        other => {
            if other.is_whitespace() {
                ' '
            } else {
                other
            }
        }
    };
    text.replace('…', "...").chars().map(plain).collect()
}
