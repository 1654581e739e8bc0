//! An import's doubts, each with the flags that settle it.

use anyhow::{Result, ensure};
use regulars_core::workflows::import::{Doubt, Layout, Question};

use super::output::{name_of, printable};

/// Also in a dry run, whose rows would otherwise show a guess as the result.
pub fn require_answers(layout: &Layout) -> Result<()> {
    let mut required: Vec<_> = layout.questions.iter().filter(|question| question.required).collect();
    // Another sheet has other columns.
    if required.first().is_some_and(|question| question.doubt == Doubt::Sheets) {
        required.truncate(1);
    }
    let asked: Vec<_> = required.into_iter().map(|question| with_answers(question, layout)).collect();
    ensure!(
        asked.is_empty(),
        "nothing was changed. Answer this, and run the command again.\n{}",
        asked.join("\n")
    );
    Ok(())
}

pub fn with_answers(question: &Question, layout: &Layout) -> String {
    let answers = match question.doubt {
        Doubt::Sheets => {
            let each = layout.sheets.iter().map(|name| format!("--sheet {}", for_the_shell(name)));
            each.chain(["--all-sheets".to_owned()]).collect()
        }
        Doubt::DateOrder => ["day", "month"].map(|first| format!("--date-order {first}-first")).to_vec(),
        _ => {
            let map = |column: &usize, field: &str| {
                format!("--map {}", for_the_shell(&format!("{}={field}", column_name(*column, layout))))
            };
            let taken = question
                .columns
                .iter()
                .flat_map(|column| question.fields.iter().map(move |field| map(column, &name_of(field))));
            let left_out: Vec<_> = question.columns.iter().map(|column| map(column, "none")).collect();
            taken.chain([left_out.join(" ")]).collect()
        }
    };
    format!("{}\n  Give {}", printable(&question.describe(layout)), printable(&answers.join(", or ")))
}

/// Its heading where that finds it, and otherwise its number.
fn column_name(index: usize, layout: &Layout) -> String {
    let heading = layout.columns.get(index).map_or("", |column| &column.heading);
    let first = layout.columns.iter().position(|it| it.heading.to_lowercase() == heading.to_lowercase());
    let is_typable = heading.starts_with(char::is_alphabetic) && heading == printable(heading).trim();
    if is_typable && first == Some(index) { heading.to_owned() } else { (index + 1).to_string() }
}

/// A file's text must not become a command when this is pasted.
fn for_the_shell(text: &str) -> String {
    if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("\"{text}\"")
    }
}
