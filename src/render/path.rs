//! The choice between the way that a real GPU draws and the way that suits a software adapter.
//!
//! The adapter normally decides. An environment variable can force any path on any adapter, so
//! that a machine with no GPU can test them all, and a user can get round a faulty driver.

use std::ffi::OsStr;

use fringeview_model::{Error, Result};
use strum::VariantNames;

const VARIABLE: &str = "FRINGEVIEW_RENDER_PATH";

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum RenderPath {
    /// Multisampling, staged uploads, and every primitive drawn in full.
    Gpu,
    /// Small models are drawn as on a GPU. Large ones are culled, drawn in several passes and
    /// smoothed afterwards.
    Software,
    /// The software path, with every model treated as large.
    SoftwareLarge,
    /// The same without occlusion culling, which must not change the picture.
    SoftwareLargeUnculled,
}

impl RenderPath {
    /// Returns the path that the environment forces, or else the one that suits the adapter.
    pub fn choose(adapter: &wgpu::Adapter) -> Result<Self> {
        let forced = Self::parse(&std::env::var_os(VARIABLE).unwrap_or_default())?;
        Ok(match forced {
            Some(path) => path,
            None if runs_on_cpu(&adapter.get_info()) => Self::Software,
            None => Self::Gpu,
        })
    }

    fn parse(value: &OsStr) -> Result<Option<Self>> {
        let value = value.to_string_lossy();
        if value.is_empty() || value == "auto" {
            return Ok(None);
        }
        match value.parse() {
            Ok(path) => Ok(Some(path)),
            Err(_) => Err(Error::request(format!(
                "{VARIABLE} cannot be {value:?}; choose from: auto, {}",
                Self::VARIANTS.join(", ")
            ))),
        }
    }
}

/// Whether the CPU does the adapter's drawing, as on cluster nodes and remote desktops.
pub(super) fn runs_on_cpu(adapter: &wgpu::AdapterInfo) -> bool {
    adapter.device_type == wgpu::DeviceType::Cpu
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_gives_its_path_and_no_name_leaves_the_choice_to_the_adapter() {
        let cases = [
            ("", None),
            ("auto", None),
            ("gpu", Some(RenderPath::Gpu)),
            ("software", Some(RenderPath::Software)),
            ("software-large", Some(RenderPath::SoftwareLarge)),
            (
                "software-large-unculled",
                Some(RenderPath::SoftwareLargeUnculled),
            ),
        ];
        for (name, path) in cases {
            assert_eq!(RenderPath::parse(name.as_ref()), Ok(path));
        }
    }
}
