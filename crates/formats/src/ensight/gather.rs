//! Works out what the user's files are, finds the rest by name, and describes the run that they
//! make.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result, ValueType, folder_of};

use super::case::{self, Dialect};
use super::companions::{self, Boundaries};
use super::dataset::{Dataset, Run, Variable};
use super::geometry::{self, Geometry, Grammar};
use super::layout::Layout;
use super::locate::Locator;
use super::plot3d::{self, File, Kind};
use super::result_file::{self, FLUENT_ADVICE, ResultFile};
use super::stream::Place;
use super::timeline::Series;
use super::values::{self, Content};
use crate::folder::{self, Role, has_extension};
use crate::source::Source;
use crate::{file_warning, text};

/// A text file says what it is within this many bytes.
const HEAD: u64 = 1 << 16;

const GRID_EXTENSIONS: [&str; 10] = [
    "geo", "geom", "xyz", "x", "g", "grd", "grid", "p3d", "fgrid", "byu",
];

enum FileKind {
    Case(Dialect),
    Results(ResultFile),
    Geometry(Box<Geometry>),
    Boundaries,
    Match,
    Curves,
    /// The file may hold values, which only a geometry can tell.
    Other,
}

fn classify(path: &Path) -> Result<FileKind> {
    let source = Source::open(path)?;
    let head = source.head(HEAD)?;
    let head = text::decode(&head);
    let is_whole = source.len() <= HEAD;
    if let Some(dialect) = Dialect::of(&head) {
        return Ok(FileKind::Case(dialect));
    } else if Boundaries::is_boundary_file(&head) {
        return Ok(FileKind::Boundaries);
    } else if companions::is_match_file(&head) {
        return Ok(FileKind::Match);
    } else if companions::is_curve_file(&head) {
        return Ok(FileKind::Curves);
    } else if let Some(geometry) = geometry::recognise(&Place::whole(path))? {
        return Ok(FileKind::Geometry(Box::new(geometry)));
    } else if is_whole && let Some(steps) = result_file::fluent_steps(&head) {
        return Err(Error::unsupported(
            path,
            format!("{steps}, but {FLUENT_ADVICE}"),
        ));
    } else if text::lines(&head)
        .any(|line| line.trim_start_matches([' ', '#']).starts_with("GRID SIZE"))
    {
        return Err(Error::unsupported(path, FLUENT_ADVICE));
    }
    if (is_whole || has_extension(path, &["res"]))
        && let Some(file) = ResultFile::parse(path, &text::decode(&source.all()?))
    {
        return file.map(FileKind::Results);
    }
    Ok(FileKind::Other)
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn is_named_like_a_grid(path: &Path) -> bool {
    has_extension(path, &GRID_EXTENSIONS) || file_name(path).to_lowercase().ends_with("xyz.bin")
}

pub(crate) fn role(source: &Source) -> Option<Role> {
    let (path, head) = (source.path(), source.head(HEAD).ok()?);
    // Decoding is slow, and a folder can have thousands of binary files, or of texts of numbers.
    let may_be_case = text::needs_narrowing(&head)
        || memchr::memchr2(0, b':', &head).is_some_and(|at| head[at] == b':');
    match may_be_case
        .then(|| Dialect::of(&text::decode(&head)))
        .flatten()
    {
        Some(Dialect::Case) => Some(Role::Main),
        Some(Dialect::ServerOfServers) => Some(Role::Collection),
        None if has_extension(path, &["res"]) => {
            matches!(classify(path), Ok(FileKind::Results(_))).then_some(Role::Main)
        }
        None if !is_named_like_a_grid(path) => None,
        None => (geometry::has_header(&head)
            || matches!(classify(path), Ok(FileKind::Geometry(_))))
        .then_some(Role::Secondary),
    }
}

/// The files beside `path` that differ from it in their extension, or as `axyz.bin` does from
/// `aq.bin`.
fn namesakes(path: &Path, extensions: &[&str], own: &str, other: &str) -> Vec<PathBuf> {
    let (locator, stem) = (
        Locator::beside(path),
        path.file_stem().unwrap_or_default().to_string_lossy(),
    );
    let extension = path
        .extension()
        .map(|extension| format!(".{}", extension.to_string_lossy()))
        .unwrap_or_default();
    let swapped = stem
        .to_lowercase()
        .strip_suffix(own)
        .map(|start| format!("{start}{other}{extension}"));
    let names = extensions
        .iter()
        .map(|extension| format!("{stem}.{extension}"))
        .chain(swapped);
    names
        .filter_map(|name| locator.find(&name))
        .filter(|found| found.is_file() && found != path)
        .collect()
}

/// For results that name no geometry: a namesake, or else the only one in their folder.
fn geometry_beside(path: &Path) -> Option<Geometry> {
    let read = |path: PathBuf| geometry::recognise(&Place::whole(path)).ok().flatten();
    namesakes(path, &GRID_EXTENSIONS, "q", "xyz")
        .into_iter()
        .find_map(read)
        .or_else(|| {
            let mut grids = folder::files_in(folder_of(path)).ok()?;
            grids.retain(|grid| is_named_like_a_grid(grid));
            let [only] = grids.try_into().ok()?;
            read(only)
        })
}

/// The user's files, sorted by what they are.
#[derive(Default)]
struct GivenFiles {
    geometry: Option<Geometry>,
    results: Option<ResultFile>,
    values: Vec<PathBuf>,
    boundary_file: Option<PathBuf>,
    match_file: Option<PathBuf>,
    /// Holds particles, emitters and curves.
    extras: Run,
}

impl GivenFiles {
    fn add(&mut self, path: &Path, found: FileKind) -> Result<()> {
        match found {
            FileKind::Geometry(points) if points.grammar.is_points() => {
                self.extras.absorb(alone(*points))
            }
            FileKind::Geometry(geometry) if self.geometry.is_none() => {
                self.geometry = Some(*geometry)
            }
            FileKind::Results(file) => match file.own_geometry().transpose()? {
                Some(points) if points.grammar.is_points() => {
                    self.extras.absorb(file.describe(points)?)
                }
                _ if self.results.is_some() => {
                    return Err(Error::request_of(path, "a model has only one result file"));
                }
                own => (self.geometry, self.results) = (own.or(self.geometry.take()), Some(file)),
            },
            FileKind::Boundaries => self.boundary_file = Some(path.to_owned()),
            FileKind::Match => self.match_file = Some(path.to_owned()),
            FileKind::Curves => self.extras.curve_files.push(path.to_owned()),
            FileKind::Other => self.values.push(path.to_owned()),
            FileKind::Geometry(_) | FileKind::Case(_) => self
                .extras
                .warnings
                .push(not_used(path, "the model has its geometry")),
        }
        Ok(())
    }

    /// The model of files that no case file names.
    fn without_case(&mut self, path: &Path) -> Result<Run> {
        let needs_geometry = self.results.is_some() || !self.values.is_empty();
        let needs_geometry =
            needs_geometry || self.boundary_file.is_some() || self.match_file.is_some();
        let Some(geometry) = self
            .geometry
            .take()
            .or_else(|| needs_geometry.then(|| geometry_beside(path))?)
        else {
            let cause = "this file belongs to a geometry that was not found; name it with --with";
            return if needs_geometry {
                Err(Error::request_of(path, cause))
            } else {
                Ok(Run::default())
            };
        };
        let mut faults = Vec::new();
        if self.results.is_none() && self.values.is_empty() {
            let extensions: &[&str] = if geometry.grammar == Grammar::Byu {
                &["res", "s", "d"]
            } else {
                &["res", "q", "f", "fun"]
            };
            for found in namesakes(&geometry.path, extensions, "xyz", "q") {
                match has_extension(&found, &["res"]).then(|| classify(&found)) {
                    Some(Ok(FileKind::Results(file))) => self.results = Some(file),
                    Some(Err(error)) => faults.push(error),
                    None if self.results.is_none() && !is_ensight(&geometry) => {
                        self.values.push(found)
                    }
                    _ => {}
                }
            }
        }
        let mut run = match self.results.take() {
            Some(results) => results.describe(geometry)?,
            None if is_ensight(&geometry) => {
                let cause = "this is only a geometry; for its results open the case or result file \
                     that names it";
                Run {
                    warnings: vec![file_warning(&geometry.path, cause)],
                    ..alone(geometry)
                }
            }
            None => with_values(geometry, &std::mem::take(&mut self.values)),
        };
        for error in faults {
            run.leave_out("a result file", error);
        }
        Ok(run)
    }
}

fn is_ensight(geometry: &Geometry) -> bool {
    matches!(geometry.grammar, Grammar::Gold | Grammar::EnSight6)
}

fn not_used(path: &Path, cause: &str) -> String {
    format!("{} is not used: {cause}", path.display())
}

fn alone(geometry: Geometry) -> Run {
    let mut dataset = Dataset {
        geometry: Series::still(&geometry.path),
        ..Dataset::default()
    };
    let mut still_times = Vec::new();
    if geometry.grammar == Grammar::Emitters {
        let series = dataset.geometry.clone();
        dataset.variables.push(Variable::on_nodes(
            "release_time",
            ValueType::Scalar,
            Content::ReleaseTime,
            series,
        ));
        still_times.push(0.0);
    }
    Run {
        datasets: vec![Dataset {
            first_step: Some(geometry),
            ..dataset
        }],
        still_times,
        ..Run::default()
    }
}

/// Each solution is a state, in the order given. Other files hold for all states.
fn with_values(geometry: Geometry, paths: &[PathBuf]) -> Run {
    let layout = Layout::of(&geometry);
    let mut run = alone(geometry);
    let (mut variables, mut solutions, mut times, mut first_solution) =
        (Vec::new(), Vec::new(), Vec::new(), None);
    for path in paths {
        if layout.grammar == Grammar::Byu {
            let is_vector = byu_width(path, &layout) == Some(3);
            let (name, value_type) = if is_vector {
                ("displacement", ValueType::Vector)
            } else {
                ("scalar", ValueType::Scalar)
            };
            variables.push(Variable::on_nodes(
                name,
                value_type,
                Content::Real,
                Series::still(path),
            ));
            continue;
        }
        match values::read_flow_file(&Place::whole(path), &layout, None) {
            Ok(file) if file.kind == Kind::Function => {
                let name = if variables.is_empty() {
                    "function".into()
                } else {
                    file_name(path)
                };
                variables.extend(values::flow_variables(&file, &Series::still(path), &name));
            }
            Ok(file) => {
                solutions.push(path.clone());
                times.push(file.time);
                first_solution.get_or_insert(file);
            }
            Err(error) => run.leave_out("a file of results", error),
        }
    }
    if let Some(file) = first_solution {
        variables.splice(
            ..0,
            values::flow_variables(&file, &Series::of_files(solutions, &times), ""),
        );
    }
    run.still_times.extend(variables.first().map(|_| 0.0));
    run.datasets[0].variables = variables;
    run
}

/// Returns how many numbers a Movie.BYU file of values has for each node.
fn byu_width(path: &Path, layout: &Layout) -> Option<usize> {
    text::numbers(&text::plain(Place::whole(path).bytes().ok()?))
        .ok()?
        .len()
        .checked_div(layout.node_count)
}

/// Returns `None` where `path` is none of this family's files.
pub(super) fn describe(
    path: &Path,
    companions: &[PathBuf],
    may_list_servers: bool,
) -> Result<Option<Run>> {
    let mut given = GivenFiles::default();
    let mut case = None;
    match classify(path)? {
        FileKind::Case(Dialect::Case) => case = Some(case::read(path)?),
        FileKind::Case(Dialect::ServerOfServers) if may_list_servers => {
            let piece = |path: &Path, companions: &[PathBuf]| {
                describe(path, companions, false)?
                    .ok_or_else(|| Error::unknown_format(path, "not a case or a geometry file"))
            };
            case = Some(case::read_servers(path, piece)?);
        }
        FileKind::Case(_) => return Ok(None),
        FileKind::Other
            if File::detect(
                &plot3d::readings(path, Place::whole(path).bytes()?)?,
                |_| true,
            )
            .is_none() =>
        {
            return if is_named_like_a_grid(path) {
                geometry::read(&Place::whole(path)).map(|_| None)
            } else {
                Ok(None)
            };
        }
        found => given.add(path, found)?,
    }
    for companion in companions {
        given.add(companion, classify(companion)?)?;
    }
    let mut run = match case {
        Some(case) => case,
        None => given.without_case(path)?,
    };
    let unused = given
        .values
        .iter()
        .chain(given.geometry.as_ref().map(|geometry| &geometry.path));
    let unused = unused.chain(given.results.as_ref().map(|results| &results.path));
    run.warnings.extend(
        unused.map(|path| not_used(path, "this model's case or result file names its own files")),
    );
    if let Some(model) = run.datasets.first_mut() {
        model.boundary_file = given.boundary_file.or(model.boundary_file.take());
        model.match_file = given.match_file.or(model.match_file.take());
        for extra in given.extras.datasets.iter_mut() {
            extra.is_extra = true;
        }
        given.extras.format = None;
    }
    run.absorb(given.extras);
    Ok(Some(run))
}
