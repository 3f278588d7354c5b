//! What a software centre says of the package.

use crate::desktop::file_types;

pub(super) const FILE: &str = "metainfo/local.fringeview.fringeview.metainfo.xml";

pub(super) fn xml() -> String {
    let types: String = file_types::all()
        .iter()
        .map(|file_type| format!("    <mediatype>{}</mediatype>\n", file_type.name))
        .collect();
    let fixed = include_str!("../../../assets/fringeview.metainfo.xml");
    fixed.replace("  </provides>", &format!("{types}  </provides>"))
}
