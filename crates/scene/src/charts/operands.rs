//! The units of the curves in a formula. Test data is seldom in the run's.

use fringeview_analysis::{CurveFormula, Series, check_unit_systems};
use fringeview_model::Result;
use fringeview_view::{Plot, Quantity, Trace, TraceSource, Unit, Units};

use super::meaning::Meaning;
use crate::quantities::Dimension;
use crate::runs::Run;

/// A curve as a formula takes it: in the unit of the first that measures the same quantity.
struct Operand {
    dimension: Dimension,
    /// Its own unit and the one that it is taken in, where they differ.
    change: Option<[Unit; 2]>,
}

fn operands(plot: &Plot, formula: &CurveFormula, runs: &[Run], units: &Units) -> Vec<Operand> {
    let (mut operands, mut firsts) = (Vec::new(), Vec::<(Unit, Dimension)>::new());
    for number in formula.operands() {
        let mut dimension = Meaning::of(plot, number, runs, units).dimension;
        let mut change = None;
        if let Some(own) = dimension.stored_unit(units) {
            firsts.push((own, dimension.clone()));
            if let Some((unit, first)) = firsts
                .iter()
                .find(|(unit, _)| unit.quantity == own.quantity)
            {
                change = (own.symbol != unit.symbol).then_some([own, *unit]);
                dimension = first.clone();
            }
        }
        operands.push(Operand { dimension, change });
    }
    operands
}

/// Returns what the formula's curves measure; just one entry where they all measure the same.
pub(super) fn operand_dimensions(
    plot: &Plot,
    formula: &CurveFormula,
    runs: &[Run],
    units: &Units,
) -> Vec<Dimension> {
    let operands = operands(plot, formula, runs, units).into_iter();
    let mut dimensions = Vec::from_iter(operands.map(|operand| operand.dimension));
    dimensions.dedup();
    dimensions
}

/// A table that was added to a run is there for all of them to be compared with.
pub(super) fn is_test_data(trace: &Trace, runs: &[Run]) -> bool {
    let is_column = matches!(&trace.source, TraceSource::File { owner, .. } if owner.is_empty());
    is_column
        && runs
            .get(trace.run)
            .is_some_and(|run| run.model.summary.files.len() > 1)
}

/// Fails where a formula of `run` takes a curve that it cannot convert from a run in other units.
pub(super) fn check_runs_of_operands(
    plot: &Plot,
    formula: &CurveFormula,
    run: &Run,
    runs: &[Run],
    units: &Units,
) -> Result<()> {
    for number in formula.operands() {
        let trace = &plot.curves[number];
        let Some(other) = runs.get(trace.run).filter(|_| !is_test_data(trace, runs)) else {
            continue;
        };
        let needs_no_system = match Meaning::of(plot, number, runs, units).dimension {
            stated @ Dimension::Stated(_) => stated.stored_unit(units).is_some(),
            dimension => dimension == Dimension::Of(Quantity::Strain),
        };
        check_unit_systems(&run.model, &other.model, needs_no_system)?;
    }
    Ok(())
}

/// Converts the formula's `curves`, and returns notes that say so.
pub(super) fn bring_to_one_unit(
    curves: &mut [Series],
    plot: &Plot,
    formula: &CurveFormula,
    runs: &[Run],
    units: &Units,
) -> Vec<String> {
    let (operands, mut notes) = (operands(plot, formula, runs, units), Vec::new());
    for (curve, operand) in curves.iter_mut().zip(&operands) {
        if let Some([own, common]) = operand.change {
            let factor = own.to(common).factor;
            for point in &mut curve.points {
                point[1] *= factor;
            }
            notes.push(format!(
                "formulas take {} in {}, not in {}",
                curve.name, common.symbol, own.symbol
            ));
        }
    }
    let is_stated = |operand: &Operand| matches!(operand.dimension, Dimension::Stated(_));
    let is_like_first = |operand: &Operand| operand.dimension == operands[0].dimension;
    if formula.keeps_unit() && operands.iter().any(is_stated) && !operands.iter().all(is_like_first)
    {
        notes.push(
            "a formula joins curves that may be in different units; are the file's declared?"
                .into(),
        );
    }
    notes
}
