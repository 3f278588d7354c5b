//! The demo: a reinforced concrete beam on supports, struck by a falling weight.
//!
//! It is synthetic. Formulas stand in for a solver; their results are written as an ordinary
//! d3plot family and binout, and read back by the ordinary readers. Units are mm, ms, g, N and MPa.

mod balance;
mod cracking;
mod histories;
mod response;
mod rig;
pub(super) mod writer;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use balance::Gauges;
use fringeview_model::{ByteOrder, Error, ErrorKind, Model, Precision, Result};
use glam::DVec3;
use rayon::prelude::*;
use response::{Instant, TIME_STEP};
use rig::{Component, TestRig};
use writer::{ElementRecord, Root};

use crate::Request;
use crate::folder::files_in;
use crate::lsdyna::cracks::{crack_state, with_cracks};
use crate::lsdyna::curves::{attach_binout, ending};
use crate::lsdyna::files::family::{Family, member_name};
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::header::control::{Class, word};
use crate::source::Source;
use crate::words::WordFormat;

const TITLE: &str = "Synthetic demo: concrete beam under impact (mm, ms, MPa)";
const ROOT_NAME: &str = "d3plot";
const CRACK_NAME: &str = "d3crck";
const BINOUT_NAME: &str = "binout";
const LOG_NAME: &str = "messag";
const LOG: &str =
    " Synthetic demo: no solver wrote this.\n\n N o r m a l    t e r m i n a t i o n\n";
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
    let in_memory = |name: &str, bytes: Vec<u8>| Source::in_memory(name.into(), bytes);
    let (family, binout) = results();
    let mut files = family
        .into_iter()
        .map(|(name, bytes)| in_memory(&name, bytes));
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
    let cracks = Volume::new(&in_memory(CRACK_NAME, crack_file()), &[]);
    let model = with_cracks(summary, reader, &cracks, &request)?;
    let log = in_memory(LOG_NAME, LOG.into());
    Ok(
        attach_binout(model, in_memory(BINOUT_NAME, binout))
            .with_ending(move || ending::read(&log)),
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
    let (family, binout) = results();
    let others = [
        (CRACK_NAME, crack_file()),
        (BINOUT_NAME, binout),
        (LOG_NAME, LOG.into()),
    ];
    for (name, bytes) in family
        .into_iter()
        .chain(others.map(|(name, bytes)| (name.into(), bytes)))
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

/// Returns the name and content of each file of the family, the root first, and the binout.
fn results() -> (Vec<(String, Vec<u8>)>, Vec<u8>) {
    let rig = TestRig::build(Root::new(FORMAT, TITLE, CONTROL));
    let gauges = Gauges::new(&rig);
    let file = |number: usize| match number.checked_sub(1) {
        None => (ROOT_NAME.into(), rig.root.to_bytes()),
        Some(time) => (
            member_name(ROOT_NAME, number),
            writer::member(FORMAT, &state(&rig, &gauges, time as f64)),
        ),
    };
    rayon::join(
        || (0..=STATES).into_par_iter().map(file).collect(),
        || histories::binout(&rig, &gauges),
    )
}

fn crack_file() -> Vec<u8> {
    let state = |time| crack_state(FORMAT, time, &cracking::cracks(&Instant::at(time)));
    (0..STATES).flat_map(|time| state(time as f64)).collect()
}

fn state(rig: &TestRig, gauges: &Gauges, time: f64) -> Vec<f64> {
    let (now, next) = (Instant::at(time), Instant::at(time + TIME_STEP));
    let positions = |instant: &Instant| -> Vec<DVec3> {
        rig.node_components
            .iter()
            .enumerate()
            .map(|(node, &component)| instant.position(component, rig.at(node)))
            .collect()
    };
    let (current, following) = (positions(&now), positions(&next));
    let mut words = vec![time];
    words.extend(gauges.balance(time).words());
    words.extend(current.iter().flat_map(|position| position.to_array()));
    words.extend(
        current
            .iter()
            .zip(following)
            .flat_map(|(from, to)| ((to - *from) / TIME_STEP).to_array()),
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
    fn the_binout_has_the_numbers_of_the_d3plot() {
        let (model, progress) = (demo().unwrap(), Default::default());
        let list = model.curve_list(&progress).unwrap();
        assert_eq!(list.warnings, [""; 0]);
        let at_12 = |label: &str| {
            let points = model.curve(list.find(label).unwrap(), &progress).unwrap();
            points.iter().find(|point| point[0] == 12.0).unwrap()[1]
        };
        for (listed, own) in [
            ("glstat total_energy", "global total_energy"),
            ("matsum 11 internal_energy", "part 11 internal_energy"),
            ("matsum 1 z_rbvelocity", "part 1 velocity_z"),
            ("matsum 1 hourglass_energy", "part 1 hourglass_energy"),
        ] {
            assert!(at_12(own) != 0.0 && at_12(listed) == at_12(own), "{listed}");
        }
        let (owner, _) = list
            .titles
            .iter()
            .find(|title| title.1 == "Midspan")
            .unwrap();
        let node = owner["nodout ".len()..].parse::<usize>().unwrap() - 1;
        for name in ["displacement", "velocity"] {
            let own = rows(&model, name, 13, 0)[node].1[2];
            assert!(
                (at_12(&format!("{owner} z_{name}")) / own - 1.0).abs() < 1e-5,
                "{name}"
            );
        }
        assert_eq!(model.ending().unwrap().is_normal, Some(true));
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
