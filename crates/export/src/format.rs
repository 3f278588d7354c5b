//! The formats that a model is exported in, and the one way into all of them.

use std::path::Path;

use fringeview_model::{Error, Model, Progress, Result};

use crate::{Options, gold, shape};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Gold,
    VtkHdf,
    Stl,
    Keyword,
}

impl Format {
    pub const ALL: [Self; 4] = [Self::Gold, Self::VtkHdf, Self::Stl, Self::Keyword];

    /// Returns the format that a name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let typed = path.extension()?;
        Self::ALL.into_iter().find(|format| {
            let mut extensions = format.extensions().iter();
            extensions.any(|known| typed.eq_ignore_ascii_case(known))
        })
    }

    /// The usual one comes first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Gold => &["case"],
            Self::VtkHdf => &["vtkhdf"],
            Self::Stl => &["stl"],
            Self::Keyword => &["k", "key", "dyn"],
        }
    }

    /// Names a file of it within a sentence.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Gold => "an EnSight case",
            Self::VtkHdf => "a VTKHDF file",
            Self::Stl => "an STL file",
            Self::Keyword => "a keyword mesh",
        }
    }

    /// Whether it holds fields and any number of states. The others hold the shape of one state.
    pub fn has_results(self) -> bool {
        matches!(self, Self::Gold | Self::VtkHdf)
    }

    /// Writes the model, and returns notes on what was converted or left out.
    pub fn export(
        self,
        model: &Model,
        options: &Options,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        match self {
            Self::Gold => gold::export(model, options, progress),
            #[cfg(feature = "erf")]
            Self::VtkHdf => crate::vtkhdf::export(model, options, progress),
            #[cfg(not(feature = "erf"))]
            Self::VtkHdf => Err(Error::unsupported(
                &options.path,
                "VTKHDF needs HDF5, and this program was built without the feature \"erf\"; \
                 ParaView opens a .case too",
            )),
            Self::Stl => shape::export_stl(model, options, progress),
            Self::Keyword => shape::export_keyword(model, options, progress),
        }
    }

    pub(crate) fn lacks_mesh(self, model: &Model) -> Error {
        let cause = format!(
            "it has no mesh, so it cannot be exported as {}",
            self.noun()
        );
        Error::request_of(model.path(), cause)
    }
}

#[cfg(all(test, not(feature = "erf")))]
mod tests {
    use fringeview_testkit::sample::{brick, model};

    use super::*;

    #[test]
    fn the_missing_feature_is_named() {
        let model = model(brick([1, 1, 1], 1), 1, Vec::new(), Vec::new());
        let options = Options::all(&model, "copy.vtkhdf");
        let outcome = Format::VtkHdf.export(&model, &options, &Progress::default());
        assert!(outcome.unwrap_err().to_string().contains("\"erf\""));
    }
}
