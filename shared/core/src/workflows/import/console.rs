//! What an owner does with an import: upload it in parts, preview it, start it, and read what came of each row.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::{IntoParams, ToSchema};

use super::job::{Import, UPLOAD};
use super::sheet::MOST_COLUMNS;
use super::{Choices, Counts, DiscardImport, ImportState, Layout, RowReport, RowStatus, require_size};
use crate::access::scope::{InPerson, OwnerScope, count_try};
use crate::base::ids::{self, ImportId};
use crate::base::input::text;
use crate::store::db::{Cursor, Stored, Transaction, commit_with, retrying};
use crate::store::files::PART_BYTES;
use crate::store::jobs;
use crate::store::limits::Limit;
use crate::store::paging::{ExportPart, FULL_PART};
use crate::{Ctx, Error, Result, Timestamp};

const STORED_PARTS_IN_AN_UPLOAD: u32 = 4;
pub const UPLOAD_PART_BYTES: usize = STORED_PARTS_IN_AN_UPLOAD as usize * PART_BYTES;
/// The files hold members' details where an erasure does not look, so they go within a day.
const KEPT: Duration = Duration::from_hours(23);
/// Many times what the largest import takes.
const TIME_TO_FINISH: Duration = Duration::from_hours(3);
const MOST_A_DAY: u32 = 20;
const MOST_PREVIEWS: u32 = 30;
/// A page of rows looks through this many batches at most, and ends with the one that fills it.
const BATCHES_SEARCHED: u32 = 25;
const FULL_PAGE: usize = 50;

#[derive(Serialize, ToSchema)]
#[schema(as = Import)]
pub struct ImportView {
    pub import_id: ImportId,
    pub file_name: String,
    pub state: ImportState,
    /// The size of every part but the last.
    pub part_bytes: usize,
    /// The parts still to be uploaded. They count from 0.
    pub parts_missing: Vec<u32>,
    /// Counts the previews that have been asked for.
    pub preview: u32,
    /// Those of the latest preview.
    pub choices: Choices,
    /// In the `language` of the choices.
    #[schema(required)]
    pub problem: Option<String>,
    /// That of the latest preview that could read the file.
    #[schema(required)]
    pub layout: Option<Layout>,
    pub rows: usize,
    /// How far the preview, or the import, has come.
    pub rows_done: usize,
    /// Of the rows done: what would happen to them, or from `IMPORTING` on, what has.
    pub counts: Counts,
    pub created_at: Timestamp,
    /// When the import and its files are deleted. Its members stay.
    pub expires_at: Timestamp,
}

impl From<Stored<Import>> for ImportView {
    fn from(import: Stored<Import>) -> Self {
        let (parts_missing, import) = (import.parts_missing(), import.into_inner());
        Self {
            import_id: import.import_id,
            file_name: import.file_name,
            state: import.state,
            part_bytes: UPLOAD_PART_BYTES,
            parts_missing,
            preview: import.reading,
            choices: import.choices,
            problem: import.problem,
            layout: import.layout,
            rows: import.rows,
            rows_done: import.counts.rows(),
            counts: import.counts,
            created_at: import.created_at,
            expires_at: import.expires_at,
        }
    }
}

impl Import {
    /// Each part's number and size.
    fn parts(&self) -> impl Iterator<Item = (u32, usize)> {
        (0..).zip(
            (0..self.bytes).step_by(UPLOAD_PART_BYTES).map(|start| UPLOAD_PART_BYTES.min(self.bytes - start)),
        )
    }

    fn parts_missing(&self) -> Vec<u32> {
        self.parts()
            .map(|(number, _)| number)
            .filter(|number| !self.parts_received.contains(number))
            .collect()
    }

    /// Even if every row was refused, since what refused them may have been put right meanwhile.
    fn is_previewed(&self) -> bool {
        self.state == ImportState::Ready || (self.state == ImportState::Unusable && self.counts.refused > 0)
    }

    /// The next batches whose reports there are, from where `cursor` points.
    fn batches_at(&self, cursor: Option<&Cursor>) -> Result<Range<u32>> {
        let (reading, first) = Cursor::place::<Option<(u32, u32)>>(cursor)?.unwrap_or((self.reading, 0));
        if reading != self.reading || first > self.batches_done {
            return Err(Cursor::foreign());
        }
        Ok(first..self.batches_done.min(first + BATCHES_SEARCHED))
    }

    fn cursor_at(&self, batch: u32) -> Result<Option<Cursor>> {
        (batch < self.batches_done).then(|| Cursor::holding(&(self.reading, batch))).transpose()
    }
}

/// Not for an impersonator: an imported address is a way into an account, and the file may hold anything.
async fn open(ctx: &Ctx, scope: &InPerson<OwnerScope>, id: ImportId) -> Result<Stored<Import>> {
    let import = ctx.db().get(&Import::key(scope.vendor.vendor_id, id)).await?;
    import.filter(|import| ctx.now < import.expires_at).ok_or(Error::NotFound("import"))
}

