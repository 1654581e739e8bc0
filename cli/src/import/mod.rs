//! `regulars import`.

mod output;
mod questions;

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use regulars_core::access::vendor::VendorAddress;
use regulars_core::base::input::Country;
use regulars_core::base::language::Language;
use regulars_core::base::secrets::Secret;
use regulars_core::model::vendor::Vendor;
use regulars_core::store::app::Client;
use regulars_core::workflows::import::{
    self, Choices, Counts, DateOrder, DecimalMark, Field, Importer, Layout, MemberList,
};
use regulars_core::{Ctx, Error};
use serde::de::DeserializeOwned;

use crate::explain;
use crate::installation::Location;
use output::Output;

#[derive(clap::Args)]
pub struct ImportOptions {
    /// CSV, xlsx, xls, ods, vCard or Mailchimp's ZIP
    file: PathBuf,
    /// The vendor's slug
    #[arg(long, value_name = "SLUG")]
    vendor: String,
    #[command(flatten)]
    location: Location,
    /// Say what would happen to each row, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Print every row as JSON, instead of a line for each that has something to say
    #[arg(long)]
    json: bool,
    /// Write the refused rows to this CSV file, to correct and import again
    #[arg(long, value_name = "FILE")]
    refused: Option<PathBuf>,
    /// Say what a column holds, as "Mobil=phone", "3=stamps" or "Notes=none"; may be repeated
    #[arg(long, value_name = "COLUMN=FIELD", value_parser = assignment)]
    map: Vec<(String, Option<Field>)>,
    /// day-first or month-first, for dates such as 01/02/1991
    #[arg(long, value_name = "ORDER", value_parser = named::<DateOrder>)]
    date_order: Option<DateOrder>,
    /// point or comma, for balances such as 1.234
    #[arg(long, value_name = "MARK", value_parser = named::<DecimalMark>)]
    decimal_mark: Option<DecimalMark>,
    /// The country of phone numbers without a country code, if not the vendor's
    #[arg(long, value_name = "CODE", value_parser = named::<Country>)]
    country: Option<Country>,
    /// A CSV file's encoding, as windows-1250 or macintosh
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// A workbook's sheet
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Join all of a workbook's lists into one
    #[arg(long, conflicts_with = "sheet")]
    all_sheets: bool,
    /// The language of each row's reason: en, es, pt, fr, de or it
    #[arg(long, value_name = "CODE", value_parser = named::<Language>)]
    language: Option<Language>,
}

/// Reads a value by its name in the API, with hyphens for underscores.
fn named<T: DeserializeOwned>(name: &str) -> Result<T, serde_json::Error> {
    serde_json::from_value(name.replace('-', "_").into())
}

fn assignment(text: &str) -> Result<(String, Option<Field>)> {
    let (column, field) =
        text.rsplit_once('=').context("expected a heading or a column's number, then =, then a field")?;
    Ok((column.trim().to_owned(), (field != "none").then(|| named(field.trim())).transpose()?))
}

pub async fn run(options: ImportOptions) -> Result<()> {
    let installation = options.location.open().await?;
    let app = installation.app(&[Secret::OtpPepper]).await?;
    let ctx = || app.begin(Client::default());
    let vendor = find_vendor(&ctx(), &options.vendor).await?;
    let list =
        options.read(&ctx(), &vendor).with_context(|| format!("cannot import {}", options.file.display()))?;

    let mut refused =
        options.refused.as_ref().map(|path| options.create_refusals(path, &list.layout)).transpose()?;
    let importer = Importer::for_operator(&vendor, &list.layout);
    if !options.dry_run {
        importer.audit(&ctx(), list.row_count()).await.map_err(explain)?;
    }
    let (mut output, mut counts) = (Output::begin(&list, options.json)?, Counts::default());
    let mut first = None;
    for rows in list.batches() {
        let reports = if options.dry_run {
            importer.preview(&ctx(), rows).await
        } else {
            importer.apply(&ctx(), rows).await
        };
        let reports = reports.map_err(explain).context("the import stopped; run it again to go on")?;
        if let Some(file) = &mut refused {
            file.write_all(&list.layout.refusals(rows, &reports)?)?;
        }
        counts.add(&reports);
        output.rows(&reports, counts)?;
        first = first.or(reports.into_iter().next());
    }
    output.end(counts, options.dry_run)?;
    match first.filter(|_| counts.refused == counts.rows()) {
        Some(report) => bail!(output::printable(&list.layout.nothing_usable(&report))),
        None => Ok(()),
    }
}

async fn find_vendor(ctx: &Ctx, slug: &str) -> Result<Vendor> {
    match async { VendorAddress::parse(ctx, slug)?.look_up(ctx).await }.await {
        Err(Error::NotFound(_)) => Err(anyhow!("no vendor has the slug {slug}")),
        found => found.map_err(explain),
    }
}

impl ImportOptions {
    fn read(&self, ctx: &Ctx, vendor: &Vendor) -> Result<MemberList> {
        let size = fs::metadata(&self.file)?;
        if size.is_file() {
            import::require_size(size.len().try_into()?)?;
        }
        let bytes = fs::read(&self.file)?;
        let mut choices = Choices {
            fields: None,
            decided: None,
            date_order: self.date_order,
            decimal_mark: self.decimal_mark,
            country: self.country.clone(),
            encoding: self.encoding.clone(),
            sheet: self.sheet.clone(),
            all_sheets: self.all_sheets,
            language: self.language,
        };
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let mut list = MemberList::read_named(&name, &bytes, &choices, vendor, ctx.now)?;
        if !self.map.is_empty() {
            self.apply_map(&list.layout, &mut choices)?;
            drop(list);
            list = MemberList::read_named(&name, &bytes, &choices, vendor, ctx.now)?;
        }
        ensure!(
            list.layout.has_contact(),
            "no column holds phone numbers or email addresses that are plainly the customers'; check that this is the right file, or name one with --map, as --map 2=phone. The columns are: {}",
            output::columns(&list.layout)
        );
        questions::require_answers(&list.layout)?;
        Ok(list)
    }

    /// The guesses, with `--map` taking their place where it speaks.
    fn apply_map(&self, layout: &Layout, choices: &mut Choices) -> Result<()> {
        let is_free =
            |guess: &Field| guess.is_safeguard() || self.map.iter().all(|(_, field)| *field != Some(*guess));
        let mut decided = Vec::new();
        let mut fields: Vec<_> = layout.columns.iter().map(|column| column.field.filter(is_free)).collect();
        for (name, field) in &self.map {
            let by_heading =
                layout.columns.iter().position(|column| column.heading.to_lowercase() == name.to_lowercase());
            let index = by_heading.or_else(|| name.parse::<usize>().ok()?.checked_sub(1));
            let missing =
                || format!("no column is called {name}. The columns are: {}", output::columns(layout));
            *index.and_then(|index| fields.get_mut(index)).with_context(missing)? = *field;
            decided.extend(index.and_then(|index| u16::try_from(index).ok()));
        }
        (choices.fields, choices.decided) = (Some(fields), Some(decided));
        Ok(())
    }

    fn create_refusals(&self, path: &PathBuf, layout: &Layout) -> Result<File> {
        let is_the_list = fs::canonicalize(path)
            .is_ok_and(|path| fs::canonicalize(&self.file).is_ok_and(|list| list == path));
        ensure!(!is_the_list, "--refused would overwrite the list itself; name another file");
        let mut file = File::create(path).with_context(|| format!("cannot write {}", path.display()))?;
        file.write_all(&layout.refusals_heading()?)?;
        Ok(file)
    }
}
