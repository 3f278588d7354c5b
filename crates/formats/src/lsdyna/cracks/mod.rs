//! Lays the crack file of the Winfrith concrete model over the states of its d3plot.
//!
//! `find` pairs the two files. The crack file is a `stream` of Fortran records whose layout is not
//! stated, so `file` tries each. Its states are then matched to the d3plot's by time. Its ids may
//! be internal numbers or the user's, and the reading that fits the mesh is taken.

mod file;
mod find;
mod stream;
#[cfg(test)]
mod tests;
mod writer;

use std::path::Path;
use std::sync::Arc;

use file::{CrackData, Plane, Set};
pub(crate) use find::{is_crack_file, root_for};
use fringeview_model::{
    Crack, CrackFile, CrackIds, ElementKind, Entities, Error, Field, Ids, Location, Mesh, Model,
    Precision, Progress, Reader, Real, Result, Slab, Summary, ValueType, real_path,
};
pub(crate) use writer::{CrackRecord, crack_state};

use crate::Request;
use crate::lsdyna::mesh::lookup::Lookup;

/// Two times agree within this fraction, which allows for single precision and one time step.
const TIME_TOLERANCE: f64 = 1e-4;

/// An index into the mesh, and its planes.
type CrackedElement = (u32, [Plane; 3]);

struct Cracks {
    data: CrackData,
    ids: CrackIds,
    /// Gives each state of the d3plot the crack file's state at that time.
    matches: Vec<Option<usize>>,
}

/// Returns the model of a state database, with the crack file that the request names or that lies
/// beside it.
pub(crate) fn model(
    mut summary: Summary,
    reader: impl Reader + 'static,
    request: &Request,
) -> Result<Model> {
    // Users drop a whole family on the window.
    let mut own = Vec::new();
    if !request.companions.is_empty() {
        own.extend(summary.files.iter().flat_map(|file| real_path(file)));
    }
    let is_new =
        |file: &&std::path::PathBuf| !real_path(file).is_ok_and(|file| own.contains(&file));
    let path = match request.companions.iter().filter(is_new).collect::<Vec<_>>()[..] {
        [] if summary.format == "d3plot" && !summary.states.is_empty() => {
            find::beside(&summary.files, &mut summary.warnings)?
        }
        [] => None,
        [only] => Some(only.clone()),
        [_, second, ..] => {
            return Err(Error::request_of(
                second,
                "an LS-DYNA run takes one companion, its crack file",
            ));
        }
    };
    match path {
        Some(path) => with_cracks(summary, reader, &find::volume(&path)?, request),
        None => Ok(Model::new(summary, reader)),
    }
}

pub(crate) fn with_cracks(
    mut summary: Summary,
    inner: impl Reader + 'static,
    volume: &crate::lsdyna::files::volume::Volume,
    request: &Request,
) -> Result<Model> {
    request.progress.begin("Reading the cracks", 0);
    summary
        .files
        .extend(volume.files().iter().map(|file| file.path().to_owned()));
    let cracks = match CrackData::detect(volume, summary.precision, &request.progress)? {
        _ if summary.format != "d3plot" => Err(format!(
            "a crack file goes with a d3plot, not a {}",
            summary.format
        )),
        Ok(data) => Cracks::fit(data, &mut summary, &inner, request)?,
        Err(found) => Err(found),
    };
    let cracks = match cracks {
        Ok(cracks) => cracks,
        Err(cause) => {
            summary.warnings.push(format!(
                "no cracks are drawn from {}: {cause}",
                name(volume.path())
            ));
            return Ok(Model::new(summary, inner));
        }
    };
    let first_field = summary.fields.len();
    let of_planes = |name, precision| {
        let planes = ValueType::Tuple(["1", "2", "3"].map(String::from).to_vec());
        Field::new(name, Location::Element, planes, precision)
    };
    summary.fields.push(Field {
        holds_widths: true,
        ..of_planes("crack_width", cracks.data.layout.words.precision)
    });
    summary.fields.push(Field {
        categories: &["uncracked", "softening", "closed", "open"],
        ..of_planes("crack_status", Precision::Single)
    });
    Ok(Model::new(
        summary,
        WithCracks {
            inner,
            cracks,
            first_field,
        },
    ))
}

fn name(path: &Path) -> impl std::fmt::Display {
    path.file_name().unwrap_or_default().display()
}

