//! Apple and Google on the loopback address, with credentials that OpenSSL made.

mod apns;
mod discovery;
mod google;
mod pkpass;

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use regulars_core::Timestamp;
use serde_json::{Value, json};

use apns::Apns;
use google::Google;
pub use pkpass::{ApplePass, Phone};

use super::{Member, TestApp, Text, offline_code};

pub const PASS_TYPE: &str = "pass.example.cards";
pub const ISSUER: &str = "3388000000012345678";

const MAKE_CREDENTIALS: &str = r#"
    issue() {
        openssl req -x509 -newkey rsa:2048 -nodes -days $2 -keyout $1.key -out $1.pem -subj "$3" \
            -addext basicConstraints=critical,CA:$4 ${5:+-CA $5.pem -CAkey $5.key} ${6:+-addext $6}
    }
    issue root 7400 /CN=Root TRUE
    issue wwdr 7400 /CN=WWDR/OU=G4 TRUE root
    issue pass 7300 "/UID=pass.example.cards/CN=Pass Type ID/OU=A1B2C3D4E5/O=Example" FALSE wwdr
    issue apns 7300 /CN=APNs FALSE root subjectAltName=IP:127.0.0.1
    openssl pkey -in apns.key -pubout -out google.pub
    openssl pkcs12 -export -in pass.pem -inkey pass.key -passout pass: | openssl pkcs12 -nodes -passin pass: >export.pem
    cat wwdr.pem export.pem >bundle.pem
"#;

/// A file among the credentials, which are made once for each run.
pub fn credential(name: &str) -> PathBuf {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap().keep();
        run(Command::new("sh").args(["-ec", MAKE_CREDENTIALS]).current_dir(&folder));
        folder
    });
    FOLDER.join(name)
}

pub fn credential_text(name: &str) -> String {
    std::fs::read_to_string(credential(name)).unwrap()
}

/// What a program that must succeed prints.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{printed}");
    printed
}

pub struct Wallets {
    pub apns: Apns,
    pub google: Google,
    settings: Vec<(&'static str, String)>,
}

impl Wallets {
    pub async fn start() -> Self {
        let (apns, google) = (Apns::start().await, Google::start().await);
        let account = json!({
            "type": "service_account", "client_email": google::ACCOUNT,
            "private_key": credential_text("apns.key"), "token_uri": format!("{}/token", google.url),
        });
        let settings = vec![
            ("COOLDOWN_MINUTES_DEFAULT", "0".to_owned()),
            ("APPLE_PASS_TYPE_ID", PASS_TYPE.to_owned()),
            ("APPLE_PASS_CERTIFICATE", credential_text("bundle.pem")),
            ("APNS_BASE_URL", apns.url.clone()),
            ("APNS_CA_FILE", credential("root.pem").display().to_string()),
            ("GOOGLE_WALLET_ISSUER_ID", ISSUER.to_owned()),
            ("GOOGLE_WALLET_SERVICE_ACCOUNT", account.to_string()),
            ("GOOGLE_WALLET_BASE_URL", google.url.clone()),
        ];
        Self { apns, google, settings }
    }

    /// Both wallets, and no cooldown. A later entry takes an earlier one's place.
    pub fn settings<'a>(&'a self, more: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
        self.settings
            .iter()
            .map(|(name, value)| (*name, value.as_str()))
            .chain(more.iter().copied())
            .collect()
    }

    pub async fn with_app() -> (Self, TestApp) {
        let wallets = Self::start().await;
        let app = TestApp::with(&wallets.settings(&[])).await;
        (wallets, app)
    }

    /// Follows the member's save link, and gives the object that it names.
    pub async fn save_to_google(&self, app: &TestApp, member: &Member) -> Value {
        let link = app.get("/me/passes/google").bearer(&member.token).await.ok()["save_url"].text();
        let claims = google::verified(link.strip_prefix("https://pay.google.com/gp/v/save/").unwrap());
        assert_eq!(json!([claims["aud"], claims["typ"]]), json!(["google", "savetowallet"]));
        discovery::assert_fits("Resources", &claims["payload"]);
        assert!(!claims.to_string().contains("rotatingBarcode"), "the link shows the keys");
        self.google.now(&claims["payload"]["loyaltyObjects"][0])
    }
}

/// What Google Wallet shows for a `LoyaltyObject`.
pub fn google_code(object: &Value, at: Timestamp) -> String {
    let (barcode, totp) = (&object["rotatingBarcode"], &object["rotatingBarcode"]["totpDetails"]);
    let parameters = totp["parameters"].as_array().unwrap();
    assert!(totp["algorithm"] == "TOTP_SHA1" && parameters.iter().all(|it| it["valueLength"] == 8), "{totp}");
    let key = json!({
        "pattern": barcode["valuePattern"], "keys": Vec::from_iter(parameters.iter().map(|it| &it["key"])),
        "period_seconds": totp["periodMillis"].text().parse::<i64>().unwrap() / 1000,
    });
    offline_code(&key, at)
}
