//! The types of result files, and the file names that have them.

const LS_DYNA_ROOTS: [&str; 20] = [
    "d3plot", "*.d3plot", "*.ptf", "d3part", "d3drlf", "d3iter", "d3crck", "d3eigv", "d3mode",
    "d3acs", "d3ssd", "d3psd", "d3spcm", "d3rms", "d3ftg", "d3thdt", "intfor", "fsifor", "blstfor",
    "d3cpm",
];
// Not ranges: the `mimetype` program, which xdg-open asks, takes the dash of a range literally.
const DIGIT: &str = "[0123456789]";
const LETTER: &str = "[abcdefghijklmnopqrstuvwxyz]";

pub(super) struct FileType {
    /// The media type.
    pub name: &'static str,
    pub description: &'static str,
    /// Text editors stay on offer for it.
    #[cfg_attr(windows, allow(dead_code))]
    pub is_text: bool,
    pub patterns: Vec<String>,
}

#[cfg(windows)]
impl FileType {
    /// Each has its dot. Numbered members are left out, since they have no end.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        let patterns = self
            .patterns
            .iter()
            .filter(|pattern| !pattern.contains('['));
        patterns.filter_map(|pattern| pattern.strip_prefix('*'))
    }
}

pub(super) fn all() -> [FileType; 5] {
    let of = |name, description, is_text, patterns: &[&str]| FileType {
        name,
        description,
        is_text,
        patterns: patterns.iter().map(|&pattern| pattern.into()).collect(),
    };
    [
        FileType {
            patterns: ls_dyna_patterns(),
            ..of(
                "application/x-ls-dyna-database",
                "LS-DYNA database",
                false,
                &[],
            )
        },
        of(
            "application/x-ensight-case",
            "EnSight case",
            true,
            &["*.case", "*.encas", "*.sos"],
        ),
        of(
            "application/x-febio-plot",
            "FEBio plot file",
            false,
            &["*.xplt"],
        ),
        of(
            "application/x-universal-file",
            "Universal file",
            true,
            &["*.unv", "*.uff"],
        ),
        of(
            "application/x-erf-hdf5",
            "ERF-HDF5 results",
            false,
            &["*.erfh5"],
        ),
    ]
}

/// Roots and their numbered members. A plain `d3plot*` would also claim `d3plot.zip` and
/// `d3plot-notes`.
fn ls_dyna_patterns() -> Vec<String> {
    let adapted = ["d3plot", "*.d3plot"].map(|root| format!("{root}{LETTER}{LETTER}"));
    let roots = LS_DYNA_ROOTS
        .into_iter()
        .chain(adapted.iter().map(String::as_str));
    let members =
        roots.flat_map(|root| [0, 2, 3, 4].map(|digits| format!("{root}{}", DIGIT.repeat(digits))));
    let binouts = ["binout", "*.binout"]
        .map(|name| [0, 4].map(|digits| format!("{name}{}", DIGIT.repeat(digits))));
    members
        .chain(["dynain.bin".into()])
        .chain(binouts.concat())
        .collect()
}
