//! The patches of one mesh, kept from frame to frame and rebuilt only as far as the shown elements
//! change.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use fringeview_analysis::{
    Adjacency, CLUSTER_SIZE, Edges, KnownEdges, Patch, SparseFlags, attached_nodes, edges,
    is_valid_place, nodes_of, pack_flags, solid_patches, thin_patches, uncovered_patches,
};
use fringeview_model::{ElementKind, EntityIndex, Membership, Mesh, MeshSize, Result};
use fringeview_view::{
    Bits, FARTHEST_PLACE, Item, MeshFacts, NO_BOX, PartFacts, Role, Values, joined_boxes,
};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::boundaries::{Covering, find_coverings};
use super::first_look::thin_axis;
use super::recipe::Recipe;

const NODES_PER_TASK: usize = 1 << 15;
const CLUSTERS_PER_TASK: usize = 1 << 12;
/// A solid has its neighbours, its flags and its value.
const BYTES_PER_SOLID: u64 = 48;
/// A face has its corners, about one vertex, and their share of a frame and of its upload.
const BYTES_PER_FACE: u64 = 112;

pub(super) struct Skin {
    pub mesh: Arc<Mesh>,
    pub facts: Arc<MeshFacts>,
    pub origin: DVec3,
    pub bounds: [DVec3; 2],
    /// They are at rest, and coloured by part.
    pub items: Vec<Item>,

    /// The elements that hang on a node with no valid place in the mesh itself. They are never
    /// shown.
    pub placeless: Vec<usize>,
    adjacency: Adjacency,
    /// The faces of the solids while all are shown. Like shells, they are hidden and not rebuilt.
    outer: Vec<Arc<Patch>>,
    thin: Vec<Arc<Patch>>,
    /// The faces that the solids which are not shown have uncovered.
    uncovered: Vec<Arc<Patch>>,
    shown: Vec<bool>,
    split_parts: bool,
    edges: Option<Edges>,
    known_edges: Option<KnownEdges>,
    /// The undeformed outline, with the flags of the elements that it is of.
    outline: Option<(Vec<bool>, Vec<Item>)>,
    part_offsets: Option<Arc<Vec<Vec3>>>,
    /// A flag for each node: whether an element uses it.
    attached: OnceLock<Vec<bool>>,
    in_solids: OnceLock<SparseFlags>,
    coverings: OnceLock<Vec<Covering>>,
    thin_axis: OnceLock<Option<usize>>,
}

impl Skin {
    /// Fails where the memory cannot hold the mesh with its skin and one frame.
    pub fn check_room(mesh: &Mesh, path: &Path) -> Result<()> {
        let mut size = MeshSize {
            nodes: mesh.nodes.len() as u64,
            elements: mesh.element_count() as u64,
            element_nodes: 0,
            listed_ids: mesh.node_ids.listed_count() as u64,
        };
        let mut drawn_bytes = 0;
        for (block, elements) in mesh.blocks() {
            let nodes = block.cells.listed_nodes(0..elements.len());
            size.element_nodes += nodes.map_or(0, <[u32]>::len) as u64;
            size.listed_ids += block.ids.listed_count() as u64;
            let bytes_each = match (block.kind.has_volume(), nodes) {
                (true, Some(_)) => BYTES_PER_SOLID,
                (true, None) => 0,
                (false, _) => BYTES_PER_FACE,
            };
            drawn_bytes += elements.len() as u64 * bytes_each;
        }
        size.check_drawing(drawn_bytes, path)
    }

