//! Finds the true stress among a model's fields, and sums up an element's layers.

use fringeview_model::{Field, Location, Mesh, Model, Result, Surface, ValueType, plain_name};
use glam::DMat3;

use super::cutting::Crossing;
use super::rows::{Row, Rows};

/// Solvers' names for the stress, where they do not use the word.
const SYMBOLS: [&str; 6] = ["s", "sig", "sigma", "sigm", "sief", "sigmaeff"];
/// These make a field only a share of the stress, or another measure of it.
const OTHER_STRESSES: [&str; 16] = [
    "pk1",
    "pk2",
    "piola",
    "kirchhoff",
    "deviatoric",
    "dev",
    "back",
    "active",
    "fiber",
    "fibre",
    "reynolds",
    "error",
    "rate",
    "top",
    "bottom",
    "principal",
];

pub(super) struct Stresses {
    /// The first that has a value for an element counts.
    fields: Vec<(usize, Rows)>,
}

#[derive(Clone, Copy)]
pub(super) struct Stress {
    /// The mean through the thickness, or over the integration points.
    pub mean: DMat3,
    /// What the outer surface has over the inner, where the layers have those places.
    pub rise: Option<DMat3>,
}

/// The stress at each corner of an element.
pub(super) struct CornerStresses {
    pub field: usize,
    pub corners: Vec<Stress>,
}

/// Returns a rank that is the lower the surer it is, if the field is the stress at all.
fn rank(field: &Field) -> Option<(bool, bool)> {
    let name = plain_name(&field.name);
    let words: Vec<&str> = name
        .split(|letter: char| !letter.is_alphanumeric())
        .collect();
    let is_tensor = matches!(
        field.value_type,
        ValueType::SymmetricTensor | ValueType::Tensor
    );
    let is_named = name.contains("stress") || words.iter().any(|word| SYMBOLS.contains(word));
    let is_other = words.iter().any(|word| OTHER_STRESSES.contains(word));
    let is_plain = matches!(name.as_str(), "stress" | "cauchy stress");
    (is_tensor && is_named && !is_other && !field.is_of_parts())
        .then_some((!is_plain, field.location == Location::Node))
}

impl Stresses {
    pub fn fields(model: &Model) -> Vec<usize> {
        let rank_of = |&field: &usize| rank(&model.fields()[field]);
        let mut fields: Vec<usize> = model
            .own_fields()
            .filter(|field| rank_of(field).is_some())
            .collect();
        fields.sort_by_key(rank_of);
        fields
    }

    pub fn read(model: &Model, state: usize, mesh: &Mesh) -> Result<Self> {
        let read = |field| Ok((field, Rows::read(model, field, state, mesh)?));
        Ok(Self {
            fields: Self::fields(model)
                .into_iter()
                .map(read)
                .collect::<Result<_>>()?,
        })
    }

    pub fn of(&self, mesh: &Mesh, element: usize) -> Option<CornerStresses> {
        let count = mesh.element(element).cell().corners().len();
        self.fields.iter().find_map(|(field, rows)| {
            let corners = (0..count).map(|corner| Stress::of(&rows.at(mesh, element, corner)?));
            Some(CornerStresses {
                field: *field,
                corners: corners.collect::<Option<_>>()?,
            })
        })
    }
}

impl Stress {
    fn of(row: &Row) -> Option<Self> {
        let tensor = |layer: usize| match row.layer(layer) {
            Some([xx, yy, zz, xy, yz, zx]) => Some(DMat3::from_cols_array(&[
                xx, xy, zx, xy, yy, yz, zx, yz, zz,
            ])),
            None => Some(DMat3::from_cols_array(&row.layer(layer)?).transpose()),
        };
        let on = |surface| {
            tensor(
                row.slab
                    .surfaces
                    .iter()
                    .position(|&known| known == surface)?,
            )
        };
        if let (Some(inner), Some(outer)) = (on(Surface::Inner), on(Surface::Outer)) {
            // Simpson's rule is exact for bending and for the parabola of transverse shear.
            let mean = on(Surface::Mid).map_or((inner + outer) / 2.0, |mid| {
                (inner + 4.0 * mid + outer) / 6.0
            });
            return Some(Self {
                mean,
                rise: Some(outer - inner),
            });
        }
        let layers: Vec<DMat3> = (0..row.slab.layers.len()).filter_map(tensor).collect();
        let mean = layers.iter().sum::<DMat3>() / layers.len() as f64;
        (!layers.is_empty()).then_some(Self { mean, rise: None })
    }
}

/// Interpolates between the values at an element's corners.
pub(super) fn at_crossing(corners: &[DMat3], crossing: &Crossing) -> DMat3 {
    let [from, to] = crossing.ends.map(|end| corners[end]);
    from + crossing.share * (to - from)
}
