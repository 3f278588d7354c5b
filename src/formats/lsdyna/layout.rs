//! Where everything lies within one state, in words from its time word.

use super::control::{Class, Control, Deletion, Motion};
use crate::model::{Entities, Mesh};

/// Rows of equal length, one for each of some nodes or elements.
#[derive(Debug, Clone)]
pub(super) struct Table {
    pub start: usize,
    pub row_words: usize,
    pub entities: Entities,
}

impl Table {
    pub fn words(&self) -> usize {
        self.entities.len() * self.row_words
    }
}

pub(super) struct Layout {
    /// Coordinates or displacements.
    pub motion: Option<Table>,
    /// The other nodal arrays, each under the name of its field.
    pub nodal: Vec<(&'static str, Table)>,
    pub elements: Vec<(Class, Table)>,
    pub deletion: Option<Table>,
    pub state_words: usize,
}

impl Layout {
    /// Why a file's states cannot be laid out, if so.
    pub fn obstacle(control: &Control) -> Option<&'static str> {
        let obstacles = [
            (control.multi_solver, "multi-solver domains (ICFD, CESE, EM)"),
            (control.cfd_values, "the nodal values of the old CFD solver"),
            (control.higher_order_output > 1, "the integration points of higher-order solids"),
            (control.trimmed, "output trimmed by *DATABASE_EXTENT_BINARY_COMP"),
        ];
        obstacles.into_iter().find_map(|(present, what)| present.then_some(what))
    }

    /// `rigid_parts` flags the parts whose shells are left out; `trailing_words` follow the deletion table.
    pub fn new(control: &Control, mesh: &Mesh, rigid_parts: &[bool], trailing_words: usize) -> Self {
        let mut end = 1 + control.globals;
        let mut next = |entities: Entities, row_words: usize| {
            let table = Table { start: end, row_words, entities };
            end += table.words();
            (table.words() > 0).then_some(table)
        };
        let nodes = || Entities::Run(0..control.nodes);
        let output = &control.node_output;
        let motion = next(nodes(), if output.motion == Motion::None { 0 } else { 3 });
        // The manual puts temperatures first; files have them here.
        let arrays = [
            ("temperature", output.temperatures == 1, 1),
            (LAYERED_TEMPERATURES, output.temperatures == 3, 3),
            ("heat_flux", output.heat_flux, 3),
            ("mass_scaling", output.mass_scaling, 1),
            ("temperature_rate", output.temperature_rate, 1),
            ("residual_force", output.residuals, 3),
            ("residual_moment", output.residuals, 3),
            ("contact_penetration", output.penetration, 3),
            ("relative_contact_penetration", output.relative_penetration, 3),
            ("contact_energy_density", output.contact_energy, 1),
            ("kinetic_energy_density", output.kinetic_energy, 1),
            ("velocity", output.velocity, 3),
            ("acceleration", output.acceleration, 3),
        ];
        let written = arrays.into_iter().filter(|array| array.1);
        let nodal = written.filter_map(|(name, _, width)| Some((name, next(nodes(), width)?))).collect();
        next(Entities::Run(0..control.elements(Class::Solid).count), control.solid_thermal_values);
        let records = |class| {
            let rows = elements_with_records(control, mesh, class, rigid_parts);
            Some((class, next(rows, control.elements(class).record_words)?))
        };
        let elements = Class::RECORD_ORDER.into_iter().filter_map(records).collect();
        let deletion = match control.deletion {
            Deletion::None => None,
            Deletion::ByNode => next(nodes(), 1),
            Deletion::ByElement => next(Entities::Run(0..control.element_count()), 1),
        };
        Self { motion, nodal, elements, deletion, state_words: end + trailing_words }
    }
}

/// Three temperatures a node. Sources disagree on their order, so they are stepped over.
pub(super) const LAYERED_TEMPERATURES: &str = "the three temperatures of thick thermal shells";

fn elements_with_records(control: &Control, mesh: &Mesh, class: Class, rigid_parts: &[bool]) -> Entities {
    let first = control.first_element(class);
    let all = first..first + control.elements(class).count;
    if class != Class::Shell || !rigid_parts.contains(&true) {
        return Entities::Run(all);
    }
    let deformable = all.filter(|&element| rigid_parts.get(mesh.element(element).part()) != Some(&true));
    Entities::Listed(deformable.map(|element| element as u32).collect())
}
