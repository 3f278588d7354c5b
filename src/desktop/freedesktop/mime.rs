//! Our package for the shared MIME database.

use crate::desktop::file_types::{FileType, all};

pub(super) fn xml() -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += "<mime-info xmlns=\"http://www.freedesktop.org/standards/shared-mime-info\">\n";
    for FileType {
        name,
        description,
        is_text,
        patterns,
    } in all()
    {
        xml += &format!("  <mime-type type=\"{name}\">\n    <comment>{description}</comment>\n");
        xml += "    <icon name=\"fringeview\"/>\n";
        if is_text {
            xml += "    <sub-class-of type=\"text/plain\"/>\n";
        }
        xml.extend(
            patterns
                .iter()
                .map(|pattern| format!("    <glob pattern=\"{pattern}\"/>\n")),
        );
        xml += "  </mime-type>\n";
    }
    xml + "</mime-info>\n"
}
