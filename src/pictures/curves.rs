//! Saves curves as a table or as a chart.

use std::io::Write;
use std::path::Path;

use fringeview_analysis::{Series, curve_table};
use fringeview_export::{csv, write_whole};
use fringeview_model::{Error, Result};

use crate::render::Offscreen;

const CHART_SIZE: [u32; 2] = [1920, 1080];

/// The name's extension decides which it is.
pub(crate) fn save_curves(curves: &[Series], path: &Path) -> Result<()> {
    let extension = path.extension().unwrap_or_default();
    if extension.eq_ignore_ascii_case("png") {
        Offscreen::open()?.chart(curves, CHART_SIZE)?.save_png(path)
    } else if extension.eq_ignore_ascii_case("csv") {
        let (header, rows) = curve_table(curves);
        write_whole(path, |file| {
            file.write_all(csv::table(&header, &rows, ",").as_bytes())
        })
    } else {
        Err(Error::request_of(path, "the name must end in .csv or .png"))
    }
}
