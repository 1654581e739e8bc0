//! APNs, played by Node: HTTP/2 only, over TLS, for a client certificate under the test root.

use std::cell::Cell;
use std::process::Command;

use serde_json::{Value, json};

use super::{PASS_TYPE, credential};
use crate::support::Text;
use crate::support::process::{Process, free_address};

/// A token that begins with a status and then `ff` gets that status once.
const SERVER: &str = r"
    const { readFileSync: read, writeSync } = require('fs'), refused = new Set();
    const reasons = { 400: 'BadDeviceToken', 410: 'Unregistered', 429: 'TooManyRequests' };
    const tls = { key: read('apns.key'), cert: read('apns.pem'), ca: read('root.pem'), requestCert: true };
    require('http2').createSecureServer(tls, async (request, reply) => {
        const { url, method, headers, socket } = request, body = await require('stream/consumers').text(request);
        const sender = socket.getPeerCertificate().subject.UID;
        writeSync(1, JSON.stringify({ url, sent: [method, headers['apns-topic'], sender, body] }) + '\n');
        const status = !refused.has(url) && /device\/(\d{3})ff/.exec(url)?.[1];
        refused.add(url);
        reply.writeHead(status || 200).end(status ? JSON.stringify({ reason: reasons[status] }) : '');
    }).listen(process.argv[1], '127.0.0.1');
";

pub struct Apns {
    pub url: String,
    process: Process,
    taken: Cell<usize>,
}

impl Apns {
    pub async fn start() -> Self {
        let (address, mut node) = (free_address(), Command::new("node"));
        node.args(["-e", SERVER, &address.port().to_string()]).current_dir(credential(""));
        let process = Process::start(&mut node).until_listening(address).await;
        Self { url: format!("https://{address}"), process, taken: Cell::default() }
    }

    /// The tokens that were pushed to since the last call, in order of name.
    pub fn take(&self) -> Vec<String> {
        let token = |line: &str| {
            let push: Value = serde_json::from_str(line).expect(line);
            assert_eq!(push["sent"], json!(["POST", PASS_TYPE, PASS_TYPE, "{}"]));
            push["url"].text().strip_prefix("/3/device/").unwrap().to_owned()
        };
        let mut tokens: Vec<_> = self.process.output().lines().skip(self.taken.get()).map(token).collect();
        self.taken.set(self.taken.get() + tokens.len());
        tokens.sort();
        tokens
    }
}