    /// Positions are measured from `origin`, or else from the middle of the mesh.
    pub fn new(mesh: Arc<Mesh>, origin: Option<DVec3>, split_parts: bool) -> Self {
        let origin = origin.unwrap_or_else(|| middle(&mesh.nodes));
        let of_solids = || {
            let adjacency = Adjacency::new(&mesh);
            (
                outer_patches(&mesh, &adjacency, split_parts, origin),
                adjacency,
            )
        };
        let ((outer, adjacency), (thin, (bounds, any_lost))) = rayon::join(of_solids, || {
            (thin_patches(&mesh, origin), bounds(&mesh.nodes))
        });
        let is_placeless = |&element: &usize| {
            !mesh
                .element(element)
                .cell()
                .nodes
                .iter()
                .all(|&node| is_valid_place(mesh.nodes[node as usize].into()))
        };
        Self {
            placeless: (0..if any_lost { mesh.element_count() } else { 0 })
                .filter(is_placeless)
                .collect(),
            facts: Arc::new(facts_of(&mesh)),
            attached: OnceLock::new(),
            in_solids: OnceLock::new(),
            coverings: OnceLock::new(),
            thin_axis: OnceLock::new(),
            mesh,
            origin,
            bounds,
            items: Vec::new(),
            adjacency,
            outer,
            thin,
            uncovered: Vec::new(),
            shown: Vec::new(),
            split_parts,
            edges: None,
            known_edges: None,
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
        if self.split_parts != recipe.split_parts {
            self.split_parts = recipe.split_parts;
            self.outer = outer_patches(&self.mesh, &self.adjacency, self.split_parts, self.origin);
            (self.shown, self.known_edges) = (Vec::new(), None);
        }
        if self.shown == shown && self.edges == recipe.edges {
            return;
        }
        let changes_solids = self.shown.is_empty()
            || self.mesh.blocks().any(|(block, elements)| {
                block.kind.has_volume() && self.shown[elements.clone()] != shown[elements]
            });
        if changes_solids {
            self.uncovered = uncovered_patches(
                &self.mesh,
                &self.adjacency,
                shown,
                self.split_parts,
                self.origin,
            );
        }
        let hidden_in = hidden_bits(shown);
        let item_of = |patch: &Arc<Patch>| {
            let hidden = hidden_in(patch);
            // Bits that have not changed keep their `Arc`, and are not uploaded again.
            let known = self
                .items
                .iter()
                .find(|known| Arc::ptr_eq(&known.patch, patch) && known.hidden == hidden);
            Item {
                hidden: known.map_or(hidden, |known| known.hidden.clone()),
                ..Item::plain(Role::Skin, patch.clone())
            }
        };
        let mut items: Vec<Item> = self.outer.iter().chain(&self.thin).map(item_of).collect();
        items.extend(
            self.uncovered
                .iter()
                .map(|patch| Item::plain(Role::Skin, patch.clone())),
        );
        if let Some(which) = recipe.edges {
            self.add_edges(&mut items, shown, which);
        }
        let shows_any = |item: &Item| {
            (0..item.patch.clusters.count()).any(|cluster| item.shown_in(cluster) != 0)
        };
        items.retain(|item| !item.patch.kind.has_volume() || shows_any(item));
        (self.items, self.edges) = (items, recipe.edges);
        self.shown.clear();
        self.shown.extend(shown);
    }

    fn add_edges(&mut self, items: &mut [Item], shown: &[bool], which: Edges) {
        let patches: Vec<&Patch> = items.iter().map(|item| &*item.patch).collect();
        let lasting = &patches[..self.outer.len() + self.thin.len()];
        self.known_edges.take_if(|known| known.which != which);
        let known = self
            .known_edges
            .get_or_insert_with(|| KnownEdges::new(&self.mesh, lasting, which));
        let found = known.with_only(&self.mesh, &patches, shown);
        for (item, edges) in items.iter_mut().zip(found) {
            item.edges = Some(Arc::new(edges));
        }
    }

    /// Flags the nodes that solids use.
    pub fn in_solids(&self) -> &SparseFlags {
        self.in_solids.get_or_init(|| {
            let mut solids = vec![false; self.mesh.element_count()];
            for (block, elements) in self.mesh.blocks() {
                solids[elements].fill(block.kind.has_volume());
            }
            SparseFlags::new(&nodes_of(&self.mesh, &solids), |flag| flag)
        })
    }

    /// Returns the axis along which the mesh is flat, or one cell thick.
    pub fn thin_axis(&self) -> Option<usize> {
        *self.thin_axis.get_or_init(|| thin_axis(&self.mesh))
    }

    pub fn is_unattached(&self, node: usize) -> bool {
        !self.attached.get_or_init(|| attached_nodes(&self.mesh))[node]
    }

    pub fn coverings(&self) -> &[Covering] {
        self.coverings.get_or_init(|| find_coverings(&self.mesh))
    }

    /// The feature edges of the flagged elements, undeformed.
    pub fn outline(&mut self, elements: &[bool]) -> Vec<Item> {
        let known = self.outline.take().filter(|(known, _)| *known == elements);
        let outline = known.unwrap_or_else(|| {
            let mut patches =
                solid_patches(&self.mesh, &self.adjacency, elements, false, self.origin);
            patches.extend_from_slice(&self.thin);
            let borrowed: Vec<&Patch> = patches.iter().map(|patch| &**patch).collect();
            let mut items = Vec::new();
            for (edges, patch) in edges(&borrowed, elements, Edges::Feature)
                .into_iter()
                .zip(patches)
            {
                items.extend((!edges.is_empty()).then(|| Item {
                    edges: Some(Arc::new(edges)),
                    values: Values::Ink,
                    ..Item::plain(Role::Outline, patch)
                }));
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

fn outer_patches(
    mesh: &Mesh,
    adjacency: &Adjacency,
    split_parts: bool,
    origin: DVec3,
) -> Vec<Arc<Patch>> {
    solid_patches(
        mesh,
        adjacency,
        &vec![true; mesh.element_count()],
        split_parts,
        origin,
    )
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

/// Returns a box around the nodes with a valid place, and whether there are others.
fn bounds(nodes: &[[f64; 3]]) -> ([DVec3; 2], bool) {
    let of_some = |nodes: &[[f64; 3]]| {
        let (mut found, mut any_lost) = (NO_BOX, false);
        for &node in nodes {
            if is_valid_place(node.into()) {
                found = joined_boxes(found, [node.into(); 2]);
            } else {
                any_lost = true;
            }
        }
        (found, any_lost)
    };
    let (found, any_lost) = nodes.par_chunks(NODES_PER_TASK).map(of_some).reduce(
        || (NO_BOX, false),
        |one, other| (joined_boxes(one.0, other.0), one.1 || other.1),
    );
    (
        if found[0].is_finite() {
            found
        } else {
            [DVec3::ZERO; 2]
        },
        any_lost,
    )
}

/// Returns a function that gives a patch's bits, unless it has nothing to hide.
pub(super) fn hidden_bits(shown: &[bool]) -> impl Fn(&Patch) -> Option<Bits> {
    let unshown = SparseFlags::new(shown, |is_shown| !is_shown);
    move |patch| {
        let word = |(elements, &span): (&[u32], _)| {
            let mut flags = [1; CLUSTER_SIZE];
            if unshown.may_have(span) {
                for (flag, &element) in flags.iter_mut().zip(elements) {
                    *flag = u8::from(shown[element as usize]);
                }
            }
            !pack_flags(&flags) as u32
        };
        let clusters = patch
            .elements
            .par_chunks(CLUSTER_SIZE)
            .zip(&patch.clusters.element_spans);
        let bits: Vec<u32> = clusters.with_min_len(CLUSTERS_PER_TASK).map(word).collect();
        bits.iter().any(|&word| word != 0).then(|| Arc::new(bits))
    }
}