/// Every change is audited by id alone. Even a file's name could name a person.
async fn change(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: ImportId,
    action: &str,
    make: impl Fn(&mut Import, &mut Transaction) -> Result<()>,
) -> Result<ImportView> {
    retrying(|| async {
        let mut import = open(ctx, scope, id).await?;
        let mut tx = scope.transaction(ctx, action, json!({"import_id": id, "rows": import.rows}));
        make(&mut import, &mut tx)?;
        commit_with(tx, &mut import).await.map(|()| import.into())
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct NewImport {
    #[schema(max_length = 200)]
    pub file_name: String,
    /// The file's size: at most 64 MB.
    pub bytes: usize,
}

pub async fn create(ctx: &Ctx, scope: &InPerson<OwnerScope>, new: &NewImport) -> Result<ImportView> {
    require_size(new.bytes)?;
    let file_name = text::line("file_name", &new.file_name, 200)?;
    count_try(ctx, scope, "imports", Limit::daily(MOST_A_DAY)).await?;
    let (vendor_id, import_id, expires_at) =
        (scope.vendor.vendor_id, ImportId(ids::timed(ctx.now)), ctx.now + KEPT);
    let import = Import {
        vendor_id,
        import_id,
        file_name,
        bytes: new.bytes,
        parts_received: BTreeSet::new(),
        state: ImportState::Uploading,
        choices: Choices::default(),
        problem: None,
        layout: None,
        reading: 0,
        rows: 0,
        batches: 0,
        batches_done: 0,
        counts: Counts::default(),
        created_at: ctx.now,
        expires_at,
    };
    let mut import = Stored::new(Import::key(vendor_id, import_id), import);
    let mut tx = scope.transaction(ctx, "import.create", json!({"import_id": import_id, "bytes": new.bytes}));
    jobs::enqueue(&mut tx, Some(vendor_id), DiscardImport { vendor_id, import_id }, expires_at);
    commit_with(tx, &mut import).await.map(|()| import.into())
}

/// Parts may come in any order, and again.
pub async fn upload_part(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    (id, part): (ImportId, u32),
    bytes: &[u8],
) -> Result<ImportView> {
    change(ctx, scope, id, "import.upload", |import, tx| {
        if import.state != ImportState::Uploading {
            return Err(Error::conflict("state", "This file has been read already. Begin a new import."));
        }
        let (_, size) = import.parts().find(|(number, _)| *number == part).ok_or(Error::NotFound("part"))?;
        if bytes.len() != size {
            return Err(Error::invalid("file", format!("Part {part} must have {size} bytes.")));
        }
        for (number, bytes) in (part * STORED_PARTS_IN_AN_UPLOAD..).zip(bytes.chunks(PART_BYTES)) {
            import.scratch().put(tx, (UPLOAD, number), bytes, import.expires_at)?;
        }
        import.parts_received.insert(part);
        Ok(())
    })
    .await
}

pub async fn preview(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: ImportId,
    choices: &Choices,
) -> Result<ImportView> {
    let choices = Choices {
        encoding: text::optional_line("encoding", choices.encoding.as_deref(), 40)?,
        sheet: choices.sheet.clone().filter(|name| !name.is_empty()),
        language: choices.language.or(Some(scope.vendor.language)),
        ..choices.clone()
    };
    text::paragraphs("sheet", choices.sheet.as_deref().unwrap_or_default(), 100)?;
    if choices.fields.as_ref().is_some_and(|fields| fields.len() > MOST_COLUMNS) {
        return Err(Error::invalid("fields", format!("List at most {}.", MOST_COLUMNS)));
    }
    if choices.decided.as_ref().is_some_and(|decided| decided.len() > MOST_COLUMNS) {
        return Err(Error::invalid("decided", format!("List at most {}.", MOST_COLUMNS)));
    }
    change(ctx, scope, id, "import.preview", |import, tx| {
        let refuse = |message: &str| Err(Error::conflict("state", message));
        match import.state {
            ImportState::Importing | ImportState::Done => return refuse("This import has been started."),
            _ if !import.parts_missing().is_empty() => return refuse("Upload the rest of the file first."),
            _ if import.reading >= MOST_PREVIEWS => {
                return refuse("This file has been previewed too often. Upload it again.");
            }
            _ => {}
        }
        (import.choices, import.reading) = (choices.clone(), import.reading + 1);
        (import.rows, import.batches) = (0, 0);
        import.begin(tx, ImportState::Reading, ctx.now);
        Ok(())
    })
    .await
}

#[derive(Deserialize, ToSchema)]
pub struct ImportStart {
    /// The preview that was seen. If another has been asked for since, the answer is `CONFLICT`.
    pub preview: Option<u32>,
}

pub async fn start(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: ImportId,
    seen: &ImportStart,
) -> Result<ImportView> {
    change(ctx, scope, id, "import.start", |import, tx| match import.state {
        _ if seen.preview.is_some_and(|seen| seen != import.reading) => {
            Err(Error::conflict("preview", "The choices have been changed meanwhile. Read the new preview."))
        }
        _ if import.is_previewed() && import.expires_at < ctx.now + TIME_TO_FINISH => {
            Err(Error::conflict("state", "This file is about to be deleted. Upload it again."))
        }
        _ if import.is_previewed() => {
            import.layout.iter().try_for_each(Layout::require_answers)?;
            import.begin(tx, ImportState::Importing, ctx.now);
            Ok(())
        }
        ImportState::Importing | ImportState::Done => {
            Err(Error::conflict("state", "This import has been started."))
        }
        _ => Err(Error::conflict("state", "An import starts from a finished preview.")),
    })
    .await
}

/// Stops it if it is running, and deletes its files. Members who have been imported stay.
pub async fn discard(ctx: &Ctx, scope: &InPerson<OwnerScope>, id: ImportId) -> Result<()> {
    let (import, vendor_id) = (open(ctx, scope, id).await?, scope.vendor.vendor_id);
    let mut tx = scope.transaction(ctx, "import.discard", json!({"import_id": id}));
    tx.discard(import.key());
    jobs::enqueue(&mut tx, Some(vendor_id), DiscardImport { vendor_id, import_id: id }, ctx.now);
    tx.commit().await.map(drop)
}

pub async fn view(ctx: &Ctx, scope: &InPerson<OwnerScope>, id: ImportId) -> Result<ImportView> {
    open(ctx, scope, id).await.map(Into::into)
}

#[derive(Serialize, ToSchema)]
pub struct Imports {
    /// Newest first, and without their layouts. There are never more than a day's.
    pub imports: Vec<ImportView>,
}

pub async fn list(ctx: &Ctx, scope: &InPerson<OwnerScope>) -> Result<Imports> {
    let page = ctx.db().page(Import::of(scope.vendor.vendor_id), MOST_A_DAY as usize, None).await?;
    let kept = page.items.into_iter().filter(|import| ctx.now < import.expires_at);
    Ok(Imports { imports: kept.map(|import| ImportView { layout: None, ..import.into() }).collect() })
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RowFilter {
    #[param(inline)]
    status: Option<RowStatus>,
    /// Only rows that are created or matched with something left out.
    noted: Option<bool>,
    /// The `next_cursor` of the previous reply. A page may be short, or empty, and still have one.
    #[param(value_type = Option<String>)]
    cursor: Option<Cursor>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = ImportRows)]
pub struct RowReports {
    pub rows: Vec<RowReport>,
    #[schema(required)]
    pub next_cursor: Option<Cursor>,
}

/// The rows done so far, in the file's order.
pub async fn rows(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: ImportId,
    filter: &RowFilter,
) -> Result<RowReports> {
    let import = open(ctx, scope, id).await?;
    let is_wanted = |row: &RowReport| {
        let is_noted = row.status != RowStatus::Refused && row.reason.is_some();
        filter.status.is_none_or(|status| status == row.status)
            && filter.noted.is_none_or(|noted| noted == is_noted)
    };
    let batches = import.batches_at(filter.cursor.as_ref())?;
    let (mut rows, mut next) = (Vec::new(), batches.start);
    while next < batches.end && rows.len() < FULL_PAGE {
        rows.extend(import.reports(ctx, next..next + 1).await?.into_iter().flatten().filter(is_wanted));
        next += 1;
    }
    Ok(RowReports { rows, next_cursor: import.cursor_at(next)? })
}

pub async fn refused_rows(
    ctx: &Ctx,
    scope: &InPerson<OwnerScope>,
    id: ImportId,
    cursor: Option<&Cursor>,
) -> Result<ExportPart> {
    let import = open(ctx, scope, id).await?;
    let layout =
        import.layout.as_ref().filter(|_| import.is_previewed() || import.state == ImportState::Done);
    let layout = layout
        .ok_or_else(|| Error::conflict("state", "Wait until the preview, or the import, has finished."))?;
    let batches = import.batches_at(cursor)?;

    let (mut content, mut next) =
        (if cursor.is_none() { layout.refusals_heading()? } else { Vec::new() }, batches.start);
    while next < batches.end && content.len() < FULL_PART {
        let (rows, reports) =
            futures::try_join!(import.rows(ctx, next..next + 1), import.reports(ctx, next..next + 1))?;
        for (rows, reports) in rows.iter().zip(&reports) {
            content.extend(layout.refusals(rows, reports)?);
        }
        next += 1;
    }
    Ok(ExportPart { content, next_cursor: import.cursor_at(next)? })
}
