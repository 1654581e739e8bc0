//! `regulars keys`.

use regulars_core::base::secrets::Secret;
use serde_json::json;

use super::{Cli, assert_says};
use crate::support::emulator::Moto;
use crate::support::*;

#[tokio::test]
async fn a_signing_key_is_replaced_without_any_instance_signing_anyone_out() {
    let (first, moto) = tokio::join!(TestApp::start(), Moto::start());
    moto.add_secrets("regulars", test_secret).await;
    let cli = Cli { aws: moto.address, database: first.database.address };
    let step = async |name| cli.run(&["keys", name, "JWT_SECRET", "--stack", "regulars"], &[]).await;
    let deployed_after = async |name| {
        step(name).await.unwrap();
        let stored = moto.secrets_manager("GetSecretValue", json!({"SecretId": "regulars/JWT_SECRET"})).await;
        first.restarted_with(&[(Secret::Jwt.setting(), &stored["SecretString"].text())]).await
    };
    assert_says(&step("promote").await.unwrap_err(), "add one first");

    let added = deployed_after("add").await;
    assert_says(&step("add").await.unwrap_err(), "already has a second key");
    let promoted = deployed_after("promote").await;
    let retired = deployed_after("retire").await;

    // During each deploy, instances from before and after it answer side by side.
    for (signer, checker) in
        [(&first, &added), (&added, &first), (&added, &promoted), (&promoted, &added), (&promoted, &retired)]
    {
        checker.get("/staff/me").bearer(&signer.stamper(ACME).await).await.ok();
    }
    retired.get("/staff/me").bearer(&first.stamper(ACME).await).await.refused("UNAUTHENTICATED");
}
