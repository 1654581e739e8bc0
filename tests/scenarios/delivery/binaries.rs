//! The programs themselves read the providers' settings.

use std::process::Command;

use serde_json::Value;

use super::PHONE;
use super::loopback::*;
use crate::support::emulator::{Function, Moto};
use crate::support::process::{Process, aws_environment, built, free_address};
use crate::support::{Text, loopback_client, recipient};

#[tokio::test]
async fn the_demo_sends_through_meta_and_answers_its_subscription() {
    let (meta, data, address) = (Loopback::start().await, tempfile::tempdir().unwrap(), free_address());
    let mut command = Command::new(built("regulars"));
    command.args(["serve", "--demo", "--port", &address.port().to_string(), "--data"]).arg(data.path());
    command.env_clear().envs(aws_environment(free_address())).envs(META.iter().copied());
    let _host =
        Process::start(command.env("WHATSAPP_API_BASE_URL", meta.url())).until_listening(address).await;
    let get =
        async |path: &str| loopback_client().get(format!("http://{address}{path}")).send().await.unwrap();

    meta.reply(200, META_ACCEPTS);
    let request =
        loopback_client().post(format!("http://{address}/api/v1/vendors/acme-carwash/members/otp/request"));
    assert_eq!(request.json(&recipient(PHONE)).send().await.unwrap().status(), 200);
    assert_eq!(meta.only_request().json()["to"], PHONE);
    assert_eq!(get("/dev/messages").await.json::<Value>().await.unwrap()[0]["channel"], "whatsapp");

    let reply =
        get("/api/v1/callbacks/meta?hub.mode=subscribe&hub.verify_token=verify-token&hub.challenge=7").await;
    assert_eq!(reply.text().await.unwrap(), "7");
}

#[tokio::test]
async fn the_integrations_function_starts_with_its_callbacks_off() {
    let moto = Moto::start().await;
    let function = Function::start("integrations", &moto, free_address()).await;
    let reply = function.invoke("integrations", &[]).await;
    assert!(reply["statusCode"] == 404 && reply["body"].text().contains("No such callback."), "{reply}");
}
