//! Curves as a chart, for the plot pane and for its picture.

use std::io::Write;
use std::path::Path;

use egui::{Color32, Ui};
use egui_plot::{Corner, Legend, Line, Plot, PlotResponse, Points, VLine};

use super::numbers::short;
use super::{Gpu, Offscreen};
use crate::error::{Error, Result};
use crate::export::{check_not_input, csv, write_whole};
use crate::model::Model;
use crate::scene::{Series, curve_table};

const COLOURS: [[u8; 3]; 8] = [
    [46, 126, 226],
    [236, 122, 24],
    [40, 166, 84],
    [222, 58, 62],
    [150, 98, 214],
    [20, 168, 178],
    [204, 84, 166],
    [164, 148, 20],
];

pub(crate) fn curve_colour(number: usize) -> Color32 {
    super::overlay::colour(COLOURS[number % COLOURS.len()])
}

/// Where the timeline stands.
pub(crate) enum Cursor {
    None,
    Time(f64),
    /// On a cross plot: one point for each curve.
    Points(Vec<[f64; 2]>),
}

/// Each curve comes with the number that gives it its colour.
pub(crate) fn chart(ui: &mut Ui, curves: &[(usize, &Series)], cursor: Cursor, with_legend: bool) -> PlotResponse<()> {
    // Zoom is remembered for as long as the curves stay the same.
    let identity: Vec<_> = curves.iter().map(|(_, series)| (&series.name, &series.abscissa)).collect();
    let mut abscissas: Vec<&str> = curves.iter().map(|(_, series)| &series.abscissa[..]).collect();
    abscissas.dedup();
    let tick = |mark: egui_plot::GridMark, _: &_| short(mark.value, 7);
    let mut plot = Plot::new(identity)
        .x_axis_label(abscissas.join("; "))
        .x_axis_formatter(tick)
        .y_axis_formatter(tick)
        .y_axis_min_width(48.0);
    if with_legend {
        plot = plot.legend(Legend::default().position(Corner::LeftTop).follow_insertion_order(true));
    }
    let ink = ui.visuals().text_color();
    plot.show(ui, move |plot| {
        for &(number, series) in curves {
            // A missing value is a gap, not a line across it.
            for run in series.points.split(|[x, y]| !x.is_finite() || !y.is_finite()).filter(|run| !run.is_empty()) {
                match run {
                    [only] => plot.points(Points::new(&series.name, *only).radius(2.5).color(curve_colour(number))),
                    _ => plot.line(Line::new(&series.name, run.to_vec()).width(1.8).color(curve_colour(number))),
                }
            }
        }
        match cursor {
            Cursor::None => {}
            Cursor::Time(time) => plot.vline(VLine::new("", time).color(ink).allow_hover(false)),
            Cursor::Points(points) => plot.points(Points::new("", points).radius(4.0).color(ink).allow_hover(false)),
        }
    })
}

/// As a table or as a chart, by the name's extension. Only a chart asks for the `gpu`.
pub(crate) fn save_curves(
    curves: &[Series],
    path: &Path,
    model: &Model,
    gpu: impl FnOnce() -> Result<Gpu>,
) -> Result<()> {
    check_not_input(path, model)?;
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "png" => Offscreen::new(gpu()?).chart(curves, [1920, 1080])?.save_png(path),
        Some(extension) if extension == "csv" => {
            let (header, rows) = curve_table(curves);
            write_whole(path, |file| file.write_all(csv::table(&header, &rows, ",").as_bytes()))
        }
        _ => Err(Error::in_file(path, "the name must end in .csv or .png")),
    }
}
