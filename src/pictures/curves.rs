//! Saves curves as a table or as a chart.

use std::io::Write;
use std::path::Path;

use fringeview_analysis::curve_table;
use fringeview_export::{csv, write_whole};
use fringeview_model::{Error, Result};
use fringeview_scene::{Chart, Cursor};
use fringeview_view::Theme;

use crate::render::{ChartDrawing, ChartStyle, Image, Offscreen};

const CHART_SIZE: [u32; 2] = [1920, 1080];
const SVG_SIZE: [f32; 2] = [960.0, 540.0];

pub(crate) fn is_table(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

/// The name's extension decides which it is. A table has the file's own units.
pub(crate) fn save_curves(chart: &Chart, path: &Path, is_transparent: bool) -> Result<()> {
    let text = match path
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase()
        .to_str()
    {
        Some("png") => return draw(chart, is_transparent)?.save_png(path),
        Some("svg") => {
            let whole = egui::Rect::from_min_size(egui::Pos2::ZERO, SVG_SIZE.into());
            ChartDrawing::new(chart, &Cursor::None, whole, ChartStyle::whole(Theme::Light))
                .to_svg(is_transparent)
        }
        Some("csv") => {
            let curves = chart.series();
            let (header, rows) = curve_table(&curves);
            csv::table(&header, &rows, ",")
        }
        _ => {
            return Err(Error::request_of(
                path,
                "the name must end in .csv, .png or .svg",
            ));
        }
    };
    write_whole(path, |file| file.write_all(text.as_bytes()))
}

fn draw(chart: &Chart, is_transparent: bool) -> Result<Image> {
    let mut offscreen = Offscreen::open()?;
    let mut on = |backdrop| {
        offscreen
            .chart(chart, &Cursor::None, Theme::Light, backdrop, CHART_SIZE)?
            .wait()
    };
    let on_white = on(None)?;
    Ok(if is_transparent {
        Image::without_background(on(Some([0; 3]))?, &on_white)
    } else {
        on_white
    })
}
