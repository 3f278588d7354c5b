//! From bytes to the model. Each family has a folder and knows nothing of the others.

mod code_page;
mod ensight;
#[cfg_attr(not(feature = "erf"), path = "without_erf.rs")]
mod erf;
mod febio;
mod folder;
mod hdf5_signature;
mod lsdyna;
mod source;
mod text;
mod universal;
mod words;

use std::path::{Path, PathBuf};

#[cfg(feature = "erf")]
pub use erf::{SERVE_HDF5, isolate_hdf5, serve_hdf5};
use folder::Role;
use fringeview_model::{CrackIds, Error, Model, Progress, Result};
pub use lsdyna::{demo, write_demo};
use source::{Source, Vigil};
pub use text::decode as decode_text;

/// What the user asked to open.
#[derive(Clone, Default)]
pub struct Request {
    /// A file, or a folder with one run in it.
    pub path: PathBuf,
    /// Files that belong to it but are not found by name.
    pub companions: Vec<PathBuf>,
    /// How to read the ids of a crack file; `None` takes the reading that fits.
    pub crack_ids: Option<CrackIds>,
    /// The one field that will be read, with nothing drawn. If it is on elements, the reader may leave out
    /// the nodes and the connectivity; the blocks are then [`fringeview_model::Cells::Unread`].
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
    /// Opens a file. `Ok(None)` means "not my format"; an error means "mine, but unreadable".
    open: fn(&Request) -> Result<Option<Model>>,
    /// Whether a run starts from this file, judged from its first bytes.
    role: fn(&Source) -> Option<Role>,
}

const FAMILIES: &[Family] = &[
    Family {
        open: lsdyna::open,
        role: lsdyna::role,
    },
    Family {
        open: febio::open,
        role: febio::role,
    },
    Family {
        open: erf::open,
        role: erf::role,
    },
    Family {
        open: universal::open,
        role: universal::role,
    },
    Family {
        open: ensight::open,
        role: ensight::role,
    },
];

/// Opens a file or a folder that needs no companions.
pub fn open_path(path: impl AsRef<Path>) -> Result<Model> {
    open(&Request::new(path.as_ref()))
}

pub fn open(request: &Request) -> Result<Model> {
    let mut request = request.clone();
    if request.path.is_dir() {
        let role = |source: &Source| FAMILIES.iter().find_map(|family| (family.role)(source));
        request.path = folder::choose(&request.path, role, &request.progress)?;
    }
    if Source::open(&request.path)?.len() == 0 {
        return Err(Error::damaged(&request.path, "the file is empty"));
    }
    let vigil = Vigil::begin();
    for family in FAMILIES {
        if let Some(model) = (family.open)(&request)? {
            return vigil.keep(model);
        }
    }
    Err(Error::damaged(
        &request.path,
        "not a result file of a format that fringeview reads",
    ))
}
