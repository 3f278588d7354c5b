//! The vertex buffers of the faces that culling has left. They match `Source` in
//! `gathering_on.wgsl`.

use fringeview_view::{Item, Pose, Values};
use glam::Vec3;
use rayon::prelude::*;
use wgpu::{VertexAttribute, VertexBufferLayout, vertex_attr_array};

use super::shaders::Colouring;

const FACES_PER_TASK: usize = 1 << 12;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Place {
    position: Vec3,
    primitive: u32,
}

/// A corner's value, and the lowest and the highest of its face.
type CornerValues = [f32; 3];

#[derive(Default)]
pub(super) struct Gathered {
    pub places: Vec<[Place; 4]>,
    /// This is empty unless colours vary inside a face.
    pub values: Vec<[CornerValues; 4]>,
}

impl Gathered {
    pub fn new(pose: &Pose, item: &Item, colouring: Colouring, faces: &[u32]) -> Self {
        let all = || faces.par_iter().with_min_len(FACES_PER_TASK);
        let corners_of = |face: u32| item.patch.corners[face as usize];
        let places_of = |&primitive: &u32| {
            let [a, b, c, d] = corners_of(primitive);
            let at = |vertex| Place {
                position: pose.vertex(item, vertex),
                primitive,
            };
            [at(a), at(b), at(c), at(d)]
        };
        let values = match (colouring, &item.values) {
            (Colouring::PerVertex, Values::PerVertex(values)) => all()
                .map(|&face| with_ends(corners_of(face).map(|vertex| values[vertex as usize])))
                .collect(),
            (Colouring::PerCorner, Values::PerCorner(values)) => all()
                .map(|&face| with_ends(values.as_chunks().0[face as usize]))
                .collect(),
            _ => Vec::new(),
        };
        Self {
            places: all().map(places_of).collect(),
            values,
        }
    }

    pub fn layouts(colouring: Colouring) -> &'static [Option<VertexBufferLayout<'static>>] {
        const PLACE: [VertexAttribute; 2] = vertex_attr_array![0 => Float32x3, 1 => Uint32];
        const VALUES: [VertexAttribute; 1] = vertex_attr_array![2 => Uint32x3];
        const WITH_VALUES: [Option<VertexBufferLayout>; 2] =
            [layout::<Place>(&PLACE), layout::<CornerValues>(&VALUES)];
        // An input must have a source even where it is never read, so this one gets the positions.
        const WITHOUT_VALUES: [Option<VertexBufferLayout>; 1] =
            [layout::<Place>(&[PLACE[0], PLACE[1], VALUES[0]])];
        match colouring {
            Colouring::PerVertex | Colouring::PerCorner => &WITH_VALUES,
            _ => &WITHOUT_VALUES,
        }
    }
}

/// The lowest is missing if any corner's value is.
#[inline]
fn with_ends([a, b, c, d]: [f32; 4]) -> [CornerValues; 4] {
    let four = glam::Vec4::new(a, b, c, d);
    let lowest = if four.is_finite() {
        four.min_element()
    } else {
        f32::NAN
    };
    let highest = four.max_element();
    [a, b, c, d].map(|own| [own, lowest, highest])
}

const fn layout<Vertex>(attributes: &[VertexAttribute]) -> Option<VertexBufferLayout<'_>> {
    Some(VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_corner_has_the_ends_of_its_face_and_one_missing_value_spoils_the_lowest() {
        assert_eq!(with_ends([2.0, -1.0, 7.0, 3.0])[3], [3.0, -1.0, 7.0]);
        for missing in [f32::NAN, f32::INFINITY] {
            let [own, lowest, _] = with_ends([2.0, missing, 7.0, 3.0])[0];
            assert!(own == 2.0 && lowest.is_nan());
        }
    }
}