/// Returns the number of solids, which come first in the mesh, and where each id of a crack file
/// leads among them.
fn solids(mesh: &Mesh, ids: CrackIds) -> (usize, Lookup<'_>) {
    let first = mesh
        .blocks()
        .next()
        .filter(|(block, _)| block.kind == ElementKind::Solid);
    let (user_ids, count) = first.map_or((&Ids::From(1), 0), |(block, elements)| {
        (&block.ids, elements.len())
    });
    (
        count,
        if ids == CrackIds::User {
            Lookup::new(user_ids, count)
        } else {
            Lookup::internal(count)
        },
    )
}

/// Says what the ids seen so far say about the two readings.
#[derive(Default)]
struct IdEvidence {
    /// An id that is no internal number, and one that is no user id.
    misfits: [Option<i64>; 2],
    readings_differ: bool,
}

impl IdEvidence {
    fn weigh(&mut self, sets: &[Set], mesh: &Mesh) {
        let readings = [CrackIds::Internal, CrackIds::User].map(|ids| solids(mesh, ids).1);
        for set in sets {
            let found = readings.each_ref().map(|reading| reading.find(set.id));
            self.readings_differ |= found[0] != found[1];
            for (misfit, element) in self.misfits.iter_mut().zip(found) {
                if misfit.is_none() && element.is_none() {
                    *misfit = Some(set.id);
                }
            }
        }
    }

    fn is_ambiguous(&self) -> bool {
        self.readings_differ && self.misfits == [None, None]
    }

    fn choose(&self, wanted: Option<CrackIds>) -> Result<CrackIds, String> {
        match (wanted, self.misfits) {
            (None | Some(CrackIds::Internal), [None, _]) => Ok(CrackIds::Internal),
            (None | Some(CrackIds::User), [_, None]) => Ok(CrackIds::User),
            (_, [internal, user]) => {
                let internal =
                    internal.map(|id| format!("{id} is not the internal number of a solid"));
                let user = user.map(|id| format!("{id} is not the user id of a solid"));
                Err(format!(
                    "of its ids, {}",
                    internal
                        .into_iter()
                        .chain(user)
                        .collect::<Vec<_>>()
                        .join(", and ")
                ))
            }
        }
    }
}

impl Cracks {
    /// Matches times and ids, and notes the outcome in `summary`. The inner error says why they do
    /// not fit.
    fn fit(
        data: CrackData,
        summary: &mut Summary,
        reader: &impl Reader,
        request: &Request,
    ) -> Result<Result<Self, String>> {
        log::debug!(
            "the crack file {} has {} states, as {:?}",
            data.volume.path().display(),
            data.states.len(),
            data.layout
        );
        let matches = match_times(&data, summary);
        let mut pairs: Vec<(usize, usize)> = matches
            .iter()
            .enumerate()
            .filter_map(|(index, state)| Some((index, (*state)?)))
            .collect();
        let matched = pairs.len();
        if matched == 0 {
            let (first, last) = (
                data.states[0].time as f32,
                data.states[data.states.len() - 1].time as f32,
            );
            return Ok(Err(format!(
                "none of its times, {first} to {last}, is that of a state of the d3plot"
            )));
        }
        // Cracks do not heal, so the fullest state nearly always decides. The others are read only
        // if it does not.
        pairs.sort_by_key(|&(_, state)| std::cmp::Reverse(data.states[state].sets));
        let mut evidence = IdEvidence::default();
        for (index, state) in pairs {
            request.progress.check()?;
            match data.sets(state) {
                Ok(sets) => evidence.weigh(&sets, &*reader.mesh(index)?),
                Err(fault) => return Ok(Err(fault.to_string())),
            }
            if !evidence.is_ambiguous() {
                break;
            }
        }
        let ids = match evidence.choose(request.crack_ids) {
            Ok(ids) => ids,
            Err(cause) => return Ok(Err(cause)),
        };
        let (path, both_fit) = (data.volume.path(), evidence.is_ambiguous());
        let name = name(path).to_string();
        if both_fit && request.crack_ids.is_none() {
            summary.warnings.push(format!(
                "the ids in {name} fit both internal solid numbers and user ids; they are \
                 taken as internal (--crack-ids user takes the other reading)"
            ));
        }
        if let Some(byte) = data.broken_at {
            summary.warnings.push(format!(
                "{name} is cut off or damaged from byte {byte}; the states before are read"
            ));
        }
        if matched < matches.len() {
            let (missing, all) = (matches.len() - matched, matches.len());
            summary.warnings.push(format!(
                "{name} has no data at the times of {missing} of the {all} states"
            ));
        }
        summary.cracks = Some(CrackFile {
            path: path.to_owned(),
            ids,
            both_fit,
        });
        Ok(Ok(Self { data, ids, matches }))
    }

