//! A vendor's signing keys through a backup and a restore.

use std::path::Path;
use std::sync::Arc;

use regulars::database::LocalDatabase;
use serde_json::Value;

use super::backup::PASSPHRASE;
use super::{Cli, Scratch};
use crate::openid::{ANA, Site, key_set, verified};
use crate::support::emulator::Moto;
use crate::support::*;

#[tokio::test]
async fn tokens_from_before_a_backup_verify_after_its_restore_and_the_same_key_goes_on_signing() {
    let (old, moto, scratch) = (TestApp::start().await, Moto::start().await, Scratch::new());
    moto.add_secrets("regulars", test_secret).await;
    let site = Site::at(&old, ACME).await;
    let (tokens, cached) = (site.tokens(&old.sign_in(ACME, ANA).await).await, key_set(&old, ACME).await);

    let (archive, folder) = (scratch.path("archive"), scratch.path("folder"));
    let cli = Cli { aws: moto.address, database: old.database.address };
    cli.run(&["backup", &archive, "--stack", "regulars"], PASSPHRASE).await.unwrap();
    cli.run(&["restore", &archive, "--data", &folder], PASSPHRASE).await.unwrap();

    let folder = Path::new(&folder);
    let secrets: Value =
        serde_json::from_slice(&std::fs::read(folder.join("secrets.json")).unwrap()).unwrap();
    let secrets =
        secrets.as_object().unwrap().iter().map(|(name, value)| (name.as_str(), value.as_str().unwrap()));
    let database = LocalDatabase::start(Some(&folder.join("regulars.db")), 0, &old.app.settings.tables).await;
    let new = TestApp::on(Arc::new(database.unwrap()), old.now(), &secrets.collect::<Vec<_>>()).await;

    assert!(verified(&tokens["access_token"], &key_set(&new, ACME).await).is_some());
    let site = site.through(&new);
    site.user_info(&tokens).await.ok();
    assert!(verified(&site.refresh(&tokens).await.ok()["access_token"], &cached).is_some());
}
