//! Stands in for the ERF reader in a build without HDF5, to say why such a file does not open.

use fringeview_model::{Error, Model, Result};

use super::Request;
use super::folder::Role;
use super::hdf5_signature::is_hdf5;
use super::source::Source;

const REASON: &str = "an HDF5 file, but this build cannot read ERF-HDF5: it lacks the cargo \
     feature \"erf\". Install the HDF5 library and build with the default features";

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    if is_hdf5(&Source::open(&request.path)?) {
        Err(Error::unsupported(&request.path, REASON))
    } else {
        Ok(None)
    }
}

pub(super) fn role(source: &Source) -> Option<Role> {
    (source.path().extension()?.eq_ignore_ascii_case("erfh5") && is_hdf5(source))
        .then_some(Role::Secondary)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_missing_feature_is_named() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join("run.erfh5"),
            b"\x89HDF\r\n\x1a\n\0\0\0\0",
        )
        .unwrap();
        for path in [folder.path().join("run.erfh5"), folder.path().to_owned()] {
            let error = crate::open_path(&path).unwrap_err();
            assert!(
                error
                    .to_string()
                    .contains("lacks the cargo feature \"erf\"")
            );
            assert_eq!(error.kind(), fringeview_model::ErrorKind::Unsupported);
        }
    }
}
