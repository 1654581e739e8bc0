//! Email by SMTP: to aiosmtpd, and to a scripted server for the replies that aiosmtpd will not give.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Command;
use std::thread::JoinHandle;

use regulars_core::messaging::providers::Providers;
use regulars_core::messaging::sender::FailureKind::{NoAnswer, Provider, Recipient};
use regulars_core::messaging::sender::Sender;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::loopback::*;
use super::*;
use crate::support::Text;
use crate::support::process::{Process, free_address, tool};

const MAKE_CERTIFICATE: &str = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test \
    -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE -keyout key.pem -out cert.pem";
/// Python's parser shares nothing with the code that wrote the mail.
const READ_MAIL: &str = "import sys, json, email, email.policy as p
m = email.message_from_binary_file(open(sys.argv[1], 'rb'), policy=p.default)
print(json.dumps({'headers': dict(m), 'from': [[a.display_name, a.addr_spec] for a in m['From'].addresses],
    'parts': {part.get_content_type(): part.get_content() for part in m.iter_parts()}}))";
const STARTTLS: &[&str] = &["--tlscert", "cert.pem", "--tlskey", "key.pem"];

async fn providers(port: u16, more: Settings<'_>) -> Providers {
    let port_text = port.to_string();
    let smtp = [("EMAIL_PROVIDER", "SMTP"), ("SMTP_HOST", "127.0.0.1"), ("SMTP_PORT", &port_text)];
    load_at(([127, 0, 0, 1], port).into(), &[&smtp, more].concat()).await.unwrap()
}

struct Aiosmtpd {
    _process: Process,
    folder: TempDir,
    port: u16,
}

impl Aiosmtpd {
    async fn start(options: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        let openssl =
            Command::new("openssl").args(MAKE_CERTIFICATE.split_whitespace()).current_dir(&folder).output();
        assert!(openssl.expect("openssl on PATH").status.success());
        let address = free_address();
        let mut command = Command::new(tool("bin/aiosmtpd"));
        command.args(["--nosetuid", "--listen", &address.to_string()]).args(options).current_dir(&folder);
        let process = Process::start(command.args(["--class", "aiosmtpd.handlers.Mailbox", "mail"]));
        Self { _process: process.until_listening(address).await, folder, port: address.port() }
    }

    async fn trusted(&self, more: Settings<'_>) -> Providers {
        let certificate = self.folder.path().join("cert.pem");
        providers(self.port, &[&[("SMTP_CA_FILE", certificate.to_str().unwrap())], more].concat()).await
    }

    fn take_mail(&self) -> Vec<Value> {
        let files = std::fs::read_dir(self.folder.path().join("mail/new")).unwrap();
        let read = |path| {
            let parsed =
                Command::new(tool("bin/python3")).args(["-c", READ_MAIL]).arg(&path).output().unwrap();
            std::fs::remove_file(path).unwrap();
            serde_json::from_slice(&parsed.stdout).unwrap()
        };
        files.map(|file| file.unwrap().path()).map(read).collect()
    }
}

#[tokio::test]
async fn mail_arrives_over_starttls_as_it_was_rendered() {
    let server = Aiosmtpd::start(STARTTLS).await;
    let mut message = message_from("Café Zoë", Channel::Email);
    (message.language, message.content) = (Language::Fr, code(CodePurpose::SignIn, Some(15)));
    message.brand.address = Some(Email::parse("only-ses-may-use@acme.example").unwrap());
    server.trusted(&[]).await.send(&message).await.unwrap();

    let (mail, rendered) = (server.take_mail().remove(0), message.render().unwrap());
    assert_eq!(mail["from"], json!([["Café Zoë", "codes@cards.example.com"]]));
    for (header, value) in [
        ("X-MailFrom", "codes@cards.example.com"),
        ("X-RcptTo", EMAIL),
        ("To", EMAIL),
        ("Subject", "Connectez-vous à Café Zoë"),
        ("Message-ID", &format!("<{}@cards.example.com>", message.id)),
        ("Auto-Submitted", "auto-generated"),
    ] {
        assert_eq!(mail["headers"][header], value);
    }
    for (part, expected) in [("text/plain", rendered.text), ("text/html", rendered.html.unwrap())] {
        assert_eq!(mail["parts"][part].text().replace("\r\n", "\n").trim_end(), expected.trim_end());
    }
}

