//! The addresses that an app may have a browser sent back to.

use url::{Host, Url};

use crate::{Error, Result};

const MOST_ADDRESSES: usize = 10;
const LONGEST_ADDRESS: usize = 500;

/// Trims and checks them. They are kept as typed, because a request must repeat one letter for letter.
pub(super) fn tidied(field: &str, typed: &[String]) -> Result<Vec<String>> {
    if typed.len() > MOST_ADDRESSES {
        return Err(Error::invalid(
            field,
            format!("An app has at most {MOST_ADDRESSES} of these addresses."),
        ));
    }
    let mut addresses = Vec::<String>::new();
    for address in typed.iter().map(|address| address.trim()) {
        if address.len() > LONGEST_ADDRESS {
            return Err(Error::invalid(
                field,
                format!("An address has at most {LONGEST_ADDRESS} characters."),
            ));
        }
        check(address).map_err(|problem| Error::invalid(field, format!("{address}: {problem}")))?;
        if !addresses.iter().any(|earlier| earlier == address) {
            addresses.push(address.to_owned());
        }
    }
    Ok(addresses)
}

fn check(address: &str) -> Result<(), &'static str> {
    let is_plain = address.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    let url = Url::parse(address).ok().filter(|_| is_plain);
    let problem = match &url {
        None => "Give a whole address without spaces or accents, such as https://app.example.com/callback.",
        Some(_) if address.contains('*') => "Wildcards are not allowed. List each address.",
        Some(url) if url.fragment().is_some() => "An address must not have a # part.",
        Some(url) if !url.username().is_empty() || url.password().is_some() => {
            "An address must not have a user name or password."
        }
        Some(url) if url.scheme() == "https" || (url.scheme() == "http" && is_this_machine(url)) => {
            return Ok(());
        }
        // A phone app's own scheme is a reversed domain, which no scheme that runs scripts is.
        // `example.com:8080/back` only looks like one.
        Some(url) if url.scheme().contains('.') && !url.path().starts_with(char::is_numeric) => return Ok(()),
        Some(_) => {
            "Use https://, or http:// on localhost, or a phone app's scheme such as com.example.app:/."
        }
    };
    Err(problem)
}

pub(super) fn is_this_machine(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name == "localhost" || name.ends_with(".localhost"),
        Some(Host::Ipv4(ip)) => ip.is_loopback(),
        Some(Host::Ipv6(ip)) => ip.is_loopback(),
        None => false,
    }
}

/// `address` with those of the parameters that have a value, after any that it has already.
pub(super) fn with_query(address: &str, parameters: &[(&str, Option<&str>)]) -> Result<String> {
    let mut url = Url::parse(address).map_err(Error::internal)?;
    for (name, value) in parameters.iter().filter_map(|(name, value)| Some((name, (*value)?))) {
        url.query_pairs_mut().append_pair(name, value);
    }
    Ok(url.into())
}

/// The site that a web app's address belongs to.
pub(super) fn site_of(address: &str) -> Option<String> {
    let origin = Url::parse(address).ok()?.origin();
    origin.is_tuple().then(|| origin.ascii_serialization())
}
