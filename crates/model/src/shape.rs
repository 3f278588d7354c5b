//! Cell shapes and the one node order that every reader converts to.
//!
//! Corners come first. The right-hand normal of a solid's first face points into it, although
//! nothing may rely on that, since files hold inverted cells. Then come the nodes on each edge, in
//! the order of [`Outline::edges`] and from the edge's first corner to its second. Nodes inside
//! faces or the volume come last, in any order: they carry values but are not drawn through.

/// A shape by its corners alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Outline {
    Point,
    Line,
    Triangle,
    Quad,
    Polygon,
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
    Polyhedron,
}

impl Outline {
    /// Returns 0 for polygons and polyhedra, whose cells each have their own number.
    #[inline]
    pub const fn corner_count(self) -> usize {
        match self {
            Self::Polygon | Self::Polyhedron => 0,
            Self::Point => 1,
            Self::Line => 2,
            Self::Triangle => 3,
            Self::Quad | Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Wedge => 6,
            Self::Hexahedron => 8,
        }
    }

    #[inline]
    pub const fn dimension(self) -> usize {
        match self {
            Self::Point => 0,
            Self::Line => 1,
            Self::Triangle | Self::Quad | Self::Polygon => 2,
            _ => 3,
        }
    }

    #[rustfmt::skip]
    #[inline]
    pub const fn edges(self) -> &'static [[u8; 2]] {
        match self {
            Self::Point | Self::Polygon | Self::Polyhedron => &[],
            Self::Line => &[[0, 1]],
            Self::Triangle => &[[0, 1], [1, 2], [2, 0]],
            Self::Quad => &[[0, 1], [1, 2], [2, 3], [3, 0]],
            Self::Tetrahedron => &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
            Self::Pyramid => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
            Self::Wedge => &[
                [0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5],
            ],
            Self::Hexahedron => &[
                [0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4],
                [0, 4], [1, 5], [2, 6], [3, 7],
            ],
        }
    }

    /// Returns the corners of each face, anticlockwise from outside. A triangle or a quad is its
    /// own face.
    #[rustfmt::skip]
    #[inline]
    pub const fn faces(self) -> &'static [&'static [u8]] {
        match self {
            Self::Point | Self::Line | Self::Polygon | Self::Polyhedron => &[],
            Self::Triangle => &[&[0, 1, 2]],
            Self::Quad => &[&[0, 1, 2, 3]],
            Self::Tetrahedron => &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
            Self::Pyramid => &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Self::Wedge => &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Self::Hexahedron => &[
                &[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 7, 6, 2],
                &[0, 3, 2, 1], &[4, 5, 6, 7],
            ],
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    pub outline: Outline,
    /// Counts the nodes between two corners: 0 for linear cells, 1 for quadratic, 2 for cubic.
    pub nodes_per_edge: u8,
    /// Counts the nodes inside the faces and the volume.
    pub inner_nodes: u8,
}

impl Shape {
    pub const fn linear(outline: Outline) -> Self {
        Self {
            outline,
            nodes_per_edge: 0,
            inner_nodes: 0,
        }
    }

    pub const fn quadratic(outline: Outline) -> Self {
        Self {
            outline,
            nodes_per_edge: 1,
            inner_nodes: 0,
        }
    }

    /// Returns 0 for polygons and polyhedra.
    #[inline]
    pub const fn node_count(self) -> usize {
        self.outline.corner_count()
            + self.outline.edges().len() * self.nodes_per_edge as usize
            + self.inner_nodes as usize
    }
}