#[tokio::test]
async fn a_line_that_begins_with_a_full_stop_arrives_whole() {
    let server = Aiosmtpd::start(STARTTLS).await;
    // Longer than a line of mail, so it is broken among the full stops.
    let message = message_from(&format!("A{}", ".".repeat(200)), Channel::Email);
    server.trusted(&[]).await.send(&message).await.unwrap();

    let text = message.render().unwrap().text;
    assert_eq!(
        server.take_mail()[0]["parts"]["text/plain"].text().replace("\r\n", "\n").trim_end(),
        text.trim_end()
    );
}

#[tokio::test]
async fn a_name_adds_no_header_sender_or_recipient() {
    let server = Aiosmtpd::start(&["--smtpscert", "cert.pem", "--smtpskey", "key.pem"]).await;
    let providers = server.trusted(&[("SMTP_TLS", "IMPLICIT")]).await;
    for (name, shown) in [
        ("A\nBcc: eve@example.com", "A Bcc: eve@example.com"),
        ("x\" <boss@bank.example>, \"y", "x\" <boss@bank.example>, \"y"),
        ("Ends in \\", "Ends in \\"),
        ("Joe's (Bar); Grill", "Joe's (Bar); Grill"),
    ] {
        providers.send(&message_from(name, Channel::Email)).await.unwrap();
        let mail = server.take_mail().remove(0);
        assert_eq!(mail["from"], json!([[shown, "codes@cards.example.com"]]));
        assert_eq!([&mail["headers"]["X-RcptTo"], &mail["headers"]["Bcc"]], [&json!(EMAIL), &Value::Null]);
    }
}

#[tokio::test]
async fn nothing_is_sent_without_trusted_tls_unless_the_settings_say_so() {
    let (plain, untrusted) = tokio::join!(Aiosmtpd::start(&[]), Aiosmtpd::start(STARTTLS));
    for server in [&plain, &untrusted] {
        let failure = failure(&providers(server.port, &[]).await, Channel::Email).await;
        assert_eq!(failure, (Provider, "SMTP: STARTTLS failed".to_owned()));
        assert!(server.take_mail().is_empty());
    }
    providers(plain.port, &[("SMTP_TLS", "NONE")]).await.send(&message(Channel::Email)).await.unwrap();
    assert_eq!(plain.take_mail().len(), 1);

    let login = [("SMTP_USERNAME", "user"), ("SMTP_PASSWORD", "unknown to the server")];
    assert_eq!(
        failure(&untrusted.trusted(&login).await, Channel::Email).await,
        (Provider, "SMTP: AUTH 535".to_owned())
    );
}

/// Answers one connection with these replies in turn, then falls silent. Joining gives all that it heard.
fn scripted(replies: Vec<&'static str>) -> (u16, JoinHandle<Vec<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let converse = move || {
        let (mut stream, _) = listener.accept().unwrap();
        let mut lines = BufReader::new(stream.try_clone().unwrap()).lines().map_while(Result::ok);
        let mut heard = Vec::new();
        for reply in replies {
            stream.write_all(format!("{reply}\r\n").as_bytes()).unwrap();
            heard.extend(lines.find(|line| !reply.starts_with("354") || line == "."));
        }
        heard.extend(lines);
        heard
    };
    (port, std::thread::spawn(converse))
}

const ACCEPTING: [&str; 7] = [
    "220 hello",
    "250-hello\r\n250 AUTH PLAIN",
    "235 welcome",
    "250 ok",
    "250 ok",
    "354 go on",
    "250 queued",
];
const LOGIN: Settings = &[("SMTP_TLS", "NONE"), ("SMTP_USERNAME", "user"), ("SMTP_PASSWORD", "secret")];

#[tokio::test]
async fn a_login_is_sent_and_an_unanswered_goodbye_spoils_nothing() {
    let (port, heard) = scripted(ACCEPTING.into());
    providers(port, LOGIN).await.send(&message(Channel::Email)).await.unwrap();
    assert_eq!(heard.join().unwrap()[..2], ["EHLO cards.example.com", "AUTH PLAIN AHVzZXIAc2VjcmV0"]);
}

