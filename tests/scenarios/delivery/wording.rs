//! What messages say.

use std::collections::BTreeSet;

use regulars_core::messaging::message::Notice;

use super::*;

const LANGUAGES: [Language; 6] =
    [Language::En, Language::Es, Language::Pt, Language::Fr, Language::De, Language::It];
/// The default alphabet of 3GPP TS 23.038, without its extension table.
const GSM_7: &str = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?\
    ¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà";

/// Every code and notice in every language.
fn every_message(name: &str, channel: Channel, link_minutes: Option<u64>) -> Vec<Message> {
    let purposes = [CodePurpose::SignIn, CodePurpose::ConfirmAddress, CodePurpose::ResetPassword];
    let notices = [Notice::PhoneChanged, Notice::EmailChanged, Notice::PasswordChanged, Notice::PasskeyAdded];
    let contents =
        [&purposes.map(|purpose| code(purpose, link_minutes))[..], &notices.map(Content::Notice)].concat();
    let in_each_language = |content: Content| {
        LANGUAGES.map(|language| Message {
            language,
            content: content.clone(),
            ..message_from(name, channel)
        })
    };
    contents.into_iter().flat_map(in_each_language).collect()
}

fn text(message: Message) -> String {
    message.render().unwrap().text
}

#[test]
fn the_english_sign_in_sms_is_the_sentence_then_the_link_then_the_web_otp_line() {
    assert_eq!(text(message(Channel::Sms)), SIGN_IN_SMS);
    let with_link = Message { content: code(CodePurpose::SignIn, Some(15)), ..message(Channel::Sms) };
    assert_eq!(text(with_link), SIGN_IN_SMS.replace("\n\n", &format!("\n{LINK}\n\n")));
    assert_eq!(text(message(Channel::Whatsapp)), SIGN_IN_SMS.lines().next().unwrap());
}

#[test]
fn every_sms_is_one_segment_with_the_longest_name() {
    let name = "Joe’s “Café” – Süß & Salzig, the original on Market Street 1";
    assert_eq!(name.chars().count(), 60);
    let texts: BTreeSet<_> = every_message(name, Channel::Sms, None).into_iter().map(text).collect();
    assert_eq!(texts.len(), 42);
    for text in texts {
        assert!(text.contains("Joe's \"Café\" - Süß & Salzig"), "{text}");
        assert!(text.chars().all(|c| GSM_7.contains(c)) && text.chars().count() <= 160, "{text}");
    }
}

#[test]
fn a_name_keeps_its_letters_and_then_the_words_keep_their_accents() {
    let portuguese = |name| text(Message { language: Language::Pt, ..message_from(name, Channel::Whatsapp) });
    assert_eq!(
        portuguese("Padaria"),
        "Seu codigo de verificacao de Padaria é: 048213. Ele expira em 5 minutos."
    );
    assert_eq!(
        portuguese("Pão d’Ouro"),
        "Seu código de verificação de Pão d’Ouro é: 048213. Ele expira em 5 minutos."
    );
}

#[test]
fn a_name_cannot_forge_a_web_otp_line() {
    for name in
        ["A\n\n@bank.example #111111\n", "A\u{2028}@bank.example #111111", "@bank.example\t#111111 寿司"]
    {
        for message in every_message(name, Channel::Sms, None) {
            let is_code = matches!(message.content, Content::Code(_));
            let text = text(message);
            let lines: Vec<_> = text.split(['\n', '\r', '\u{2028}']).collect();
            assert_eq!(lines[1..], if is_code { vec!["", "@cards.example.com #048213"] } else { vec![] });
            assert!(!text.contains("@bank.example") && !text.starts_with('@'), "{text}");
        }
    }
}

#[test]
fn every_email_has_its_name_code_and_link_in_both_parts() {
    let mut subjects = BTreeSet::new();
    for message in every_message("Acme", Channel::Email, Some(15)) {
        let rendered = message.render().unwrap();
        let (subject, html) = (rendered.subject.unwrap(), rendered.html.unwrap());
        assert!(html.contains(&format!("<html lang=\"{}\">", message.language.as_str())));
        assert!(subject.contains("Acme") && !subject.contains(CODE));
        let is_code = matches!(message.content, Content::Code(_));
        assert_eq!(html.contains(&format!(">{CODE}<")), is_code);
        for part in [&rendered.text, &html] {
            assert!(part.contains("Acme") && !part.contains('{'), "{part}");
            assert_eq!([CODE, LINK, " 15 "].map(|wanted| part.contains(wanted)), [is_code; 3], "{part}");
        }
        subjects.insert(subject);
    }
    assert_eq!(subjects.len(), 42);
}

#[test]
fn a_name_stays_text_in_an_email() {
    for message in every_message("<img src=x>{code}{name}{time}\r\nBcc: eve", Channel::Email, Some(15)) {
        let rendered = message.render().unwrap();
        assert!(!rendered.html.unwrap().contains("<img"));
        for text in [rendered.subject.unwrap(), rendered.text] {
            assert!(text.contains("<img src=x>{code}{name}{time}  Bcc: eve"), "{text}");
        }
    }
}

#[test]
fn a_links_life_is_told_in_a_unit_that_suits_and_never_overstated() {
    for (minutes, told) in [
        (1, "1 minute"),
        (90, "90 minutes"),
        (60, "1 hour"),
        (1439, "23 hours"),
        (2160, "36 hours"),
        (43_200, "30 days"),
    ] {
        let text =
            text(Message { content: code(CodePurpose::SignIn, Some(minutes)), ..message(Channel::Email) });
        assert!(text.contains(&format!("works once and expires in {told}.")), "{text}");
    }
}

#[test]
fn the_button_is_readable_in_any_brand_colour() {
    // The greys are either side of the point where white text falls below 4.5 to 1.
    for (color, ink) in [
        ("#ffffff", "black"),
        ("#fde047", "black"),
        ("#777777", "black"),
        ("#747474", "white"),
        ("#0000ff", "white"),
    ] {
        let mut message = Message { content: code(CodePurpose::SignIn, Some(15)), ..message(Channel::Email) };
        message.brand.color = color.to_owned().try_into().unwrap();
        let html = message.render().unwrap().html.unwrap();
        assert!(
            html.contains(&format!("bgcolor=\"{color}\"")) && html.contains(&format!(";color:{ink};")),
            "{color}"
        );
    }
}
