//! Runs the examples of `docs/developer/integrating.md` in order. Each `sh` block is run by a real shell against a loopback
//! server, and the `json` block after it is the reply, in which `…` stands for any text.

use regulars_http::Peer;

use super::receiver::Receiver;
use super::webhooks::ALLOW_LOOPBACK;
use super::*;

fn blocks(manual: &str) -> Vec<(&str, &str)> {
    manual.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// Whether `actual` has all that `shown` shows.
fn agrees(shown: &Value, actual: &Value) -> bool {
    match (shown, actual) {
        (Value::Object(fields), _) => {
            fields.iter().all(|(name, it)| actual.get(name).is_some_and(|real| agrees(it, real)))
        }
        (Value::Array(shown), Value::Array(real)) => {
            shown.len() == real.len() && shown.iter().zip(real).all(|(shown, real)| agrees(shown, real))
        }
        _ => shown == actual || (shown == "…" && actual.is_string()),
    }
}

async fn run(program: &'static str, arguments: [&str; 2], variables: Vec<(&'static str, String)>) -> String {
    let mut command = std::process::Command::new(program);
    command.args(arguments).env_clear().env("PATH", std::env::var("PATH").unwrap()).envs(variables);
    let output = tokio::task::spawn_blocking(move || command.output().unwrap()).await.unwrap();
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[tokio::test]
async fn the_examples_in_the_manual_work_as_shown() {
    let app = TestApp::with(&[ALLOW_LOOPBACK]).await;
    let (shop, receiver) = (Shop::open(&app).await, Receiver::start().await);
    shop.owner.post("/webhooks", json!({"url": receiver.url(), "events": ["card.stamped"]})).await.ok();
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let variables = vec![
        ("REGULARS", format!("http://{}", listener.local_addr().unwrap())),
        ("KEY", shop.owner.api_key().await),
    ];
    let router = regulars_http::service(regulars::routes(), app.app.clone());
    let peer = Peer::default();
    tokio::spawn(axum::serve(listener, router.layer(axum::Extension(peer))).into_future());

    let manual = std::fs::read_to_string(repository().join("docs/developer/integrating.md")).unwrap();
    let (mut reply, mut compared) = (None, 0);
    for (language, text) in blocks(&manual) {
        if language == "sh" {
            let output = run("sh", ["-ec", text], variables.clone()).await;
            assert!(
                reply.replace(serde_json::from_str::<Value>(&output).unwrap()).is_none(),
                "a reply is not shown"
            );
            continue;
        }
        // A block that follows no request shows a webhook's body.
        app.run_jobs().await;
        let actual = reply.take().unwrap_or_else(|| receiver.take()[0].json());
        assert!(agrees(&serde_json::from_str(text).unwrap(), &actual), "{text}is really {actual}");
        compared += 1;
    }
    assert_eq!(compared, 9);
}
