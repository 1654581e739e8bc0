//! Finding a text file's encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1253, WINDOWS_1257};

use super::unusable;
use crate::base::input::Country;
use crate::{Error, Result};

/// Enough for the detector, which is slow.
const TELLING_LINES: usize = 2000;

/// The text, with `\n` for every kind of line end, and the code page if the file did not say and one had to be chosen.
pub fn decode(bytes: &[u8], asked: Option<&str>, home: &Country) -> Result<(String, Option<&'static str>)> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(unusable("This file is in UTF-32. Save it as CSV in UTF-8."));
    }
    let unknown = || Error::invalid("encoding", "Name an encoding such as utf-8, windows-1252 or macintosh.");
    let asked = asked
        .map(|label| Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown))
        .transpose()?;
    let certain = Encoding::for_bom(bytes).map(|(marked, _)| marked).or(asked).or_else(|| unicode(bytes));
    let encoding = certain.unwrap_or_else(|| code_page(bytes, home));

    let (text, _, _) = encoding.decode(bytes);
    // Some programs end a file with Ctrl-Z or padding.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    // One NUL spoils its cell. Many mean that this is no text.
    if text.matches('\0').count() > 1 + text.lines().count() / 2 || text.starts_with("%PDF") {
        return Err(unusable(
            "This is not a CSV or .xlsx file, or any other list that can be read. Save the list as .xlsx or CSV.",
        ));
    }
    Ok((with_line_feeds(text), certain.is_none().then(|| encoding.name())))
}

/// In one copy, since the text may be large.
fn with_line_feeds(text: &str) -> String {
    let (mut copy, mut parts) = (String::with_capacity(text.len()), text.split('\r'));
    copy.extend(parts.next());
    copy.extend(parts.flat_map(|part| [if part.starts_with('\n') { "" } else { "\n" }, part]));
    copy
}

fn unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = bytes.get(..1000).unwrap_or(bytes);
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros_from(0), zeros_from(1)) {
        (even, odd) if odd > start.len() / 8 && odd > 4 * even => return Some(UTF_16LE),
        (even, odd) if even > start.len() / 8 && even > 4 * odd => return Some(UTF_16BE),
        _ => {}
    }
    // A few stray bytes in UTF-8 spoil their own cells, and must not turn every other accent into two letters.
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    (sound >= stray).then_some(UTF_8)
}

/// Whether `encoding` is what programs in the vendor's country write.
pub fn is_usual(encoding: &str, home: &Country) -> bool {
    code_page(b"", home).name() == encoding
}

/// By Firefox's detector, which weighs the letters found against those usual in the vendor's country.
fn code_page(bytes: &[u8], home: &Country) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    for line in lines.filter(|line| !line.is_ascii()).take(TELLING_LINES) {
        detector.feed(line.get(..4096).unwrap_or(line), false);
    }
    detector.feed(b"\n", true);
    let domain = home.as_str().to_ascii_lowercase().replace("gb", "uk");
    let guess = detector.guess(Some(domain.as_bytes()), Utf8Detection::Deny);
    // It was made for web pages. A spreadsheet writes the Windows code page of the same letters.
    match guess.name() {
        "ISO-8859-2" => WINDOWS_1250,
        "ISO-8859-7" => WINDOWS_1253,
        "ISO-8859-4" | "ISO-8859-13" => WINDOWS_1257,
        _ => guess,
    }
}
