//! LS-DYNA writes every solid with eight nodes and every shell with four. Repeated nodes give the
//! true shape.

use fringeview_model::Outline;

/// Each axis of a hexahedron has a face, turning about the inward normal, and the corners opposite.
const OPPOSITE_FACES: [[[usize; 4]; 2]; 3] = [
    [[0, 1, 2, 3], [4, 5, 6, 7]],
    [[0, 4, 5, 1], [3, 7, 6, 2]],
    [[0, 3, 7, 4], [1, 2, 6, 5]],
];

/// Moves the corners of the true shape to the front of `nodes`. A collapse that leaves no
/// standard shape stays a hexahedron.
#[inline]
pub(crate) fn reduce_solid(nodes: &mut [u32; 8]) -> Outline {
    let [a, b, c, d, e, f, g, h] = *nodes;
    let edges = [
        (a, b),
        (b, c),
        (c, d),
        (d, a),
        (e, f),
        (f, g),
        (g, h),
        (h, e),
        (a, e),
        (b, f),
        (c, g),
        (d, h),
    ];
    let collapsed = edges
        .iter()
        .fold(false, |collapsed, (from, to)| collapsed | (from == to));
    if collapsed {
        reduce_collapsed_solid(nodes)
    } else {
        Outline::Hexahedron
    }
}

fn reduce_collapsed_solid(nodes: &mut [u32; 8]) -> Outline {
    // This is how the solver writes a tetrahedron, and most models have many.
    if let [a, b, c, d, ref rest @ ..] = *nodes
        && *rest == [d; 4]
        && ![b, c, d].contains(&a)
        && b != c
        && b != d
        && c != d
    {
        nodes[4..].fill(0);
        return Outline::Tetrahedron;
    }
    let (mut distinct, mut count) = ([0; 8], 0);
    for &node in nodes.iter() {
        if !distinct[..count].contains(&node) {
            distinct[count] = node;
            count += 1;
        }
    }
    if count == 4 {
        *nodes = distinct;
        return Outline::Tetrahedron;
    }
    for faces in OPPOSITE_FACES {
        let [near, far] = faces.map(|face| face.map(|corner| nodes[corner]));
        if count == 5 && far == [far[0]; 4] {
            nodes[..5].copy_from_slice(&[near[0], near[1], near[2], near[3], far[0]]);
            return Outline::Pyramid;
        }
        if count == 5 && near == [near[0]; 4] {
            nodes[..5].copy_from_slice(&[far[0], far[3], far[2], far[1], near[0]]);
            return Outline::Pyramid;
        }
        if let (6, Some(edge)) = (
            count,
            collapsed_edge(near).filter(|&edge| collapsed_edge(far) == Some(edge)),
        ) {
            nodes[..3].copy_from_slice(&without_edge(near, edge));
            nodes[3..6].copy_from_slice(&without_edge(far, edge));
            return Outline::Wedge;
        }
    }
    Outline::Hexahedron
}

/// Moves the corners of the true shape to the front of `nodes`.
#[inline]
pub(crate) fn reduce_shell(nodes: &mut [u32; 4]) -> Outline {
    let Some(edge) = collapsed_edge(*nodes) else {
        return Outline::Quad;
    };
    let triangle = without_edge(*nodes, edge);
    nodes[..3].copy_from_slice(&triangle);
    Outline::Triangle
}

#[inline]
fn collapsed_edge(quad: [u32; 4]) -> Option<usize> {
    (0..4).find(|&edge| quad[edge] == quad[(edge + 1) % 4])
}

#[inline]
fn without_edge(quad: [u32; 4], edge: usize) -> [u32; 3] {
    [[0, 2, 3], [0, 1, 3], [0, 1, 2], [0, 1, 2]][edge].map(|corner| quad[corner])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solid(mut nodes: [u32; 8]) -> (Outline, Vec<u32>) {
        let outline = reduce_solid(&mut nodes);
        (outline, nodes[..outline.corner_count()].to_vec())
    }

    #[test]
    fn collapsed_solids_keep_their_orientation() {
        assert_eq!(
            solid([1, 2, 3, 4, 4, 4, 4, 4]),
            (Outline::Tetrahedron, vec![1, 2, 3, 4])
        );
        assert_eq!(
            solid([1, 2, 3, 3, 4, 4, 4, 4]),
            (Outline::Tetrahedron, vec![1, 2, 3, 4])
        );
        assert_eq!(
            solid([1, 2, 3, 4, 5, 5, 5, 5]),
            (Outline::Pyramid, vec![1, 2, 3, 4, 5])
        );
        assert_eq!(
            solid([5, 5, 5, 5, 1, 2, 3, 4]),
            (Outline::Pyramid, vec![1, 4, 3, 2, 5])
        );
        assert_eq!(
            solid([1, 2, 3, 4, 5, 5, 6, 6]),
            (Outline::Wedge, vec![1, 5, 2, 4, 6, 3])
        );
        assert_eq!(
            solid([1, 2, 3, 3, 4, 5, 6, 6]),
            (Outline::Wedge, vec![1, 2, 3, 4, 5, 6])
        );
    }

    #[test]
    fn one_collapsed_edge_is_still_a_hexahedron() {
        assert_eq!(
            solid([1, 2, 3, 4, 5, 6, 7, 7]),
            (Outline::Hexahedron, vec![1, 2, 3, 4, 5, 6, 7, 7])
        );
    }

    #[test]
    fn a_shell_is_a_triangle_whichever_node_repeats() {
        for mut nodes in [[1, 2, 3, 3], [1, 2, 2, 3], [1, 1, 2, 3], [1, 2, 3, 1]] {
            assert_eq!(
                (reduce_shell(&mut nodes), &nodes[..3]),
                (Outline::Triangle, &[1, 2, 3][..])
            );
        }
        assert_eq!(reduce_shell(&mut [1, 2, 3, 4]), Outline::Quad);
    }
}
