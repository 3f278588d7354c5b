//! Refuses to join the numbers of two runs whose files state different units.
//!
//! They are not converted, since most files do not say what each of their values measures.

use fringeview_model::{Choice, Error, Field, Model, Result, plain_name};

use crate::signal::TimeUnit;

/// Fails where the files state different systems of units. With `are_values_alike`, the values are
/// known to be in one unit all the same, and only the times must be too.
pub fn check_unit_systems(own: &Model, other: &Model, are_values_alike: bool) -> Result<()> {
    let Some((ours, theirs)) = own.summary.units.zip(other.summary.units) else {
        return Ok(());
    };
    if ours == theirs || are_values_alike && TimeUnit::from(ours) == TimeUnit::from(theirs) {
        return Ok(());
    }
    let cause = format!(
        "its units are {}, but those of {} are {}; values are not converted between runs",
        theirs.word(),
        own.path().display(),
        ours.word()
    );
    Err(Error::request_of(other.path(), cause))
}

/// Fails where `field` of one run and its `twin` in the other are known to be in different units.
pub(crate) fn check_field_units(
    own: &Model,
    field: &Field,
    other: &Model,
    twin: &Field,
) -> Result<()> {
    // Within one system, two formats may spell a unit in two ways.
    if own.summary.units.is_some() && own.summary.units == other.summary.units {
        return Ok(());
    }
    match (&field.unit, &twin.unit) {
        (Some(ours), Some(theirs)) if ours != theirs => {
            let cause = format!(
                "{} is in {theirs} here, not in {ours}; values are not converted between runs",
                twin.name
            );
            Err(Error::request_of(other.path(), cause))
        }
        (Some(_), Some(_)) => check_unit_systems(own, other, true),
        _ => check_unit_systems(own, other, plain_name(&field.name).ends_with("strain")),
    }
}
