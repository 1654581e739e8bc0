//! Corrects Markdown where the standard reads it otherwise than someone who writes a quote does.

use std::ops::Range;

use pulldown_cmark::{Event, LinkType, Options, Parser, Tag};

pub(super) fn parser(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH)
}

pub(super) fn as_meant(markdown: &str) -> String {
    let markdown = inserting("&nbsp;", markdown, &lone_line_breaks(markdown));
    inserting("\\", &markdown, &multiplication_signs(&markdown))
}

pub(super) fn is_line_break(tag: &str) -> bool {
    let name = tag.trim().strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    name.is_some_and(|name| name.trim_matches(['/', ' ']).eq_ignore_ascii_case("br"))
}

/// `offsets` are in order.
fn inserting(addition: &str, text: &str, offsets: &[usize]) -> String {
    let mut changed = String::new();
    for (offset, c) in text.char_indices() {
        if offsets.binary_search(&offset).is_ok() {
            changed.push_str(addition);
        }
        changed.push(c);
    }
    changed
}

/// A `<br>` with nothing before it begins a block of HTML, in which the lines after it would lose their Markdown.
fn lone_line_breaks(markdown: &str) -> Vec<usize> {
    let begins_with_one = |block: &Range<usize>| {
        markdown.get(block.clone()).and_then(|it| it.lines().next()).is_some_and(is_line_break)
    };
    let blocks =
        parser(markdown).into_offset_iter().filter(|(event, _)| *event == Event::Start(Tag::HtmlBlock));
    blocks.map(|(_, block)| block).filter(begins_with_one).map(|block| block.start).collect()
}

/// The asterisks of `2*3m and 4*5m`, which the standard takes for emphasis.
fn multiplication_signs(markdown: &str) -> Vec<usize> {
    let verbatim: Vec<_> = parser(markdown)
        .into_offset_iter()
        .filter(|(event, _)| shows_backslashes(event))
        .map(|it| it.1)
        .collect();
    let (mut signs, mut start) = (Vec::new(), 0);
    for word in markdown.split_inclusive(|c: char| c.is_whitespace() || c == '|') {
        if !has_emphasised_part(word) {
            let asterisks = word.match_indices('*').map(|(at, _)| at);
            signs.extend(asterisks.filter(|at| multiplies(word, *at)).map(|at| start + at));
        }
        start += word.len();
    }
    signs.retain(|sign| !verbatim.iter().any(|range| range.contains(sign)));
    signs
}

fn shows_backslashes(event: &Event) -> bool {
    matches!(
        event,
        Event::Code(_)
            | Event::Html(_)
            | Event::InlineHtml(_)
            | Event::Start(
                Tag::CodeBlock(_) | Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }
            )
    )
}

/// As in `*un*likely`, but not `l*w*h`.
fn has_emphasised_part(word: &str) -> bool {
    let parts: Vec<_> = word.splitn(4, '*').collect();
    matches!(parts.as_slice(), [_, part, _] if part.len() > 1 && part.chars().all(char::is_alphabetic))
}

/// Whether the asterisk at `at` stands between two numbers, measures or words.
fn multiplies(word: &str, at: usize) -> bool {
    let Some((before, after)) = word.split_at_checked(at) else { return false };
    let (left, right) = (before.trim_end_matches('*'), after.trim_start_matches('*'));
    let is_digit = |c: Option<char>| c.is_some_and(|c| c.is_ascii_digit());
    let last = left.trim_end_matches([')', '%', '€', '"', '”', '″', '\'', '’', '′']).chars().next_back();
    let before_number = is_digit(right.trim_start_matches(['(', '$', '€', '£']).chars().next());
    if word.len() - left.len() - right.len() > 1 {
        // `2**3`, but not `**10**kg`.
        return is_digit(last) && before_number;
    }
    // Scripts without spaces have no other place for emphasis than between two letters.
    let is_spaced = |c: char| c.is_alphanumeric() && c < '\u{e00}';
    match before_number {
        true => last.is_some_and(char::is_alphanumeric),
        false => last.is_some_and(is_spaced) && right.starts_with(is_spaced),
    }
}
