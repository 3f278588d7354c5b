//! From values on elements to values on nodes. It works on the scalar, one kind of element at a
//! time.

use fringeview_model::{Choice, ElementKind, Field, Incidence, Location, Mesh, Real};
use glam::DVec2;
use rayon::prelude::*;

const PER_TASK: usize = 1 << 14;
const RUN: usize = 256;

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

    /// Returns NaN where there are no values.
    #[inline]
    fn combine(self, values: impl Iterator<Item = f64> + Clone) -> f64 {
        let (sum, count) = values
            .clone()
            .fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
        if count == 0 {
            return f64::NAN;
        }
        let mean = sum / f64::from(count);
        if matches!(self, Self::None | Self::Mean) {
            return mean;
        }
        let least = values.clone().fold(f64::INFINITY, f64::min);
        let most = values.fold(f64::NEG_INFINITY, f64::max);
        match self {
            Self::MidRange => least.midpoint(most),
            Self::RelativeDifference if most > least => (most - least) / mean,
            _ => most - least,
        }
    }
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
    let incidence = mesh.incidence(kind);
    let missing = rayon::iter::repeat_n(T::MISSING, mesh.nodes.len());
    let mut averages: Vec<T> = missing.with_min_len(4 * PER_TASK).collect();
    if averaging == Averaging::Mean && location != Location::ElementNode {
        let shares = Shares::new(mesh, kind, shown, values);
        in_runs(incidence, &mut averages, |first, means| {
            shares.fill(incidence, first, means)
        });
        return averages;
    }
    let value_of = |element: usize, node: usize| -> f64 {
        if location != Location::ElementNode {
            return values[element].into();
        }
        let element = mesh.element(element);
        let place = element
            .cell()
            .nodes
            .iter()
            .position(|&own| own as usize == node);
        values[element.element_nodes().start + place.unwrap_or(0)].into()
    };
    in_runs(incidence, &mut averages, |first, averages| {
        for (node, average) in (first..).zip(averages) {
            let elements = incidence
                .at(node)
                .as_flattened()
                .iter()
                .map(|&element| element as usize);
            let counted = elements.filter(|&element| shown.get(element) == Some(&true));
            let values = counted.map(|element| value_of(element, node));
            *average = T::narrow(averaging.combine(values.filter(|value| value.is_finite())));
        }
    });
    averages
}

/// `fill` gets a run of the nodes that the elements have, and the first of those.
fn in_runs<T: Real>(
    incidence: &Incidence,
    averages: &mut [T],
    fill: impl Fn(usize, &mut [T]) + Sync,
) {
    let runs = averages[incidence.nodes.clone()]
        .par_chunks_mut(RUN)
        .enumerate();
    runs.with_min_len(PER_TASK / RUN)
        .for_each(|(run, averages)| fill(incidence.nodes.start + run * RUN, averages));
}

/// What each element adds to the sum and to the count of a mean, so that the usual rule needs no
/// branch. The last entry adds nothing.
struct Shares<T> {
    first_element: usize,
    shares: Vec<[T; 2]>,
}

impl<T: Real> Shares<T> {
    fn new(mesh: &Mesh, kind: ElementKind, shown: &[bool], values: &[T]) -> Self {
        let blocks = mesh.blocks().filter(|(block, _)| block.kind == kind);
        let ranges = blocks.map(|(_, elements)| elements);
        let elements = ranges
            .reduce(|first, last| first.start..last.end)
            .unwrap_or_default();
        let zero = T::zeroed();
        let mut shares: Vec<[T; 2]> = rayon::iter::repeat_n([zero; 2], elements.len() + 1)
            .with_min_len(4 * PER_TASK)
            .collect();
        let tasks = (
            shares.par_chunks_mut(PER_TASK),
            values[elements.clone()].par_chunks(PER_TASK),
            shown[elements.clone()].par_chunks(PER_TASK),
        );
        tasks.into_par_iter().for_each(|(shares, values, shown)| {
            for ((share, &value), &is_shown) in shares.iter_mut().zip(values).zip(shown) {
                let counts = is_shown
                    & (value > T::narrow(f64::NEG_INFINITY))
                    & (value < T::narrow(f64::INFINITY));
                *share = [
                    if counts { value } else { zero },
                    T::narrow(u8::from(counts).into()),
                ];
            }
        });
        Self {
            first_element: elements.start,
            shares,
        }
    }

    /// Every node's first four elements are added up, and then the rest for those that have more.
    fn fill(&self, incidence: &Incidence, first_node: usize, means: &mut [T]) {
        let (mut totals, mut crowded, mut crowded_count) = ([DVec2::ZERO; RUN], [0_u8; RUN], 0);
        for (place, total) in totals[..means.len()].iter_mut().enumerate() {
            let fours = incidence.at(first_node + place);
            *total = self.added(DVec2::ZERO, &fours[0]);
            crowded[crowded_count % RUN] = place as u8;
            crowded_count += usize::from(fours.len() > 1);
        }
        for place in crowded[..crowded_count]
            .iter()
            .map(|&place| usize::from(place))
        {
            let rest = incidence.at(first_node + place)[1..].iter();
            totals[place] = rest.fold(totals[place], |total, four| self.added(total, four));
        }
        for (mean, total) in means.iter_mut().zip(&totals) {
            *mean = T::narrow(if total.y == 0.0 {
                f64::NAN
            } else {
                total.x / total.y
            });
        }
    }

    #[inline(always)]
    fn added(&self, mut total: DVec2, four: &[u32; 4]) -> DVec2 {
        let last = self.shares.len() - 1;
        for &element in four {
            let [value, weight] = self.shares[(element as usize - self.first_element).min(last)];
            total += DVec2::new(value.into(), weight.into());
        }
        total
    }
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
