//! The compiled half of the Python module. `python/fringeview` wraps it, and is what is promised.
//!
//! Every function does its reading in a [`jobs::run`], and returns arrays that own their memory.

mod analyses;
mod curves;
mod errors;
mod helper;
mod jobs;
mod meshes;
mod options;
mod run;
mod table;
mod values;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::analyses::{
        forces, health, hot_spots, integrate, line, part_table, probe, streamlines,
    };
    #[pymodule_export]
    use crate::curves::{curve, distance, histories, injury};
    #[pymodule_export]
    use crate::helper::{isolate_hdf5, serve_hdf5};
    #[pymodule_export]
    use crate::jobs::wait_for_jobs;
    #[pymodule_export]
    use crate::meshes::{cracks, mesh, sets, vtk_grid};
    #[pymodule_export]
    use crate::run::Handle;
    #[pymodule_export]
    use crate::values::{Rows, values};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
