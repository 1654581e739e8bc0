//! A `.pkpass` and its judges, and an iPhone's side of the web service as we read Apple's description.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};
use std::path::Path;
use std::process::Command;

use axum::http::Method;
use data_encoding::HEXLOWER;
use image::RgbaImage;
use serde_json::{Value, json};
use sha1::{Digest, Sha1};

use super::{PASS_TYPE, run};
use crate::support::{Call, Member, PUBLIC_URL, Reply, TestApp, Text, record, repository};

const SCHEMA: &str = "
    const { PassProps } = require('./node_modules/passkit-generator/lib/cjs/schemas');
    const { error } = PassProps.validate(JSON.parse(process.argv[1]), { convert: false });
    if (error) throw error;
";

#[derive(Clone)]
pub struct ApplePass {
    pub json: Value,
    pub files: BTreeMap<String, Vec<u8>>,
    pub modified: String,
}

impl ApplePass {
    pub fn of(reply: &Reply) -> Self {
        assert_eq!(reply.header("content-type"), Some("application/vnd.apple.pkpass"), "{}", reply.json);
        Self::unzip(&reply.bytes, reply.header("last-modified").unwrap())
    }

    pub fn unzip(bytes: &[u8], modified: &str) -> Self {
        let (mut archive, mut files) = (zip::ZipArchive::new(Cursor::new(bytes)).unwrap(), BTreeMap::new());
        for name in Vec::from_iter(archive.file_names().map(|name| name.unwrap().to_string())) {
            let mut content = Vec::new();
            archive.by_name(&name).unwrap().read_to_end(&mut content).unwrap();
            files.insert(name, content);
        }
        let json: Value = serde_json::from_slice(&files["pass.json"]).unwrap();
        for secret in [&json["authenticationToken"], &json["barcodes"][0]["message"]] {
            secret.as_str().into_iter().for_each(record::note_private);
        }
        Self { json, files, modified: modified.to_owned() }
    }

    /// By OpenSSL, by `passkit-generator`'s schema, and for what those two let through.
    pub fn assert_valid(&self, root: &Path) {
        let listed =
            self.files.iter().filter(|(name, _)| !["manifest.json", "signature"].contains(&name.as_str()));
        let digests: BTreeMap<_, _> =
            listed.map(|(name, it)| (name, HEXLOWER.encode(&Sha1::digest(it)))).collect();
        assert_eq!(serde_json::from_slice::<Value>(&self.files["manifest.json"]).unwrap(), json!(digests));
        assert!(self.files.contains_key("icon.png"));

        let folder = tempfile::tempdir().unwrap();
        self.files
            .iter()
            .for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
        let cms = |flags: &str, more: &[&Path]| {
            let flags = format!("cms -inform DER -in signature {flags}");
            run(Command::new("openssl").args(flags.split(' ')).args(more).current_dir(&folder))
        };
        cms("-verify -binary -content manifest.json -purpose any -CAfile", &[root]);
        assert!(cms("-cmsout -print", &[]).contains("signingTime"));

        run(Command::new("node").args(["-e", SCHEMA, &self.json.to_string()]).current_dir(repository()));
        for name in
            ["passTypeIdentifier", "teamIdentifier", "serialNumber", "organizationName", "description"]
        {
            assert!(!self.json[name].text().is_empty());
        }
        assert_eq!(
            BTreeSet::from_iter(self.fields().map(|it| it["key"].text())).len(),
            self.fields().count()
        );
    }

    fn fields(&self) -> impl Iterator<Item = &Value> {
        self.json["storeCard"].as_object().unwrap().values().flat_map(|list| list.as_array().unwrap())
    }

    /// Empty if it has no such field.
    pub fn field(&self, key: &str) -> String {
        self.fields().find(|field| field["key"] == key).map(|field| field["value"].text()).unwrap_or_default()
    }

    pub fn code(&self) -> String {
        self.json["barcodes"][0]["message"].text()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::load_from_memory(&self.files[name]).unwrap().into_rgba8()
    }

    /// A call to the web service that the pass names, with its token.
    pub fn call<'a>(&self, app: &'a TestApp, method: Method, before_type: &str) -> Call<'a> {
        let service = self.json["webServiceURL"].text().strip_prefix(PUBLIC_URL).unwrap().to_owned();
        let path = format!("{service}/v1/{before_type}/{PASS_TYPE}/{}", self.json["serialNumber"].text());
        app.call(method, &path)
            .header("authorization", &format!("ApplePass {}", self.json["authenticationToken"].text()))
    }

    pub fn fetch<'a>(&self, app: &'a TestApp) -> Call<'a> {
        self.call(app, Method::GET, "passes").header("if-modified-since", &self.modified)
    }
}

impl TestApp {
    pub async fn apple_pass(&self, member: &Member) -> ApplePass {
        ApplePass::of(&self.get("/me/passes/apple").bearer(&member.token).await)
    }
}

pub struct Phone<'a> {
    app: &'a TestApp,
    /// Also its push token.
    name: &'a str,
    tag: Option<String>,
    pub passes: Vec<ApplePass>,
}

impl<'a> Phone<'a> {
    pub fn new(app: &'a TestApp, name: &'a str) -> Self {
        Self { app, name, tag: None, passes: Vec::new() }
    }

    pub async fn holding(app: &'a TestApp, name: &'a str, pass: &ApplePass) -> Self {
        let mut phone = Self::new(app, name);
        phone.add(pass).await;
        phone
    }

    pub fn registration(&self, method: Method, pass: &ApplePass) -> Call<'a> {
        let call = pass.call(self.app, method, &format!("devices/{}/registrations", self.name));
        call.json(json!({"pushToken": self.name}))
    }

    pub async fn add(&mut self, pass: &ApplePass) {
        assert_eq!(self.registration(Method::POST, pass).await.status, 201);
        self.passes.push(pass.clone());
        assert_eq!(self.changed().await, [pass.json["serialNumber"].clone()]);
    }

    pub async fn changed(&mut self) -> Vec<Value> {
        let since = self.tag.as_ref().map(|tag| format!("?passesUpdatedSince={tag}")).unwrap_or_default();
        let path = format!("/passes/apple/v1/devices/{}/registrations/{PASS_TYPE}{since}", self.name);
        let reply = self.app.get(&path).await;
        if reply.status == 204 {
            return Vec::new();
        }
        self.tag = Some(reply.ok()["lastUpdated"].text());
        reply.json["serialNumbers"].as_array().unwrap().clone()
    }

    /// What it does after a push. One pass must be listed, and must really have changed.
    pub async fn update(&mut self) -> ApplePass {
        let changed = self.changed().await;
        assert_eq!(changed.len(), 1);
        let pass = self.passes.iter_mut().find(|it| it.json["serialNumber"] == changed[0]).unwrap();
        let new = ApplePass::of(&pass.fetch(self.app).await);
        assert!(new.files["manifest.json"] != pass.files["manifest.json"] && new.modified != pass.modified);
        assert_eq!(new.json["authenticationToken"], pass.json["authenticationToken"]);
        *pass = new.clone();
        new
    }
}
