//! Reads result files into the model.
//!
//! Each family of formats has a folder, knows nothing of the others, and has an entry in
//! `FAMILIES`. [`open`] offers a file to each family in turn, and the first that recognises its
//! content reads it. All bytes come through `source`, which notices a file that changes.
//!
//! LS-DYNA's `keyword` deck is no result file. [`with_deck`] adds it to a model that is open.

mod any_case;
mod code_page;
mod ensight;
#[cfg(feature = "erf")]
mod erf;
mod febio;
mod folder;
mod hdf5_signature;
mod keyword;
mod last_number;
mod lsdyna;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod universal;
#[cfg(not(feature = "erf"))]
mod without_erf;
mod words;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

#[cfg(feature = "erf")]
pub use erf::{SERVE_HDF5, isolate_hdf5, serve_hdf5};
use folder::Role;
use fringeview_model::{CrackIds, Error, Model, Progress, Result};
pub use keyword::{is_keyword_deck, with_deck};
pub use lsdyna::{demo, write_demo};
use source::{ChangeMonitor, Source};
pub use source::{WatchedFile, enable_memory_maps};
pub use text::decode as decode_text;
#[cfg(not(feature = "erf"))]
use without_erf as erf;

/// Says what the user asked to open.
#[derive(Clone, Default)]
pub struct Request {
    /// A file, or a folder with one run in it.
    pub path: PathBuf,
    /// Files that belong to it but are not found by name.
    pub companions: Vec<PathBuf>,
    /// Says how to read the ids of a crack file; `None` takes the reading that fits.
    pub crack_ids: Option<CrackIds>,
    /// The one field that will be read, with nothing drawn. If it is on elements, the reader may
    /// leave out the nodes and the connectivity; the blocks are then
    /// [`fringeview_model::Cells::Unread`].
    pub only_field: Option<String>,
    pub progress: Progress,
}

impl Request {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            ..Self::default()
        }
    }
}

struct Family {
    name: &'static str,
    /// Opens a file. `Ok(None)` means "not my format"; an error means "mine, but unreadable".
    open: fn(&Request) -> Result<Option<Model>>,
    /// Says whether a run starts from this file, judged from its first bytes.
    role: fn(&Source) -> Option<Role>,
}

const FAMILIES: &[Family] = &[
    Family {
        name: "LS-DYNA",
        open: lsdyna::open,
        role: lsdyna::role,
    },
    Family {
        name: "FEBio",
        open: febio::open,
        role: febio::role,
    },
    Family {
        name: "ERF",
        open: erf::open,
        role: erf::role,
    },
    Family {
        name: "universal",
        open: universal::open,
        role: universal::role,
    },
    Family {
        name: "EnSight",
        open: ensight::open,
        role: ensight::role,
    },
    TABLES,
];

const TABLES: Family = Family {
    name: "table",
    open: table::open,
    role: table::role,
};

/// Opens a file or a folder that needs no companions.
pub fn open_path(path: impl AsRef<Path>) -> Result<Model> {
    open(&Request::new(path.as_ref()))
}

/// Opens a run. Tables among its companions go with any format, so no family sees them.
pub fn open(request: &Request) -> Result<Model> {
    let mut request = request.clone();
    request.path = any_case::with_real_name(&request.path);
    let mut seen = HashSet::from([request.path.clone()]);
    let mut tables = Vec::new();
    for path in std::mem::take(&mut request.companions) {
        if !table::is_table(&path) {
            request.companions.push(path);
        } else if seen.insert(path.clone()) {
            tables.push(table::read(&path, &request.progress)?);
        }
    }
    let mut model = open_run(request)?;
    for table in tables {
        model = table.add_to(model);
    }
    Ok(model)
}

fn open_run(mut request: Request) -> Result<Model> {
    if request.path.is_dir() {
        let mut roots = lsdyna::Roots::default();
        // A run can have thousands of members, which the other readers need not look at.
        let role = |source: &Source| match roots.name_a_member(source) {
            true => lsdyna::role(source),
            false => FAMILIES.iter().find_map(|family| (family.role)(source)),
        };
        request.path = folder::choose(&request.path, role, &request.progress)?;
        log::debug!("the folder's run is {}", request.path.display());
    }
    let path = &request.path;
    let source = Source::open(path)?;
    if source.len() == 0 {
        return Err(Error::unknown_format(path, "the file is empty"));
    }
    let monitor = ChangeMonitor::start();
    // Rows of bare numbers could pass for a PLOT3D file, which has no mark of its own.
    let is_marked = || {
        FAMILIES
            .iter()
            .any(|family| (family.role)(&source).is_some())
    };
    let families = match table::is_named_as_table(path) && !is_marked() {
        true => &[TABLES],
        false => FAMILIES,
    };
    for family in families {
        match (family.open)(&request) {
            Ok(None) => {}
            Ok(Some(model)) => {
                log_opened(family, &model);
                if request.crack_ids.is_some() && model.summary.cracks.is_none() {
                    let cause = "--crack-ids would have no effect: no crack file was read";
                    return Err(Error::request_of(path, cause));
                }
                return monitor.attach_to(model);
            }
            Err(error) => {
                log::debug!("the {} reader stopped at {}", family.name, path.display());
                return Err(error);
            }
        }
    }
    if is_keyword_deck(path) {
        let cause = "this is an LS-DYNA keyword deck, the solver's input; run it, and open the \
                     d3plot that it writes";
        return Err(Error::unsupported(path, cause));
    }
    Err(Error::unknown_format(
        path,
        "not a result file of a format that fringeview reads",
    ))
}

fn log_opened(family: &Family, model: &Model) {
    let files = &model.summary.files;
    log::debug!(
        "the {} reader took {} as {} in {:?} precision: {} states, {} files",
        family.name,
        model.path().display(),
        model.format(),
        model.summary.precision,
        model.state_count(),
        files.len(),
    );
    for file in &files[1..] {
        log::trace!("the run includes {}", file.display());
    }
}

/// Words a warning about a file in the way that errors are worded.
fn file_warning(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", path.display())
}
