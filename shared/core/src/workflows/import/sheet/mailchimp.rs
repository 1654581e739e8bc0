//! Mailchimp's export: a ZIP archive with a CSV file for each status, which only the file's name gives.

use std::io::Read;

use super::archive::{Archive, damaged, unpacks_beyond};
use super::{LARGEST_FILE, MOST_ROWS, TOP_ROWS, Text, too_many_rows, unusable};
use crate::Result;
use crate::base::channel::Channel;

const STATUSES: [&str; 7] =
    ["subscribed", "unsubscribed", "nonsubscribed", "cleaned", "pending", "archived", "transactional"];
const MOST_FILES: usize = 50;

/// What a file's name says of everyone in it.
#[derive(Clone, Copy)]
pub struct Audience {
    channel: Channel,
    pub status: &'static str,
}

impl Audience {
    /// From a name such as `unsubscribed_members_export_0a1b2c.csv`.
    pub fn of_file(path: &str) -> Option<Self> {
        let name =
            path.rsplit(['/', '\\']).next()?.to_lowercase().replace("non-", "non").replace("non_", "non");
        let words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).collect();
        let status = STATUSES.into_iter().find(|status| words.first() == Some(status))?;
        let channel = if words.contains(&"sms") { Channel::Sms } else { Channel::Email };
        words.contains(&"export").then_some(Self { channel, status })
    }

    /// For a column that holds the status.
    pub fn heading(self) -> &'static str {
        if self.channel == Channel::Sms { "SMS marketing status" } else { "Email marketing status" }
    }

    pub fn opted_out(self) -> Option<Channel> {
        (self.status != "subscribed").then_some(self.channel)
    }
}

/// Without the hidden files that macOS adds.
fn csv_files(archive: &Archive) -> Vec<(usize, String)> {
    let files = (0..archive.len())
        .filter_map(|index| Some((index, archive.name_for_index(index)?.ok()?.to_string())));
    let is_list = |name: &str| name.to_lowercase().ends_with(".csv") && !name.starts_with("__MACOSX");
    files.filter(|(_, name)| is_list(name)).collect()
}

pub fn is_export(archive: &Archive) -> bool {
    csv_files(archive).iter().any(|(_, name)| Audience::of_file(name).is_some())
}

/// Together they are held to the limits of one file.
pub fn lists(archive: &mut Archive, read: impl Fn(&[u8]) -> Result<Text>) -> Result<Vec<(Audience, Text)>> {
    let (files, largest) = (csv_files(archive), LARGEST_FILE as u64);
    if archive.decompressed_size().is_some_and(|stated| stated > largest.into()) {
        return Err(unpacks_beyond(largest));
    }
    let not_only_lists =
        || unusable("This archive holds more than Mailchimp's lists. Unzip it, and import each list.");
    if files.len() > MOST_FILES {
        return Err(not_only_lists());
    }
    let (mut lists, mut left, mut rows) = (Vec::new(), largest, 0);
    for (index, name) in files {
        let (audience, mut bytes) = (Audience::of_file(&name).ok_or_else(not_only_lists)?, Vec::new());
        archive.by_index(index).map_err(damaged)?.take(left + 1).read_to_end(&mut bytes).map_err(damaged)?;
        left = left.checked_sub(bytes.len() as u64).ok_or_else(|| unpacks_beyond(largest))?;
        let text = read(&bytes)?;
        rows += text.rows.len().saturating_sub(1);
        if rows > MOST_ROWS + TOP_ROWS {
            return Err(too_many_rows());
        }
        lists.push((audience, text));
    }
    Ok(lists)
}
