//! Opens a file: reads its dictionary and first mesh, and walks from state to state.

use std::sync::Arc;

use fringeview_model::{Error, Model, Precision, Progress, Result, Summary, ValueType};

use super::archive::{Archive, Entry};
use super::chunk::{Chunk, Tree};
use super::curves::Curves;
use super::dictionary::{self, Category, Header};
use super::geometry::Geometry;
use super::parts::Parts;
use super::reader::{Plot, StoredState};
use super::{state, tag};
use crate::Request;

/// Progress is counted in steps of this many bytes.
const PROGRESS_STEP: u64 = 1 << 20;

pub(super) fn open(archive: Archive, request: &Request) -> Result<Model> {
    if let Some(companion) = request.companions.first() {
        return Err(Error::request_of(
            companion,
            "an FEBio plot file is complete, and takes no other file",
        ));
    }
    let mut summary = Summary::new("febio", archive.path().into(), Precision::Single);
    let (root_entry, _) = archive.preview(Archive::FIRST_CHUNK)?;
    let root = archive.load(root_entry)?;
    let header = Header::read(root.top(), &mut summary.warnings)?;
    summary.units = super::units::system(&header.unit_system);
    let variables = dictionary::variables(root.top(), &header, &mut summary.warnings)?;

    let mut parts = Parts::default();
    parts.add_materials(root.top())?;
    let first_entry = match root.top().find(tag::MESH)? {
        Some(_) => root_entry,
        None => archive.preview(root_entry.end)?.0,
    };
    let first_tree = archive.load(first_entry)?;
    let first_mesh = mesh_in(&first_tree)?;
    parts.add_mesh(first_mesh)?;
    let mut index = Index {
        archive: &archive,
        header: &header,
        parts,
        meshes: vec![first_entry],
        states: Vec::new(),
    };
    index.walk(first_entry.end, &mut summary, &request.progress)?;
    let Index {
        parts,
        meshes,
        states,
        ..
    } = index;
    let first = Geometry::read(first_mesh, &header, &parts, &mut summary.warnings)?;

    let ends = [states.first(), states.last()].into_iter().flatten();
    let ends: Vec<Tree> = ends
        .map(|state| archive.load(state.entry))
        .collect::<Result<_>>()?;
    let ends: Vec<Chunk> = ends.iter().map(Tree::top).collect();
    let mut curves = Curves::default();
    curves.add_regions(&variables, &ends, &first);
    if let Err(error) = curves.add_objects(first_mesh, &header) {
        summary.warnings.push(format!(
            "{error}; the curves of further objects are left out"
        ));
    }

    let fields: Vec<usize> = (0..variables.len())
        .filter(|&index| variables[index].is_on_mesh())
        .collect();
    let displacement = variables.iter().position(|it| {
        it.category == Category::Node
            && it.field.name == "displacement"
            && it.field.value_type == ValueType::Vector
    });
    (summary.parts, summary.hidden_parts) = parts.numbered();
    summary.fields = fields
        .iter()
        .map(|&index| variables[index].field.clone())
        .collect();
    summary.curves = curves.curves;
    summary.geometry_moves = displacement.is_some();
    summary.elements_can_be_deleted = ends
        .iter()
        .any(|&state| !matches!(state::flags(state), Ok(None)));
    let (first, curve_sources, recent) =
        (Arc::new(first), curves.curve_sources, Default::default());
    let plot = Plot {
        archive,
        header,
        parts,
        variables,
        fields,
        displacement,
        curve_sources,
        meshes,
        states,
        first,
        recent,
    };
    Ok(Model::new(summary, plot))
}

/// Old files have their mesh in the root.
pub(super) fn mesh_in(tree: &Tree) -> Result<Chunk<'_>> {
    if tree.tag == tag::MESH {
        Ok(tree.top())
    } else {
        tree.top().require(tag::MESH, "the mesh")
    }
}

struct Index<'a> {
    archive: &'a Archive,
    header: &'a Header,
    parts: Parts,
    meshes: Vec<Entry>,
    states: Vec<StoredState>,
}

impl Index<'_> {
    fn walk(&mut self, mut offset: u64, summary: &mut Summary, progress: &Progress) -> Result<()> {
        progress.begin(
            "Finding states",
            (self.archive.len() / PROGRESS_STEP) as usize,
        );
        while offset < self.archive.len() {
            progress.check()?;
            match self.add(offset, summary) {
                Ok(end) => {
                    for _ in offset / PROGRESS_STEP..end / PROGRESS_STEP {
                        progress.step()?;
                    }
                    offset = end;
                }
                Err(error) => {
                    summary.warnings.push(format!(
                        "{error}; the {} states before it are read",
                        self.states.len()
                    ));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Takes in the chunk at `offset`, and gives its end. An error means that nothing after it can
    /// be trusted.
    fn add(&mut self, offset: u64, summary: &mut Summary) -> Result<u64> {
        let (entry, preview) = self.archive.preview(offset)?;
        match preview.tag {
            _ if entry.compressed && !self.header.may_be_compressed => {
                return Err(preview
                    .top()
                    .error("a chunk is compressed, although the header says that none is"));
            }
            tag::STATE => {
                match state::header(preview.top())
                    .or_else(|_| state::header(self.archive.load(entry)?.top()))
                {
                    Ok(state) => {
                        self.states.push(StoredState {
                            entry,
                            mesh: self.meshes.len() - 1,
                            time: state.time,
                        });
                        summary.states.push(state);
                    }
                    Err(error) => summary
                        .warnings
                        .push(format!("{error}; the state is left out")),
                }
            }
            tag::MESH => {
                self.parts.add_mesh(self.archive.load(entry)?.top())?;
                self.meshes.push(entry);
            }
            // Every tag has a small first byte, so this is no chunk of a later version.
            unknown if !(1..0x10).contains(&(unknown >> 24)) => {
                return Err(preview.top().error("no chunk starts here"));
            }
            unknown => {
                summary.warnings.push(
                    preview
                        .top()
                        .error(format!("unknown chunk {unknown:#010x} is skipped"))
                        .to_string(),
                );
            }
        }
        Ok(entry.end)
    }
}
