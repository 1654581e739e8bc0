//! Excel's format since 2007.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::archive::{Archive, damaged, start_of};
use super::workbook::{Position, Sheet, UNCALCULATED, hides_year, read_sheets, text_of};
use crate::Result;

pub fn sheets(mut archive: Archive, wanted: Option<&str>) -> Result<Vec<Sheet>> {
    // Programs that cannot calculate store 0 for each result, and ask the spreadsheet to do it on opening.
    let settings = start_of(&mut archive, "xl/workbook.xml");
    let awaits_calculation =
        ["1", "true"].iter().any(|on| settings.contains(&format!("fullCalcOnLoad=\"{on}\"")));
    let mut workbook = Xlsx::new(Cursor::new(archive.into_inner().into_inner())).map_err(damaged)?;
    let all = workbook.sheets_metadata().to_vec();
    Ok(read_sheets(&all, wanted, |name, grid| {
        let without_year = dates_without_year(&mut workbook, name)?;
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let has_no_result =
                cell.value == DataRef::Empty || (awaits_calculation && cell.value == DataRef::Float(0.0));
            if cell.formula.is_some() && has_no_result {
                grid.put(cell.pos, UNCALCULATED)?;
            } else {
                grid.put(cell.pos, &text_of(&cell.value, without_year.binary_search(&cell.pos).is_ok()))?;
            }
        }
        Ok(())
    }))
}

/// Sorted. The reader gives either formulas or styles, so these take a pass of their own.
fn dates_without_year(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<Position>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
    let hiding: Vec<_> = formats.map(|format| format.is_some_and(|it| hides_year(&it.format_code))).collect();
    let mut positions = Vec::new();
    if hiding.contains(&true) {
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            if hiding.get(style) == Some(&true) && matches!(cell.get_value(), DataRef::DateTime(_)) {
                positions.push(cell.get_position());
            }
        }
    }
    positions.sort_unstable();
    Ok(positions)
}
