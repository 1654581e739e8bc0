//! Markdown to HTML that is safe inside our own pages. Raw HTML other than `<br>` stays text, an image is its
//! description, and a link is kept only if it leads to the web, a mailbox or a phone.

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Tag, TagEnd, html};
use url::Url;

use super::as_meant::{as_meant, is_line_break, parser};

pub(super) fn to_html(markdown: &str) -> String {
    // Whether each link that is open was kept.
    let mut links = Vec::new();
    let markdown = as_meant(markdown);
    let mut events: Vec<_> = parser(&markdown).collect();
    // A line that ends in `<br>` ends once.
    events.dedup_by(|next, previous| {
        *next == Event::SoftBreak && matches!(previous, Event::InlineHtml(tag) if is_line_break(tag))
    });
    let events = events.into_iter().filter_map(|event| match event {
        // A table's cell has no other way to hold two lines.
        Event::InlineHtml(tag) if is_line_break(&tag) => Some(Event::HardBreak),
        Event::Html(markup) | Event::InlineHtml(markup) => Some(Event::Text(markup)),
        Event::Start(Tag::HtmlBlock) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => None,
        Event::Start(Tag::Link { link_type, ref dest_url, .. }) => {
            let is_kept = link_type == LinkType::Email || is_harmless(dest_url);
            links.push(is_kept);
            is_kept.then_some(event)
        }
        Event::End(TagEnd::Link) => links.pop().unwrap_or_default().then_some(event),
        // A fence's language would become a class name.
        Event::Start(Tag::CodeBlock(_)) => Some(Event::Start(Tag::CodeBlock(CodeBlockKind::Indented))),
        Event::Start(Tag::Heading { level, id, classes, attrs }) => {
            Some(Event::Start(Tag::Heading { level: below_title(level), id, classes, attrs }))
        }
        Event::End(TagEnd::Heading(level)) => Some(Event::End(TagEnd::Heading(below_title(level)))),
        // People who write an address on three lines mean three lines.
        Event::SoftBreak => Some(Event::HardBreak),
        other => Some(other),
    });
    let mut page = String::new();
    html::push_html(&mut page, events);
    // The pages' content security policy allows no style attribute.
    page.replace("<th style=\"text-align: ", "<th data-align=\"")
        .replace("<td style=\"text-align: ", "<td data-align=\"")
}

fn is_harmless(address: &str) -> bool {
    Url::parse(address).is_ok_and(|url| matches!(url.scheme(), "https" | "http" | "mailto" | "tel"))
}

/// The document's title is the page's only first-level heading.
fn below_title(level: HeadingLevel) -> HeadingLevel {
    level.max(HeadingLevel::H2)
}
