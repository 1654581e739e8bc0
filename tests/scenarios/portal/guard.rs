//! The address check alone, with a stub resolver. Nothing here opens a connection.

use regulars_core::consumers::webhooks::guard::{Guard, Refusal};

use crate::support::Zone;

const USUAL: Guard = Guard { allow_loopback: false };

async fn check(guard: Guard, url: &str, addresses: &[&str]) -> Result<usize, Refusal> {
    let zone = Zone::default();
    addresses.iter().for_each(|address| zone.point("hooks.example", address));
    Ok(guard.resolve(&guard.parse(url)?, Some(&zone)).await?.len())
}

#[tokio::test]
async fn a_name_that_resolves_to_any_address_that_is_not_public_is_refused() {
    let not_public = "0.0.0.0 10.0.0.1 100.64.0.1 100.127.255.255 127.0.0.1 169.254.0.1 172.16.0.1 172.31.255.255 \
        192.0.0.1 192.0.2.1 192.168.1.1 198.19.0.1 198.51.100.1 203.0.113.1 224.0.0.1 255.255.255.255 \
        :: ::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 2001::1 2001:db8::1 2002:a00:1::1 3fff::1 fc00::1 fd00::1 \
        fe80::1 fec0::1 ff02::1";
    let public = [
        "11.0.0.1",
        "100.128.0.1",
        "172.15.255.255",
        "172.32.0.1",
        "223.255.255.1",
        "2001:200::1",
        "2a00::1",
    ];

    assert_eq!(check(USUAL, "https://hooks.example", &public).await, Ok(public.len()));
    for address in not_public.split_whitespace() {
        let checked = check(USUAL, "https://hooks.example", &[public[0], address]).await;
        assert_eq!(checked, Err(Refusal::NotPublic), "{address}");
    }
    assert_eq!(check(USUAL, "https://hooks.example", &[]).await, Err(Refusal::Unresolved));
}

#[test]
fn an_address_is_judged_however_it_is_spelt() {
    for host in ["10.0.0.1", "167772161", "0xa.1", "012.0.0.1", "10.0.0.1.", "１０.0.0.1", "[::ffff:a00:1]"]
    {
        assert_eq!(USUAL.parse(&format!("https://{host}/")), Err(Refusal::NotPublic), "{host}");
    }
    for url in ["http://hooks.example", "https://a:b@hooks.example", "ftp://hooks.example", "hooks.example"] {
        assert_eq!(USUAL.parse(url), Err(Refusal::Malformed), "{url}");
    }
}

#[tokio::test]
async fn the_loopback_setting_allows_nothing_else() {
    let guard = Guard { allow_loopback: true };
    assert_eq!(check(guard, "http://hooks.example", &["127.0.0.1"]).await, Ok(1));
    assert_eq!(check(guard, "https://hooks.example", &["10.0.0.1"]).await, Err(Refusal::NotPublic));
    assert_eq!(check(guard, "http://hooks.example", &["11.0.0.1"]).await, Err(Refusal::Malformed));
}
