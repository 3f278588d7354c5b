//! Which columns a table of integrals has.

use fringeview_analysis::FieldQuery;
use fringeview_analysis::spatial::Integrals;
use fringeview_scene::integrated_quantities;
use fringeview_view::Integrated;

/// Returns `None` where a pressure's force is wanted, and these integrals have none.
pub fn integral_columns(
    query: &FieldQuery,
    found: &Integrals,
    wants_force: bool,
) -> Option<Vec<Integrated>> {
    let mut quantities = integrated_quantities(query, found);
    if !wants_force {
        let of_force = [Integrated::FORCE, Integrated::MOMENT];
        quantities.retain(|quantity| !of_force.as_flattened().contains(quantity));
    } else if !quantities.contains(&Integrated::Fx) {
        return None;
    }
    Some(quantities)
}
