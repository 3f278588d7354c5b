//! Crack lines: where each crack's plane, through the centre of its solid, meets that solid's drawn
//! faces.

use fringeview_model::Crack;
use glam::Vec3;

use super::patch::Patch;

/// A point of a patch, between two of its vertices. It moves with them at any displacement scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Between {
    pub vertices: [u32; 2],
    pub share: f32,
}

impl Between {
    pub fn mix(self, of: impl Fn(usize) -> Vec3) -> Vec3 {
        of(self.vertices[0] as usize).lerp(of(self.vertices[1] as usize), self.share)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CrackLine {
    pub crack: Crack,
    /// The face that it lies on.
    pub primitive: usize,
    pub ends: [Between; 2],
}

/// `cracks` are sorted by element. `place` gives a vertex of the patch and `centre` an element's
/// middle, both deformed.
pub fn crack_lines(
    patch: &Patch,
    cracks: &[Crack],
    place: impl Fn(usize) -> Vec3,
    centre: impl Fn(usize) -> Vec3,
) -> Vec<CrackLine> {
    let mut lines: Vec<CrackLine> = Vec::new();
    let cracks_of = |element: u32| {
        let rest = cracks[cracks.partition_point(|crack| crack.element < element)..].iter();
        rest.take_while(move |crack| crack.element == element)
    };
    let mut is_cracked = vec![false; cracks.last().map_or(0, |last| last.element as usize + 1)];
    for crack in cracks {
        is_cracked[crack.element as usize] = true;
    }
    // Element by element, so that a line on the edge between two faces is known the second time.
    let faces = patch.elements.iter().copied().zip(0..);
    let mut cracked: Vec<(u32, usize)> = faces
        .filter(|&(element, _)| is_cracked.get(element as usize) == Some(&true))
        .collect();
    cracked.sort_unstable();
    for (element, primitive) in cracked {
        let [a, b, c, d] = patch.corners[primitive];
        for &crack in cracks_of(element) {
            let middle = centre(element as usize);
            let height = |vertex: u32| {
                let (arm, normal) = (place(vertex as usize) - middle, Vec3::from(crack.normal));
                // A plane through a corner must not miss it by rounding.
                Some(arm.dot(normal))
                    .filter(|height| height.abs() > 1e-4 * arm.length())
                    .unwrap_or(0.0)
            };
            // The halves of a quad are cut one by one, so that the line lies on a warped face as it
            // is drawn.
            for ends in [[a, b, c], [a, c, d]]
                .into_iter()
                .filter_map(|corners| through_triangle(corners, height))
            {
                let of_element = lines
                    .iter()
                    .rev()
                    .take_while(|line| line.crack.element == element);
                if !of_element.into_iter().any(|line| {
                    line.crack == crack && (line.ends == ends || line.ends == [ends[1], ends[0]])
                }) {
                    lines.push(CrackLine {
                        crack,
                        primitive,
                        ends,
                    });
                }
            }
        }
    }
    lines
}

fn through_triangle(corners: [u32; 3], height: impl Fn(u32) -> f32) -> Option<[Between; 2]> {
    if corners[1] == corners[2] {
        return None;
    }
    let heights = corners.map(height);
    let mut points = (0..3).filter_map(|side| {
        let (from, to) = (heights[side], heights[(side + 1) % 3]);
        let vertices = [corners[side], corners[(side + 1) % 3]];
        match from {
            0.0 => Some(Between {
                vertices: [corners[side]; 2],
                share: 0.0,
            }),
            _ => (to != 0.0 && (from < 0.0) != (to < 0.0)).then(|| Between {
                vertices,
                share: from / (from - to),
            }),
        }
    });
    Some([points.next()?, points.next()?]).filter(|_| points.next().is_none())
}

#[cfg(test)]
mod tests {
    use fringeview_model::{
        Block, Cells, CrackStatus, ElementKind, Ids, Membership, Mesh, Outline, Shape,
    };
    use fringeview_testkit::sample::brick;
    use glam::DVec3;

    use super::*;
    use crate::{Adjacency, solid_patches};

    /// The total length of the lines of one crack in the first element.
    fn length(mesh: &Mesh, normal: Vec3, deform: impl Fn(Vec3) -> Vec3) -> f32 {
        let patch = &solid_patches(
            mesh,
            &Adjacency::new(mesh),
            &vec![true; mesh.element_count()],
            false,
            DVec3::ZERO,
        )[0];
        let place = |vertex: usize| deform(patch.positions[vertex].into());
        let corners = mesh.element(0).cell().corners().to_vec();
        let centre = corners
            .iter()
            .map(|&node| deform(DVec3::from(mesh.nodes[node as usize]).as_vec3()))
            .sum::<Vec3>()
            / corners.len() as f32;
        let crack = Crack {
            element: 0,
            normal: normal.normalize().into(),
            width: 0.1,
            status: CrackStatus::Open,
        };
        let lines = crack_lines(patch, &[crack], place, |_| centre);
        lines
            .iter()
            .map(|line| line.ends[0].mix(place).distance(line.ends[1].mix(place)))
            .sum()
    }

    fn one_cell(outline: Outline, nodes: &[u32]) -> Mesh {
        let cells = Cells::Uniform {
            shape: Shape::linear(outline),
            nodes: nodes.to_vec(),
        };
        let block = Block::new(ElementKind::Solid, cells, Ids::From(1), Membership::All(0));
        Mesh::new(brick([1, 1, 1], 1).nodes, Ids::From(1), vec![block], 1).unwrap()
    }

    #[test]
    fn lines_have_the_lengths_of_hand_worked_sections() {
        let (cube, root_2) = (brick([1, 1, 1], 1), 2f32.sqrt());
        let cases = [
            ("a square", length(&cube, Vec3::X, |p| p), 4.0),
            (
                "a rectangle through two edges",
                length(&cube, Vec3::new(1.0, 1.0, 0.0), |p| p),
                2.0 + 2.0 * root_2,
            ),
            ("a hexagon", length(&cube, Vec3::ONE, |p| p), 3.0 * root_2),
            (
                "a stretched square",
                length(&cube, Vec3::X, |p| p * Vec3::new(1.0, 3.0, 1.0)),
                8.0,
            ),
            (
                "a covered face has no line",
                length(&brick([1, 2, 1], 1), Vec3::X, |p| p),
                3.0,
            ),
            (
                "a wedge",
                length(
                    &one_cell(Outline::Wedge, &[0, 1, 2, 4, 5, 6]),
                    Vec3::Z,
                    |p| p,
                ),
                2.0 + root_2,
            ),
            (
                "a tetrahedron",
                length(
                    &one_cell(Outline::Tetrahedron, &[0, 1, 2, 4]),
                    Vec3::Z,
                    |p| p,
                ),
                0.75 * (2.0 + root_2),
            ),
        ];
        for (case, found, wanted) in cases {
            assert!(
                (found - wanted).abs() < 1e-5,
                "{case}: {found}, not {wanted}"
            );
        }
    }
}
