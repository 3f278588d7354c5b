//! The demo: a reinforced concrete beam on supports, struck by a falling weight.
//!
//! It is synthetic. Formulas stand in for a solver; their results are written as an ordinary
//! d3plot family and read back by the ordinary reader. Units are mm, ms, g, N and MPa.

mod cracking;
mod response;
mod rig;
pub(super) mod writer;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use fringeview_model::{ByteOrder, Error, ErrorKind, Model, Precision, Result};
use glam::DVec3;
use rayon::prelude::*;
use response::Instant;
use rig::{Component, TestRig};
use writer::{ElementRecord, Root};

use crate::Request;
use crate::folder::files_in;
use crate::lsdyna::cracks::{crack_state, with_cracks};
use crate::lsdyna::files::family::{Family, member_name};
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::header::control::{Class, word};
use crate::source::Source;
use crate::words::WordFormat;

const TITLE: &str = "Synthetic demo: concrete beam under impact (mm, ms, MPa)";
const ROOT_NAME: &str = "d3plot";
const CRACK_NAME: &str = "d3crck";
const FORMAT: WordFormat = WordFormat {
    precision: Precision::Single,
    order: ByteOrder::Little,
};
/// There is a state for each millisecond.
const STATES: usize = 31;
const GLOBALS: usize = 6 + 7 * Component::ALL.len();
const CONTROL: &[(usize, i64)] = &[
    (word::NGLBV, GLOBALS as i64),
    (word::IU, 1),
    (word::IV, 1),
    (word::NV3D, 7),
    (word::NV1D, 11),
    (word::NV2D, 21),
    (word::NV3DT, 21),
    (word::MAXINT, -10_003),
    (word::IOSHL, 1000),
    (word::IOSHL + 1, 1000),
    (word::IOSHL + 2, 999),
    (word::IOSHL + 3, 999),
];

/// Opens the demo from memory.
pub fn demo() -> Result<Model> {
    let mut files = files()
        .into_iter()
        .map(|(name, bytes)| Source::in_memory(name.into(), bytes));
    let family = files
        .next()
        .map(|root| Family::of(root, files.collect()))
        .transpose()?
        .flatten();
    let request = Request::default();
    let (summary, reader) = crate::lsdyna::databases::d3plot::read(
        family.ok_or_else(|| Error::new(ErrorKind::Internal, "the demo has no root file"))?,
        &request.progress,
    )?;
    with_cracks(
        summary,
        reader,
        &Volume::new(&Source::in_memory(CRACK_NAME.into(), crack_file()), &[]),
        &request,
    )
}

/// Writes the demo's family into `folder`, which is made if need be, and returns its root. Nothing
/// is overwritten.
pub fn write_demo(folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder).map_err(|cause| Error::io(folder, cause))?;
    // Members of another run would be read as the demo's own, whatever their numbers.
    let in_family = |file: &PathBuf| {
        file.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(ROOT_NAME.as_bytes()))
    };
    if let Some(file) = files_in(folder)?.into_iter().find(in_family) {
        return Err(Error::request_of(
            &file,
            "already exists; choose a folder without a d3plot for the demo",
        ));
    }
    let mut created = Vec::new();
    for (name, bytes) in files()
        .into_iter()
        .chain([(CRACK_NAME.into(), crack_file())])
    {
        let path = folder.join(name);
        let written = File::create_new(&path).and_then(|mut file| {
            created.push(path.clone());
            file.write_all(&bytes)
        });
        if let Err(cause) = written {
            for file in created.iter() {
                drop(fs::remove_file(file));
            }
            return Err(Error::io(&path, cause));
        }
    }
    Ok(folder.join(ROOT_NAME))
}

/// Returns the name and content of the root, then of each member.
fn files() -> Vec<(String, Vec<u8>)> {
    let rig = TestRig::build(Root::new(FORMAT, TITLE, CONTROL));
    let file = |number: usize| match number.checked_sub(1) {
        None => (ROOT_NAME.into(), rig.root.to_bytes()),
        Some(time) => (
            member_name(ROOT_NAME, number),
            writer::member(FORMAT, &state(&rig, time as f64)),
        ),
    };
    (0..=STATES).into_par_iter().map(file).collect()
}

