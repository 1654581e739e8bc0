//! `regulars recover`. Point-in-time recovery makes a new table, without the stack's name, permissions, TTL or further
//! recovery. So the stack keeps its table, and that is made equal to the new one.

use anyhow::{Context, Result, bail, ensure};
use regulars_core::base::tables::Table;

use super::tables::{Attributes, Tables, Unfinished, key_of};
use crate::database;
use crate::installation::Location;

#[derive(clap::Args)]
pub struct RecoverOptions {
    /// The table that point-in-time recovery made
    #[arg(long, value_name = "TABLE")]
    from_table: String,
    /// The stack whose data table it replaces
    #[arg(long)]
    stack: String,
    /// Count what would change, and change nothing
    #[arg(long)]
    dry_run: bool,
}

pub async fn recover(RecoverOptions { from_table, stack, dry_run }: RecoverOptions) -> Result<()> {
    let installation = Location::of_stack(stack).open_to_restore().await?;
    let (tables, live) = (Tables::of(&installation), installation.tables.name(Table::Data));
    ensure!(from_table != live, "{live} is the stack's own table; name the one that recovery made");
    ensure!(
        database::holds_data(&installation.client, &from_table).await?,
        "{from_table} holds no data; wait until its status is ACTIVE, or recover another moment"
    );
    ensure!(tables.holds_our_items(&from_table).await?, "{from_table} is not a copy of a data table");

    if !dry_run {
        // Recovering another moment replaces everything, so it may follow a recovery that stopped.
        if let Some(unfinished @ Unfinished::Backup(_)) = tables.unfinished_restore().await? {
            bail!("{unfinished}");
        }
        tables.begin_restore(&Unfinished::Table(from_table.clone())).await?;
    }
    let counted = make_equal(&tables, &from_table, &live, dry_run).await;
    let (put_back, removed) = counted.context("it stopped part way, and the same command will finish it")?;
    if dry_run {
        println!("It would put back {put_back} items and remove {removed}. Nothing was changed.");
    } else {
        tables.finish_restore().await?;
        println!("Put back {put_back} items and removed {removed}. {live} now equals {from_table}.");
    }
    Ok(())
}

async fn make_equal(tables: &Tables, source: &str, live: &str, dry_run: bool) -> Result<(usize, usize)> {
    let (mut put_back, mut removed) = (0, 0);
    let restore_page = async |mut items: Vec<Attributes>| {
        let present = tables.counterparts(live, &items).await?;
        items.retain(|item| present.get(&key_of(item)) != Some(item));
        put_back += items.len();
        if dry_run { Ok(()) } else { tables.put(live, items).await }
    };
    tables.read(source, restore_page).await?;

    let trim_page = async |mut items: Vec<Attributes>| {
        let wanted = tables.counterparts(source, &items).await?;
        items.retain(|item| !wanted.contains_key(&key_of(item)));
        removed += items.len();
        if dry_run { Ok(()) } else { tables.delete(live, &items).await }
    };
    tables.read(live, trim_page).await?;
    Ok((put_back, removed))
}
