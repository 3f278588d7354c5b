//! The filter of a curve that is its own channel.

use fringeview_analysis::Series;
use fringeview_analysis::signal::{Filter, TimeUnit};
use fringeview_model::{Error, Result};

pub(super) fn check_over_time(wanted: &str, abscissa: &str) -> Result<()> {
    let lower = abscissa.to_lowercase();
    if lower.contains("frequency") || lower.contains("eigenvalue") {
        return Err(Error::request(format!(
            "{wanted} is for curves over time, and this one runs over {abscissa}"
        )));
    }
    Ok(())
}

pub(super) fn filtered(mut series: Series, filter: Option<Filter>) -> Result<Series> {
    if let Some(filter) = filter {
        check_over_time("a filter", &series.abscissa)?;
        let unit = TimeUnit::stated_by(&series.abscissa).unwrap_or(filter.unit);
        let filter = Filter { unit, ..filter };
        let filtered = filter.apply(&series.points)?;
        series.points = filtered.points;
        series
            .notes
            .extend(filtered.has_long_steps.then(|| filter.long_steps_note()));
    }
    Ok(series)
}