fn crack_file() -> Vec<u8> {
    let state = |time| crack_state(FORMAT, time, &cracking::cracks(&Instant::at(time)));
    (0..STATES).flat_map(|time| state(time as f64)).collect()
}

fn state(rig: &TestRig, time: f64) -> Vec<f64> {
    const STEP: f64 = 1e-3;
    let (now, next) = (Instant::at(time), Instant::at(time + STEP));
    let positions = |instant: &Instant| -> Vec<DVec3> {
        rig.node_components
            .iter()
            .enumerate()
            .map(|(node, &component)| instant.position(component, rig.at(node)))
            .collect()
    };
    let (current, following) = (positions(&now), positions(&next));
    let mut words = vec![0.0; 1 + GLOBALS];
    words[0] = time;
    words.extend(current.iter().flat_map(|position| position.to_array()));
    words.extend(
        current
            .iter()
            .zip(following)
            .flat_map(|(from, to)| ((to - *from) / STEP).to_array()),
    );
    let elements = |class| {
        let placed = |element: &ElementRecord| (Component::ALL[element.part], rig.centre(element));
        rig.root.of(class).iter().map(placed)
    };
    words.extend(
        elements(Class::Solid).flat_map(|(component, centre)| now.solid(component, centre)),
    );
    words.extend(elements(Class::Beam).flat_map(|(component, centre)| now.bar(component, centre)));
    words.extend(
        elements(Class::Shell)
            .flat_map(|(component, centre)| now.shell(component, centre))
            .flatten(),
    );
    let flag = |(component, centre)| {
        if now.is_eroded(component, centre) {
            0.0
        } else {
            component as usize as f64 + 1.0
        }
    };
    words.extend(Class::ALL.into_iter().flat_map(elements).map(flag));
    words
}

#[cfg(test)]
mod tests {
    use fringeview_model::Choice;

    use super::*;
    use crate::lsdyna::tests::fixture::rows;

    #[test]
    fn the_demo_bends_and_erodes() {
        let model = demo().unwrap();
        assert!(model.title().starts_with("Synthetic"));
        assert_eq!((model.state_count(), model.warnings()), (STATES, &[][..]));
        let mesh = model.mesh(0).unwrap();
        assert_eq!(
            mesh.part_sizes(model.parts().len()),
            [14_000, 1400, 384, 192, 512, 144, 864, 316]
        );
        let eroded = |state| {
            model
                .alive(state, &mesh)
                .unwrap()
                .map_or(0, |flags| flags.iter().filter(|&&alive| !alive).count())
        };
        assert_eq!(eroded(1), 0);
        assert!((1..STATES).all(|state| eroded(state) <= eroded(state + 1)));
        assert_eq!(eroded(STATES), 1807);
        let midspan = mesh
            .nodes
            .iter()
            .position(|node| *node == [0.0; 3])
            .unwrap();
        let sag = -rows(&model, "displacement", STATES, 0)[midspan].1[2];
        assert!((50.0..64.0).contains(&sag), "{sag}");
        let cracks = |state| model.cracks(state, &mesh).unwrap();
        assert!(
            cracks(1).is_empty()
                && (1..STATES).all(|state| cracks(state).len() <= cracks(state + 1).len())
        );
        let last = cracks(STATES);
        assert_eq!(last.len(), 1440);
        assert!(
            last.iter()
                .all(|crack| mesh.element(crack.element as usize).part() == 0)
        );
        assert!(
            fringeview_model::CrackStatus::all()
                .all(|status| last.iter().any(|crack| crack.status == status))
        );
        for field in model.fields() {
            assert!(
                rows(&model, field.name(), 12, 0)
                    .iter()
                    .flat_map(|row| &row.1)
                    .all(|value| value.is_finite())
            );
        }
    }

    #[test]
    fn the_written_demo_opens_and_is_never_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let root = write_demo(&folder.path().join("new")).unwrap();
        let model = crate::open_path(&root).unwrap();
        assert_eq!(
            (model.state_count(), model.summary.cracks.is_some()),
            (STATES, true)
        );
        fs::write(folder.path().join("d3plot77"), "mine").unwrap();
        assert!(
            write_demo(folder.path())
                .unwrap_err()
                .to_string()
                .contains("d3plot77: already exists")
        );
        assert!(!folder.path().join("d3plot").exists());
    }
}