#[tokio::test]
async fn smtp_refusals_are_judged_by_their_step() {
    for (step, reply, kind, cause) in [
        (0, "421 too busy", Provider, "connect 421"),
        (3, "550 5.1.8 unknown sender", Provider, "MAIL 550"),
        (4, "550 5.1.1 no mailbox ana@example.com", Recipient, "RCPT 550"),
        (4, "452 4.2.2 mailbox full", Recipient, "RCPT 452"),
        (4, "550 5.7.1 relaying denied", Provider, "RCPT 550"),
        (4, "556 5.1.10 <ana@example.com>: domain does not accept mail (nullMX)", Recipient, "RCPT 556"),
        (4, "556 domain does not accept mail", Recipient, "RCPT 556"),
        (4, "521 5.1.10 no mail here", Recipient, "RCPT 521"),
        (4, "554 5.1.2 unknown domain", Recipient, "RCPT 554"),
        (4, "451 4.4.4 unable to route", Recipient, "RCPT 451"),
        (4, "550-5.1.1 no such account\r\n550 5.1.1 check for typos", Recipient, "RCPT 550"),
        (4, "450 4.1.8 sender's domain not found", Provider, "RCPT 450"),
        (4, "452 4.3.1 out of storage", Provider, "RCPT 452"),
        (4, "550 5.4.5 daily quota exceeded", Provider, "RCPT 550"),
        (4, "554 relaying denied", Provider, "RCPT 554"),
        (6, "550 5.1.1 no such mailbox", Recipient, "DATA 550"),
        (6, "554 5.2.2 the sender's mailbox is full", Provider, "DATA 554"),
        (6, "554 rejected", Provider, "DATA 554"),
        (6, "gibberish", NoAnswer, "DATA failed"),
    ] {
        let (port, _) = scripted([&ACCEPTING[..step], &[reply]].concat());
        assert_eq!(
            failure(&providers(port, LOGIN).await, Channel::Email).await,
            (kind, format!("SMTP: {cause}"))
        );
    }

    let (port, _) = scripted(ACCEPTING[..6].into());
    let impatient = providers(port, &[LOGIN, &[("SEND_TIMEOUT_MS", "200")]].concat()).await;
    assert_eq!(failure(&impatient, Channel::Email).await, (NoAnswer, "no answer in 200 ms".to_owned()));
    let closed = closed_port();
    let unreachable = providers(closed.local_addr().unwrap().port(), &[]).await;
    assert_eq!(failure(&unreachable, Channel::Email).await, (Provider, "SMTP: connect failed".to_owned()));
}

#[tokio::test]
async fn only_a_permanent_refusal_of_the_address_is_a_bounce() {
    use crate::support::{ACME, TestApp, recipient};

    for (refusal, bounces) in
        [("550 5.1.1 no mailbox", 1), ("552 5.2.2 full", 0), ("550 5.7.1 relaying denied", 0)]
    {
        let (port, _heard) = scripted([&ACCEPTING[..4], &[refusal]].concat());
        let app = TestApp::with_sender(&[], Some(std::sync::Arc::new(providers(port, LOGIN).await))).await;
        app.request_code(ACME, recipient(EMAIL)).await.refused("OTP_DELIVERY_FAILED");
        let usage = app.get("/admin/messages").bearer(&app.admin_staff(ACME).await).await.ok();
        assert_eq!(usage["email"]["bounces"], bounces, "{refusal}");
        if bounces > 0 {
            app.request_code(ACME, recipient(EMAIL))
                .await
                .refused_because("VALIDATION_FAILED", "email_bounced");
        }
    }
}

#[tokio::test]
async fn the_doctor_connects_and_sends_nothing() {
    use regulars_core::messaging::providers::{Finding, examine};
    let server = Aiosmtpd::start(&[]).await;
    let port = server.port.to_string();
    let finding = async |tls| {
        let smtp =
            [("EMAIL_PROVIDER", "SMTP"), ("SMTP_HOST", "127.0.0.1"), ("SMTP_PORT", &port), ("SMTP_TLS", tls)];
        let env = crate::support::env(&[&smtp[..], &[("EMAIL_FROM", "codes@cards.example")]].concat());
        examine(regulars_core::base::channel::Channel::Email, &env, &aws_config::SdkConfig::builder().build())
            .await
            .remove(0)
    };
    assert!(matches!(finding("NONE").await, Finding::Fine(_)));
    assert!(matches!(finding("STARTTLS").await, Finding::Warning { what, .. } if what.contains("STARTTLS")));
    assert!(server.take_mail().is_empty());
}
