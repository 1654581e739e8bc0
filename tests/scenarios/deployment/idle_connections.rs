//! A connection that was left open may be dead after a freeze, with nothing to show it until it is used.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use crate::support::emulator::Function;
use crate::support::*;

const SNS_REPLY: &str =
    "<PublishResponse><PublishResult><MessageId>1</MessageId></PublishResult></PublishResponse>";

/// Answers a connection's first request and promises more, then drops it at the second.
async fn answer_once(mut stream: TcpStream, accepted: Arc<AtomicUsize>) {
    let mut head = Vec::new();
    while !head.ends_with(b"\r\n\r\n") {
        let Ok(byte) = stream.read_u8().await else { return };
        head.push(byte);
    }
    let head = String::from_utf8(head).unwrap().to_lowercase();
    let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
    stream.read_exact(&mut vec![0; length.parse().unwrap()]).await.unwrap();
    accepted.fetch_add(1, Ordering::SeqCst);

    let body = if head.contains("/v2/email/") { r#"{"MessageId": "1"}"# } else { SNS_REPLY };
    let reply = format!("HTTP/1.1 200 OK\r\ncontent-length: {}\r\n\r\n{body}", body.len());
    stream.write_all(reply.as_bytes()).await.unwrap();
    drop(stream.read_u8().await);
}

async fn forgetful_provider(accepted: Arc<AtomicUsize>) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(answer_once(stream, Arc::clone(&accepted)));
        }
    });
    address
}

#[tokio::test]
async fn every_code_is_sent_once_though_sns_and_ses_drop_idle_connections() {
    let (app, moto) = tokio::join!(TestApp::start(), emulator::Moto::start());
    let accepted = Arc::new(AtomicUsize::new(0));
    let provider = format!("http://{}", forgetful_provider(Arc::clone(&accepted)).await);
    let settings = [("AWS_ENDPOINT_URL_SNS", provider.as_str()), ("AWS_ENDPOINT_URL_SESV2", &provider)];
    let function = Function::start_with("request-otp", &moto, app.database.address, &settings).await;

    for number in 1..=3 {
        function.ok("request-otp", &[("+12025550101", &format!("+1202555010{number}"))]).await;
        function.ok("request-otp-email", &[("dana@", &format!("dana{number}@"))]).await;
    }

    assert_eq!(accepted.load(Ordering::SeqCst), 6);
}
