//! What is kept of a block between requests: where it is, what it is about, and its state.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use fringeview_model::{Error, ErrorKind, Result};

use super::hdf::{File, Node, error_at};
use super::index::Index;

/// Of coordinates in a group, or of points in an element. It keeps a damaged count from sizing a
/// list.
const WIDEST: usize = 1 << 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    System,
    Indices,
    Variable,
    VariableGroup,
    Text,
    Parts,
    Attributes,
    Identifiers,
    Connectivity,
    Collector,
    Properties,
    Results,
    Flags,
    Matrix,
}

/// How a block of results or flags is laid out. Blocks that agree in it continue one another from
/// state to state.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Layout {
    /// The name of a multi-state block's series.
    pub series: Option<String>,
    /// This is empty where there are no zones.
    pub zone_type: String,
    /// Says whether the values are at points inside elements.
    pub intra: bool,
    pub group: String,
    pub zone: i64,
    pub frame_type: String,
    pub points: usize,
    pub width: usize,
    pub complex: bool,
    /// The name of the dataset.
    pub values: &'static str,
}

impl Layout {
    /// Returns 2 where each number has a real and an imaginary part.
    pub fn parts(&self) -> usize {
        1 + usize::from(self.complex)
    }

    /// Returns whether the values are the parameters in a connectivity block.
    pub fn is_parameters(&self) -> bool {
        self.values.ends_with("param")
    }
}

#[derive(Clone)]
pub(super) struct Block {
    pub file: Arc<Path>,
    pub path: String,
    pub kind: Kind,
    /// The type of the entities that it describes or defines.
    pub entity: String,
    pub layout: Layout,
    /// This is `None` for constant and multi-state blocks.
    pub index: Option<Index>,
    pub incremental: bool,
    /// The place of its file among those of the run. The catalog sets this and the state.
    pub domain: usize,
    pub state: Option<usize>,
}

impl Block {
    /// Returns `None` where the key is unknown.
    pub fn read(node: &Node, key: i64) -> Result<Option<Self>> {
        let (kind, entity_names): (Kind, &[&str]) = match key {
            10 => (Kind::System, &[]),
            20 => (Kind::Indices, &["etypvar"]),
            30 => (Kind::Variable, &["varkey"]),
            32 => (Kind::VariableGroup, &["etypvar"]),
            40 => (Kind::Text, &["etyptext"]),
            100 => (Kind::Parts, &["etyppart"]),
            200 => (Kind::Attributes, &["etyp"]),
            250 => (Kind::Identifiers, &["etyp"]),
            300 => (Kind::Connectivity, &["etypelem", "etypeelem", "etypel"]),
            400 => (Kind::Collector, &["etypcoll"]),
            500 => (Kind::Properties, &["etyp"]),
            1000 | 1001 | 1050 | 1051 => (Kind::Results, &["etyp"]),
            1100 | 1101 | 1150 | 1151 => {
                (Kind::Results, &["etypel", "etypelem", "etypeelem", "etyp"])
            }
            2100 | 2150 => (Kind::Flags, &["etyp"]),
            10000 | 10001 | 10100 | 10101 | 10200 | 10201 => (Kind::Matrix, &["etyp"]),
            _ => return Ok(None),
        };
        if let Some(fault) = &node.fault {
            return Err(fault.clone());
        } else if node.file.is_cut {
            for name in node.members() {
                node.array(name).map(drop)?;
            }
        }
        let mut entity = node.text(entity_names)?;
        if entity.is_empty() && kind == Kind::Results {
            return Err(node.error("the results name no entity type"));
        } else if entity.is_empty() {
            entity = node.path.rsplit('/').nth(1).unwrap_or_default().into();
        }
        let layout = match kind {
            Kind::Results => result_layout(node, key)?,
            Kind::Flags => Layout {
                series: series(node, key)?,
                points: 1,
                width: 1,
                values: "status",
                ..Layout::default()
            },
            _ => Layout::default(),
        };
        let has_index = kind >= Kind::Text && layout.series.is_none();
        let index = if has_index {
            Index::of_block(node)?
        } else {
            None
        };
        let incremental = index.is_some() && node.integer("indexic")? == Some(1);
        let (file, path) = (node.file.path.clone(), node.path.clone());
        Ok(Some(Self {
            file,
            path,
            kind,
            entity,
            layout,
            index,
            incremental,
            domain: 0,
            state: None,
        }))
    }

    /// The block, and for connectivity its parameters as blocks of results.
    pub fn with_parameters(self, node: &Node) -> Result<Vec<Self>> {
        let mut blocks = Vec::new();
        for (values, counters) in [
            ("fparam", &["nbfloat", "nbffloat"][..]),
            ("iparam", &["nbint"]),
        ] {
            if self.kind != Kind::Connectivity || !node.has(values) {
                continue;
            }
            for counter in counters {
                let width = node.count(counter)?.unwrap_or(0);
                let declared = if values == "fparam" {
                    node.text(&["etypvar"])?
                } else {
                    String::new()
                };
                let group = if declared.is_empty() {
                    format!("{} {values}", self.entity)
                } else {
                    declared
                };
                let layout = Layout {
                    group,
                    points: 1,
                    width,
                    values,
                    ..Layout::default()
                };
                if (1..=WIDEST).contains(&width) {
                    blocks.push(Self {
                        kind: Kind::Results,
                        layout,
                        ..self.clone()
                    });
                }
            }
        }
        blocks.push(self);
        Ok(blocks)
    }

    pub fn open(&self) -> Result<Node> {
        File::open(&self.file)?.node(&self.path)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        error_at(&self.file, &self.path, cause)
    }
}

/// The ids of the entities that a block has rows for.
pub(super) fn entity_ids(node: &Node) -> Result<Vec<i64>> {
    if node.has("idele") || node.count("nele")? == Some(0) {
        node.ids("idele", "nele")
    } else {
        node.ids("entid", "nent")
    }
}

fn series(node: &Node, key: i64) -> Result<Option<String>> {
    if key % 100 < 50 {
        return Ok(None);
    }
    let name = node.text(&["series"])?;
    Ok(Some(if name.is_empty() {
        node.path.clone()
    } else {
        name
    }))
}

fn result_layout(node: &Node, key: i64) -> Result<Layout> {
    let size = |name| match node.required_count(name)? {
        size @ 1..=WIDEST => Ok(size),
        0 => Err(node.error(format!("{name} is 0"))),
        size => Err(node
            .error(format!("{name} is {size}"))
            .with_kind(ErrorKind::Unsupported)),
    };
    let intra = key >= 1100;
    let zone_type = Some(node.text(&["etypzone"])?)
        .filter(|name| name != "NONE")
        .unwrap_or_default();
    Ok(Layout {
        series: series(node, key)?,
        zone: if zone_type.is_empty() {
            0
        } else {
            node.integer("zoneid")?.unwrap_or(0)
        },
        zone_type,
        intra,
        group: node.text(&["etypvar"])?,
        frame_type: node.text(&["etypframe"])?,
        points: if intra { size("numl")? } else { 1 },
        width: size("ncoo")?,
        // The specification gives block 1051 the key 1050, so the shape has a say.
        complex: key % 10 == 1
            || key == 1050 && node.has("res") && node.array("res")?.shape.len() == 4,
        values: "res",
    })
}
