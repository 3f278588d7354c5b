//! Finds where the strains stand in the record of a thick shell with more than three layers.
//!
//! The manual has them after the third layer in a d3plot, and after the last in a d3thdt. Shells in
//! real files, and other readers, have all layers first. Both orders give one length, so the values
//! must tell: in the wrong order, strains take the place of a layer's stresses, and are unlike the
//! stresses of the first three layers in size.

use fringeview_model::Result;

use crate::lsdyna::header::control::{Class, Control};
use crate::lsdyna::state::fields::Table;
use crate::lsdyna::state::index::States;

/// This many layers come before the strains in either order.
pub(crate) const FIRST_LAYERS: usize = 3;
pub(crate) const STRAIN_WORDS: usize = 12;
const MOST_SAMPLES: usize = 256;
/// One order must suit the stresses this many times better than the other.
const CLEAR_RATIO: f64 = 5.0;

pub(crate) const UNSETTLED: &str = "the manual gives two places for the strains of thick shells \
    with more than 3 layers, and the values do not show which holds; the strains are read after \
    the last layer, so check them and the layers from 4 on";

/// Says whether the two orders differ for this file.
pub(crate) fn has_two_orders(control: &Control) -> bool {
    let output = control.elements(Class::ThickShell);
    control.strain
        && control.layers > FIRST_LAYERS
        && output.point_words() > 0
        && output.record_words >= control.layers * output.point_words() + STRAIN_WORDS
}

/// Says from the last state whether the strains follow the third layer; `None` where it cannot
/// tell.
pub(crate) fn are_strains_early(
    control: &Control,
    table: &Table,
    states: &States,
) -> Result<Option<bool>> {
    let output = control.elements(Class::ThickShell);
    let Some(last) = states.places.len().checked_sub(1).filter(|_| output.stress) else {
        return Ok(None);
    };
    let (rows, stride) = (table.entities.len(), output.point_words());
    let mut sizes = vec![0.0; table.row_words];
    for row in (0..rows).step_by(rows.div_ceil(MOST_SAMPLES).max(1)) {
        let mut record = states
            .cursor(last)
            .ahead(table.start + row * table.row_words);
        for (size, value) in sizes
            .iter_mut()
            .zip(record.reals(table.row_words, "a state")?)
        {
            *size += value.abs();
        }
    }
    let stress_at = |word: usize| sizes[word..word + 6].iter().sum::<f64>();
    let usual = (0..FIRST_LAYERS)
        .map(|layer| stress_at(layer * stride))
        .fold(0.0, f64::max);
    // This is the greatest factor between the usual stress and that of a further layer.
    let misfit = |shift: usize| {
        let further = (FIRST_LAYERS..control.layers).map(|layer| stress_at(layer * stride + shift));
        // A layer that the elements do not have holds zeros, which strains under stress do not.
        let factors = further
            .filter(|&size| size > 0.0)
            .map(|size| (size / usual).max(usual / size));
        factors.fold(1.0, f64::max)
    };
    let (late, early) = (misfit(0), misfit(STRAIN_WORDS));
    Ok(if early * CLEAR_RATIO < late {
        Some(true)
    } else {
        (late * CLEAR_RATIO < early).then_some(false)
    })
}
