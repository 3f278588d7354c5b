//! The tables that `history` prints in place of points: injury values, and the list of curves.

use std::io::Write;

use fringeview_export::csv;
use fringeview_model::{Model, Precision, Progress, Result};
use fringeview_scene::{Chart, Run, injury_of};
use fringeview_view::{Plot, Units};

use super::sources::tell_of_curve_files;
use crate::cli::outcome::Outcome;

pub(super) fn injury_table(
    plot: &Plot,
    chart: &Chart,
    runs: &[Run],
    units: &Units,
) -> Result<String> {
    let mut text = String::from(
        "curve,hic15,hic36,clip_3ms,hic15_start,hic15_end,hic36_start,hic36_end,clip_start,clip_end\n",
    );
    for curve in &chart.curves {
        let injury = injury_of(plot, curve.number, &curve.series, runs, units)?;
        let windows = [Some(injury.hic15), Some(injury.hic36), injury.clip_3ms];
        let values = windows.map(|window| window.map_or(f64::NAN, |window| window.value));
        let times =
            windows.map(|window| window.map_or([f64::NAN; 2], |window| [window.start, window.end]));
        text += &csv::text(&curve.series.name);
        for &number in values.iter().chain(times.as_flattened()) {
            text.push(',');
            csv::push_number(&mut text, number, Precision::Single);
        }
        text.push('\n');
    }
    Ok(text)
}

pub(super) fn list(model: &Model, progress: &Progress, out: &mut impl Write) -> Outcome {
    tell_of_curve_files(model, progress)?;
    let list = model.curve_list(progress)?;
    writeln!(out, "number,curve,abscissa,unit,title")?;
    for (number, curve) in (1..).zip(&list.curves) {
        let unit = curve.unit.as_deref().unwrap_or("");
        let title = list.titles.get(&curve.owner).map_or("", String::as_str);
        let cells =
            [&curve.label(), &curve.abscissa, unit, title].map(|cell| csv::text(cell).into_owned());
        writeln!(out, "{number},{}", cells.join(","))?;
    }
    Ok(())
}
