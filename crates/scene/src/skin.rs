//! The patches of one mesh, kept from frame to frame and rebuilt only as far as the shown elements
//! change.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use fringeview_analysis::{
    Adjacency, Edges, Patch, attached_nodes, edges, pack_flags, solid_patches, thin_patches,
};
use fringeview_model::{ElementKind, EntityIndex, Membership, Mesh};
use fringeview_view::{Bits, FARTHEST_PLACE, Item, MeshFacts, PartFacts, Role, Values};
use glam::{BVec4A, DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::boundaries::{Covering, find_coverings};
use super::gather::as_run;
use super::recipe::Recipe;

const VECTORS_PER_TASK: usize = 1 << 15;

pub(super) struct Skin {
    pub mesh: Arc<Mesh>,
    pub facts: Arc<MeshFacts>,
    pub origin: DVec3,
    pub bounds: [DVec3; 2],
    /// They are at rest, and coloured by part.
    pub items: Vec<Item>,
    /// The corners of a box around the items.
    pub extent: [Vec3; 2],
    /// The elements that hang on a node with no valid place in the mesh itself. They are never
    /// shown.
    pub placeless: Vec<usize>,
    adjacency: Adjacency,
    thin: Vec<Arc<Patch>>,
    shown: Vec<bool>,
    split_parts: bool,
    edges: Option<Edges>,
    /// The undeformed outline, with the flags of the elements that it is of.
    outline: Option<(Vec<bool>, Vec<Item>)>,
    part_offsets: Option<Arc<Vec<Vec3>>>,
    /// A flag for each node: whether an element uses it.
    attached: OnceLock<Vec<bool>>,
    coverings: OnceLock<Vec<Covering>>,
}

impl Skin {
    /// Positions are measured from `origin`, or else from the middle of the mesh.
    pub fn new(mesh: Arc<Mesh>, origin: Option<DVec3>) -> Self {
        let origin = origin.unwrap_or_else(|| middle(&mesh.nodes));
        let ((adjacency, (bounds, any_lost)), thin) = rayon::join(
            || (Adjacency::new(&mesh), bounds(&mesh.nodes)),
            || thin_patches(&mesh, origin),
        );
        let is_placeless = |&element: &usize| {
            !mesh
                .element(element)
                .cell()
                .nodes
                .iter()
                .all(|&node| is_valid(mesh.nodes[node as usize].into()))
        };
        Self {
            placeless: (0..if any_lost { mesh.element_count() } else { 0 })
                .filter(is_placeless)
                .collect(),
            facts: Arc::new(facts_of(&mesh)),
            attached: OnceLock::new(),
            coverings: OnceLock::new(),
            mesh,
            origin,
            bounds,
            items: Vec::new(),
            extent: [Vec3::ZERO; 2],
            adjacency,
            thin,
            shown: Vec::new(),
            split_parts: false,
            edges: None,
            outline: None,
            part_offsets: None,
        }
    }

    pub fn show(&mut self, shown: &[bool], recipe: &Recipe) {
        let mut shown = Cow::Borrowed(shown);
        for &element in &self.placeless {
            shown.to_mut()[element] = false;
        }
        let shown = &*shown;
        let is_new = self.shown.is_empty() || self.split_parts != recipe.split_parts;
        if is_new || self.shown != shown {
            let mut solid_blocks = self
                .mesh
                .blocks()
                .filter(|(block, _)| block.kind.has_volume());
            if is_new
                || solid_blocks.any(|(_, elements)| self.shown[elements.clone()] != shown[elements])
            {
                self.items = self.items_of(shown, recipe.split_parts, Role::Skin);
                self.extent = enclose(
                    self.items
                        .iter()
                        .map(|item| bytemuck::cast_slice(&item.patch.positions)),
                )
                .corners;
            }
            for item in self
                .items
                .iter_mut()
                .filter(|item| !item.patch.kind.has_volume())
            {
                item.hidden = hidden_bits(&item.patch.elements, shown);
            }
            self.shown.clear();
            self.shown.extend(shown);
            (self.split_parts, self.edges) = (recipe.split_parts, None);
        }
        if self.edges != recipe.edges || recipe.edges.is_none() {
            self.edges = recipe.edges;
            add_edges(&mut self.items, shown, recipe.edges);
        }
    }

    pub fn is_unattached(&self, node: usize) -> bool {
        !self.attached.get_or_init(|| attached_nodes(&self.mesh))[node]
    }

    pub fn coverings(&self) -> &[Covering] {
        self.coverings.get_or_init(|| find_coverings(&self.mesh))
    }

    fn items_of(&self, shown: &[bool], split_parts: bool, role: Role) -> Vec<Item> {
        let solids = solid_patches(&self.mesh, &self.adjacency, shown, split_parts, self.origin);
        solids
            .into_iter()
            .chain(self.thin.clone())
            .map(|patch| Item::plain(role, patch))
            .collect()
    }

    /// The feature edges of the flagged elements, undeformed.
    pub fn outline(&mut self, elements: &[bool]) -> Vec<Item> {
        let known = self.outline.take().filter(|(known, _)| *known == elements);
        let outline = known.unwrap_or_else(|| {
            let mut items = self.items_of(elements, false, Role::Outline);
            add_edges(&mut items, elements, Some(Edges::Feature));
            items.retain(|item| item.edges.as_ref().is_some_and(|edges| !edges.is_empty()));
            for item in &mut items {
                item.values = Values::Ink;
            }
            (elements.to_vec(), items)
        });
        self.outline.insert(outline).1.clone()
    }

    /// Returns the way from the middle of the model to the mean of each part's elements.
    pub fn part_offsets(&mut self, part_count: usize) -> Arc<Vec<Vec3>> {
        let (mesh, middle) = (&self.mesh, self.bounds[0].midpoint(self.bounds[1]));
        let find = || {
            let mut sums = vec![(DVec3::ZERO, 0f64); part_count];
            for (block, elements) in mesh.blocks() {
                for index in 0..elements.len() {
                    let (sum, count) = &mut sums[block.parts.get(index)];
                    for &node in block.cells.get(index).corners() {
                        (*sum, *count) = (
                            *sum + DVec3::from(mesh.nodes[node as usize]) - middle,
                            *count + 1.0,
                        );
                    }
                }
            }
            Arc::new(
                sums.into_iter()
                    .map(|(sum, count)| (sum / count.max(1.0)).as_vec3())
                    .collect(),
            )
        };
        self.part_offsets
            .take_if(|offsets| offsets.len() != part_count);
        self.part_offsets.get_or_insert_with(find).clone()
    }
}

fn facts_of(mesh: &Mesh) -> MeshFacts {
    let mut parts: Vec<PartFacts> = Vec::new();
    let mut add = |part: usize, kind: ElementKind, count: usize| {
        if parts.len() <= part {
            parts.resize_with(part + 1, PartFacts::default);
        }
        parts[part].element_count += count;
        if count > 0 && !parts[part].kinds.contains(&kind) {
            parts[part].kinds.push(kind);
        }
    };
    for (block, elements) in mesh.blocks() {
        match &block.parts {
            Membership::All(part) => add(*part as usize, block.kind, elements.len()),
            Membership::Each(each) => {
                for run in each.chunk_by(|one, next| one == next) {
                    add(run[0] as usize, block.kind, run.len());
                }
            }
        }
    }
    MeshFacts {
        parts,
        ids: EntityIndex::of(mesh),
        group_names: mesh.groups.iter().map(|group| group.name.clone()).collect(),
        node_count: mesh.nodes.len(),
        element_count: ElementKind::ALL
            .map(|kind| mesh.count_of(kind))
            .iter()
            .sum(),
    }
}

fn add_edges(items: &mut [Item], shown: &[bool], which: Option<Edges>) {
    let patches: Vec<&Patch> = items.iter().map(|item| &*item.patch).collect();
    let mut found = which
        .map(|which| edges(&patches, shown, which))
        .into_iter()
        .flatten();
    for item in items {
        item.edges = found.next().map(Arc::new);
    }
}

/// The median of a sample of the nodes, which a few stray ones cannot drag away from the model.
fn middle(nodes: &[[f64; 3]]) -> DVec3 {
    DVec3::from(std::array::from_fn(|axis| {
        let sample = nodes
            .iter()
            .step_by(nodes.len() / 251 + 1)
            .map(|node| node[axis]);
        let mut sample: Vec<f64> = sample
            .filter(|place| place.abs() < f64::from(FARTHEST_PLACE))
            .collect();
        sample.sort_by(f64::total_cmp);
        sample.get(sample.len() / 2).copied().unwrap_or(0.0)
    }))
}

fn is_valid(place: DVec3) -> bool {
    place.abs().cmplt(DVec3::splat(FARTHEST_PLACE.into())).all()
}

/// Returns a box around the nodes with a valid place, and whether there are others.
fn bounds(nodes: &[[f64; 3]]) -> ([DVec3; 2], bool) {
    let mut count = 0;
    let usable = nodes
        .iter()
        .map(|&node| DVec3::from(node))
        .filter(|&node| is_valid(node))
        .inspect(|_| count += 1);
    let found = usable.fold(
        [DVec3::INFINITY, DVec3::NEG_INFINITY],
        |[low, high], node| [low.min(node), high.max(node)],
    );
    (
        if found[0].is_finite() {
            found
        } else {
            [DVec3::ZERO; 2]
        },
        count < nodes.len(),
    )
}

pub(super) fn hidden_bits(elements: &[u32], shown: &[bool]) -> Option<Bits> {
    if !shown.contains(&false) {
        return None;
    }
    let word = |elements: &[u32]| match as_run(elements).filter(|run| run.len() == 32) {
        Some(run) => !pack_flags(bytemuck::cast_slice(&shown[run])) as u32,
        None => elements.iter().rev().fold(0, |word, &element| {
            word << 1 | u32::from(!shown[element as usize])
        }),
    };
    let bits: Vec<u32> = elements
        .par_chunks(32)
        .with_min_len(1024)
        .map(word)
        .collect();
    bits.iter().any(|&word| word != 0).then(|| Arc::new(bits))
}

pub(super) struct Enclosure {
    pub corners: [Vec3; 2],
    pub any_lost: bool,
}

/// A box around the origin and the finite vectors.
pub(super) fn enclose<'a>(arrays: impl Iterator<Item = &'a [Vec3]>) -> Enclosure {
    let empty = || Enclosure {
        corners: [Vec3::ZERO; 2],
        any_lost: false,
    };
    let join = |one: Enclosure, other: Enclosure| Enclosure {
        corners: [
            one.corners[0].min(other.corners[0]),
            one.corners[1].max(other.corners[1]),
        ],
        any_lost: one.any_lost | other.any_lost,
    };
    arrays
        .map(|vectors| {
            vectors
                .par_chunks(VECTORS_PER_TASK)
                .map(enclose_some)
                .reduce(empty, join)
        })
        .fold(empty(), join)
}