    /// Returns each cracked element of a state with its planes; `None` where the crack file lacks
    /// the state.
    fn elements(&self, index: usize, mesh: &Mesh) -> Result<Option<Vec<CrackedElement>>> {
        let Some(state) = self.matches[index] else {
            return Ok(None);
        };
        let lookup = solids(mesh, self.ids).1;
        let place = |set: Set| {
            let unknown = || {
                format!(
                    "a crack of state {} is in solid {}, which the mesh lacks",
                    index + 1,
                    set.id
                )
            };
            Ok((
                lookup
                    .find(set.id)
                    .ok_or_else(|| Error::damaged(self.data.volume.path(), unknown()))?,
                set.planes,
            ))
        };
        self.data
            .sets(state)?
            .into_iter()
            .map(place)
            .collect::<Result<_>>()
            .map(Some)
    }

    /// Builds a field with a column for each plane. One that has not cracked has width 0 and status
    /// 0.
    fn field<T: Real>(
        &self,
        index: usize,
        mesh: &Mesh,
        value: impl Fn(Plane) -> f64,
    ) -> Result<Vec<Slab>> {
        let Some(elements) = self.elements(index, mesh)? else {
            return Ok(Vec::new());
        };
        let mut rows = vec![[T::zeroed(); 3]; solids(mesh, CrackIds::Internal).0];
        for (element, planes) in elements {
            rows[element as usize] = planes.map(|plane| T::narrow(value(plane)));
        }
        Ok(vec![Slab::owned(
            Entities::Run(0..rows.len()),
            rows.into_flattened(),
            3,
        )])
    }
}

fn match_times(data: &CrackData, summary: &Summary) -> Vec<Option<usize>> {
    let mut times: Vec<(f64, usize)> = data
        .states
        .iter()
        .map(|state| state.time)
        .zip(0..)
        .collect();
    times.sort_by(|a, b| a.0.total_cmp(&b.0));
    let nearest = |time: f64| {
        let after = times.partition_point(|other| other.0 <= time);
        let gap = |other: &&(f64, usize)| (other.0 - time).abs();
        let around = times[after.saturating_sub(1)..].iter().take(2);
        around
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .filter(|best| gap(best) <= TIME_TOLERANCE * time.abs())
    };
    summary
        .states
        .iter()
        .map(|state| Some(nearest(state.time)?.1))
        .collect()
}

struct WithCracks<R> {
    inner: R,
    cracks: Cracks,
    /// This is the index of `crack_width`, which `crack_status` follows.
    first_field: usize,
}

impl<R: Reader> Reader for WithCracks<R> {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        self.inner.mesh(index)
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        self.inner.coordinates(index)
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let Some(own) = field.checked_sub(self.first_field) else {
            return self.inner.values(field, index);
        };
        let mesh = self.mesh(index)?;
        match (own, self.cracks.data.layout.words.precision) {
            (0, Precision::Single) => self.cracks.field::<f32>(index, &mesh, |plane| plane.width),
            (0, Precision::Double) => self.cracks.field::<f64>(index, &mesh, |plane| plane.width),
            _ => self.cracks.field::<f32>(index, &mesh, |plane| {
                plane.status.map_or(0, |s| s.number()).into()
            }),
        }
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        self.inner.alive(index)
    }

    fn are_alive(&self, index: usize, elements: &[usize]) -> Result<Option<Vec<bool>>> {
        self.inner.are_alive(index, elements)
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        self.inner.curve(curve, progress)
    }

    fn cracks(&self, index: usize) -> Result<Vec<Crack>> {
        let elements = self
            .cracks
            .elements(index, &*self.mesh(index)?)?
            .unwrap_or_default();

        let planes = elements
            .into_iter()
            .flat_map(|(element, planes)| planes.map(|plane| (element, plane)));
        let crack = |(element, plane): (u32, Plane)| {
            Some(Crack {
                element,
                normal: plane.normal.as_vec3().into(),
                width: plane.width as f32,
                status: plane.status?,
            })
        };
        let mut cracks: Vec<Crack> = planes.filter_map(crack).collect();
        cracks.sort_by_key(|crack| crack.element);
        Ok(cracks)
    }
}
