//! Email through an SMTP server. The steps are taken one by one, since what a failure means depends on
//! where it came.

use std::sync::OnceLock;
use std::time::Duration;

use async_trait::async_trait;
use aws_config::SdkConfig;
use lettre::Address;
use lettre::message::header::{HeaderName, HeaderValue};
use lettre::message::{Mailbox, MultiPart};
use lettre::transport::smtp::Error as SmtpError;
use lettre::transport::smtp::authentication::{Credentials, DEFAULT_MECHANISMS};
use lettre::transport::smtp::client::{AsyncSmtpConnection, Certificate, TlsParameters};
use lettre::transport::smtp::commands::{Data, Mail, Rcpt};
use lettre::transport::smtp::extension::ClientId;

use super::render;
use super::setting::{choice, is_loopback, require_secret, required};
use crate::base::input::Email;
use crate::base::settings::{Env, SettingError};
use crate::messaging::message::Message;
use crate::messaging::sender::{FailureKind, SendFailure, Sender};

const GOODBYE_WAIT: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tls {
    /// Required, never just tried.
    Starttls,
    Implicit,
    None,
}

pub(super) struct Smtp {
    host: String,
    port: u16,
    tls: Tls,
    credentials: Option<Credentials>,
    authority: Option<Certificate>,
    /// Made by the first send, since it reads every certificate on the machine.
    tls_parameters: OnceLock<Option<TlsParameters>>,
    from: Address,
}

impl Smtp {
    pub async fn load(env: &Env, aws: &SdkConfig, from: Email) -> Result<Self, SettingError> {
        let host = required(env, "SMTP_HOST", "a host name, without a scheme or port", |host| {
            url::Host::parse(host).is_ok() || host.parse::<std::net::IpAddr>().is_ok()
        })?;
        let port = env.parse("SMTP_PORT")?;
        let modes = [("STARTTLS", Tls::Starttls), ("IMPLICIT", Tls::Implicit), ("NONE", Tls::None)];
        let usual = if port == Some(465) { Tls::Implicit } else { Tls::Starttls };
        let tls = choice(env, "SMTP_TLS", &modes)?.unwrap_or(usual);
        let credentials = match env.get("SMTP_USERNAME") {
            Some(_) if tls == Tls::None && !is_loopback(&host) => {
                return Err(SettingError::new("SMTP_TLS", "NONE would send the password in the clear"));
            }
            Some(username) => {
                Some(Credentials::new(username, require_secret("SMTP_PASSWORD", env, aws).await?))
            }
            None => None,
        };
        let port = port.unwrap_or(match tls {
            Tls::Starttls => 587,
            Tls::Implicit => 465,
            Tls::None => 25,
        });
        let from = from.as_str().parse().map_err(|error| SettingError::new("EMAIL_FROM", error))?;
        Ok(Self {
            host,
            port,
            tls,
            credentials,
            authority: authority(env)?,
            tls_parameters: OnceLock::new(),
            from,
        })
    }

    fn tls_parameters(&self) -> Result<TlsParameters, SendFailure> {
        let build = || {
            let builder = TlsParameters::builder(self.host.clone());
            self.authority
                .iter()
                .cloned()
                .fold(builder, |it, root| it.add_root_certificate(root))
                .build()
                .ok()
        };
        let parameters = self.tls_parameters.get_or_init(build).clone();
        parameters.ok_or_else(|| SendFailure::provider("SMTP: TLS could not be set up"))
    }

    async fn connect(&self) -> Result<AsyncSmtpConnection, SendFailure> {
        let hello = ClientId::Domain(self.from.domain().to_owned());
        let implicit = (self.tls == Tls::Implicit).then(|| self.tls_parameters()).transpose()?;
        let server = (self.host.as_str(), self.port);
        let connection = AsyncSmtpConnection::connect_tokio1(server, None, &hello, implicit, None).await;
        let mut connection = connection.map_err(refused("connect"))?;
        if self.tls == Tls::Starttls {
            connection.starttls(self.tls_parameters()?, &hello).await.map_err(refused("STARTTLS"))?;
        }
        if let Some(credentials) = &self.credentials {
            connection.auth(DEFAULT_MECHANISMS, credentials).await.map_err(refused("AUTH"))?;
        }
        Ok(connection)
    }

    /// Goes as far as signing in, and sends nothing.
    pub async fn try_connecting(&self) -> Result<(), SendFailure> {
        self.connect().await.map(drop)
    }