/// Four vectors at a time, so that every lane of a register keeps to one axis.
fn enclose_some(vectors: &[Vec3]) -> Enclosure {
    let (mut low, mut high, mut sound) = ([Vec4::ZERO; 3], [Vec4::ZERO; 3], BVec4A::TRUE);
    let mut take = |four: &[Vec3; 4]| {
        for (index, numbers) in bytemuck::cast_ref::<_, [[f32; 4]; 3]>(four)
            .map(Vec4::from)
            .into_iter()
            .enumerate()
        {
            let is_finite = numbers.abs().cmplt(Vec4::INFINITY);
            let numbers = Vec4::select(is_finite, numbers, Vec4::ZERO);
            (low[index], high[index], sound) = (
                low[index].min(numbers),
                high[index].max(numbers),
                sound & is_finite,
            );
        }
    };
    let (whole, rest) = vectors.as_chunks();
    let last = std::array::from_fn(|index| rest.get(index).copied().unwrap_or_default());
    for fours in [whole, &[last]] {
        for four in fours {
            take(four);
        }
    }
    let fold = |lanes: [Vec4; 3], pick: fn(Vec3, Vec3) -> Vec3| {
        bytemuck::cast::<_, [Vec3; 4]>(lanes)
            .into_iter()
            .fold(Vec3::ZERO, pick)
    };
    Enclosure {
        corners: [fold(low, Vec3::min), fold(high, Vec3::max)],
        any_lost: !sound.all(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_holds_the_origin_and_every_finite_number() {
        let mut vectors = [Vec3::ONE; 7];
        (vectors[1].x, vectors[2].z, vectors[6].y) = (-2.0, 3.0, 4.0);
        let corners = [Vec3::new(-2.0, 0.0, 0.0), Vec3::new(1.0, 4.0, 3.0)];
        for (stray, any_lost) in [(1.0, false), (f32::NAN, true), (f32::NEG_INFINITY, true)] {
            vectors[3].y = stray;
            let found = enclose([&vectors[..]].into_iter());
            assert_eq!((found.corners, found.any_lost), (corners, any_lost));
        }
    }
}
