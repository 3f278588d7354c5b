//! From values on elements to values on nodes. It works on the scalar, one kind of element at a
//! time.

use fringeview_model::{Choice, ElementKind, Field, Location, Mesh, Real};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Averaging {
    /// Each element keeps its own values
    #[default]
    None,
    /// The mean of the elements at each node
    Mean,
    /// (max + min) / 2
    MidRange,
    /// max - min
    Difference,
    /// (max - min) / mean
    RelativeDifference,
}

impl Choice for Averaging {
    fn label(self) -> &'static str {
        match self {
            Self::None => "unaveraged",
            Self::Mean => "nodal mean",
            Self::MidRange => "nodal (max + min) / 2",
            Self::Difference => "nodal max − min",
            Self::RelativeDifference => "nodal (max − min) / mean",
        }
    }
}

impl Averaging {
    pub fn applies_to(field: &Field) -> bool {
        field.location != Location::Node && !field.is_of_parts()
    }
}

#[derive(Clone, Copy)]
struct Tally<T> {
    sum: f64,
    count: u32,
    least: T,
    most: T,
}

/// Values on elements, or on the nodes of elements.
#[derive(Clone, Copy)]
pub struct ElementValues<'a, T> {
    pub location: Location,
    pub values: &'a [T],
}

/// Returns a value for each node, from the shown elements of `kind` that have one. All other nodes
/// get NaN.
pub fn average<T: Real>(
    mesh: &Mesh,
    kind: ElementKind,
    shown: &[bool],
    ElementValues { location, values }: ElementValues<T>,
    averaging: Averaging,
) -> Vec<T> {
    let mut tallies = vec![
        Tally {
            sum: 0.0,
            count: 0,
            least: T::narrow(f64::INFINITY),
            most: T::narrow(f64::NEG_INFINITY)
        };
        mesh.nodes.len()
    ];
    for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind == kind) {
        for (index, element) in elements.enumerate().filter(|&(_, element)| shown[element]) {
            let cell = block.cells.get(index);
            let first = (location == Location::ElementNode)
                .then(|| mesh.element(element).element_nodes().start);
            for (place, &node) in cell.nodes.iter().enumerate() {
                let value: f64 = values[first.map_or(element, |first| first + place)].into();
                // Polyhedra and collapsed cells list a node more than once, but count once.
                if value.is_finite() && !cell.nodes[..place].contains(&node) {
                    let tally = &mut tallies[node as usize];
                    tally.sum += value;
                    tally.count += 1;
                    tally.least = T::narrow(value.min(tally.least.into()));
                    tally.most = T::narrow(value.max(tally.most.into()));
                }
            }
        }
    }
    let combine = |tally: Tally<T>| {
        let (least, most): (f64, f64) = (tally.least.into(), tally.most.into());
        let (mean, spread) = (tally.sum / f64::from(tally.count), most - least);
        T::narrow(match averaging {
            _ if tally.count == 0 => f64::NAN,
            Averaging::None | Averaging::Mean => mean,
            Averaging::MidRange => least.midpoint(most),
            Averaging::Difference => spread,
            Averaging::RelativeDifference if spread == 0.0 => 0.0,
            Averaging::RelativeDifference => spread / mean,
        })
    };
    tallies.into_iter().map(combine).collect()
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::brick;

    use super::*;

    #[test]
    fn each_rule_gives_its_value_at_the_middle_of_four_shells() {
        let mesh = brick([2, 2, 0], 1);
        let at = |node: usize, kind, shown: [bool; 4], rule| {
            average(
                &mesh,
                kind,
                &shown,
                ElementValues {
                    location: Location::Element,
                    values: &[1.0, 2.0, 9.0, f32::NAN],
                },
                rule,
            )[node]
        };
        let middle = |rule| at(4, ElementKind::Shell, [true; 4], rule);
        assert_eq!(
            Averaging::all().skip(1).map(middle).collect::<Vec<_>>(),
            [4.0, 5.0, 8.0, 2.0]
        );
        assert_eq!(
            at(
                4,
                ElementKind::Shell,
                [true, true, false, true],
                Averaging::Mean
            ),
            1.5,
            "hidden ones don't count"
        );
        assert!(
            at(8, ElementKind::Shell, [true; 4], Averaging::Mean).is_nan(),
            "a missing value is not zero"
        );
        assert!(
            at(4, ElementKind::Solid, [true; 4], Averaging::Mean).is_nan(),
            "kinds don't mix"
        );
    }
}