    /// Always from the installation's address: only SES can vouch for a vendor's own.
    fn compose(&self, message: &Message, to: &Address) -> Result<String, SendFailure> {
        let rendered = render(message)?;
        let automatic = HeaderName::new_from_ascii_str("Auto-Submitted");
        let email = lettre::Message::builder()
            .from(Mailbox::new(Some(message.brand.one_line_name()), self.from.clone()))
            .to(to.clone().into())
            .subject(rendered.subject.unwrap_or_default())
            .message_id(Some(format!("<{}@{}>", message.id, self.from.domain())))
            .raw_header(HeaderValue::new(automatic, "auto-generated".to_owned()))
            .multipart(MultiPart::alternative_plain_html(rendered.text, rendered.html.unwrap_or_default()));
        let email = email.map_err(|error| SendFailure::provider(format!("SMTP: {error}")))?.formatted();
        // With its end mark. The library would send that apart, where it waits for the server's delayed ACK.
        Ok(format!("{}\r\n.\r\n", String::from_utf8_lossy(&email).replace("\n.", "\n..")))
    }
}

#[async_trait]
impl Sender for Smtp {
    async fn send(&self, message: &Message) -> Result<(), SendFailure> {
        let to: Address = message
            .to
            .as_str()
            .parse()
            .map_err(|_| FailureKind::Recipient.because("SMTP: not an address"))?;
        let email = self.compose(message, &to)?;
        let mut connection = self.connect().await?;
        connection.command(Mail::new(Some(self.from.clone()), Vec::new())).await.map_err(refused("MAIL"))?;
        connection.command(Rcpt::new(to, Vec::new())).await.map_err(|error| {
            let kind =
                if is_about_recipient(&error) { FailureKind::Recipient } else { FailureKind::Provider };
            failure(kind, "RCPT", &error)
        })?;
        connection.command(Data).await.map_err(refused("DATA"))?;
        connection.command(email).await.map_err(|error| {
            let kind = match error.status() {
                Some(_) if names_a_bad_address(&error) => FailureKind::Recipient,
                Some(_) => FailureKind::Provider,
                None => FailureKind::NoAnswer,
            };
            failure(kind, "DATA", &error)
        })?;
        // The message is accepted, whatever becomes of the goodbye.
        drop(tokio::time::timeout(GOODBYE_WAIT, connection.quit()).await);
        Ok(())
    }
}

fn authority(env: &Env) -> Result<Option<Certificate>, SettingError> {
    const NAME: &str = "SMTP_CA_FILE";
    let Some(path) = env.get(NAME) else { return Ok(None) };
    let pem = std::fs::read_to_string(&path)
        .map_err(|error| SettingError::new(NAME, format!("{path}: {error}")))?;
    let certificate =
        Certificate::from_pem(pem.as_bytes()).ok().filter(|_| pem.contains("BEGIN CERTIFICATE"));
    certificate.map(Some).ok_or_else(|| SettingError::new(NAME, "expected a PEM certificate"))
}

/// Servers also wait until RCPT to refuse the sender or to refuse relaying, and only the enhanced status tells.
fn is_about_recipient(error: &SmtpError) -> bool {
    let Some(code) = error.status().map(u16::from) else { return false };
    match enhanced_status(error) {
        // The server is closing the connection.
        _ if code == 421 => false,
        // The sender's address, the server itself, congestion, and policy.
        Some([_, 1, 7 | 8] | [_, 3, _] | [_, 4, 5] | [5, 7, _]) => false,
        // The address, the mailbox, and no route to the domain.
        Some([_, 1, 1..=10] | [_, 2, 1 | 2] | [_, 4, 4]) => true,
        _ => matches!(code, 450 | 452 | 501 | 550..=553 | 556),
    }
}

/// Some servers take any recipient, and look at it only once they have the message.
fn names_a_bad_address(error: &SmtpError) -> bool {
    matches!(enhanced_status(error), Some([_, 1, 1..=3 | 6 | 10]))
}

/// The `5.1.10` that follows a reply's code (RFC 3463).
fn enhanced_status(error: &SmtpError) -> Option<[u16; 3]> {
    let text = std::error::Error::source(error)?.to_string();
    let numbers = text.split_whitespace().next()?.split('.').map(|number| number.parse().ok());
    numbers.collect::<Option<Vec<u16>>>()?.try_into().ok()
}

fn refused(step: &str) -> impl Fn(SmtpError) -> SendFailure {
    move |error| failure(FailureKind::Provider, step, &error)
}

fn failure(kind: FailureKind, step: &str, error: &SmtpError) -> SendFailure {
    let what = error.status().map_or_else(|| "failed".to_owned(), |code| code.to_string());
    kind.because(format!("SMTP: {step} {what}"))
}
