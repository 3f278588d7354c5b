use fringeview_model::Axis;

use super::*;
use crate::lsdyna::databases::{d3thdt, interface};
use crate::lsdyna::header::titles::{CONTACT_TITLES, FRINGE_LABELS};

#[test]
fn each_state_database_has_its_axis() {
    let cases = [
        (2, "d3drlf", Axis::Time),
        (12, "d3mode", Axis::Mode),
        (13, "d3iter", Axis::Time),
        (21, "d3ssd", Axis::Frequency),
    ];
    let spectra = [
        (22, "d3spcm", Axis::Time),
        (23, "d3psd", Axis::Frequency),
        (24, "d3rms", Axis::Time),
        (25, "d3ftg", Axis::Time),
    ];
    for (code, name, axis) in [cases, spectra].concat() {
        let run = Run::new(&root(SINGLE, &[(word::FILE_TYPE, code)]), STATE_WORDS);
        let model = run.open().unwrap();
        assert_eq!(
            (model.format(), model.summary.axis, model.warnings().len()),
            (name, axis, usize::from(code > 20))
        );
        assert_eq!(places(&model, "axial_force", 0), [(5, 102)]);
    }
}

#[test]
fn modes_need_no_end_marker() {
    let run = Run::new(
        &root(
            SINGLE,
            &[(word::FILE_TYPE, 11), (word::IU, 2), (word::MAXINT, 3)],
        ),
        STATE_WORDS,
    );
    let mut modes = member(SINGLE, &[7, 3], STATE_WORDS - 6);
    modes[4 * 330..].fill(0);
    let model = run.write("d3plot01", &modes).open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        (
            model.summary.axis,
            model.times(),
            &*model.summary.states[1].label
        ),
        (Axis::Mode, vec![7.0, 3.0], "mode 2")
    );
    assert_eq!(
        rows(&model, "coordinates", 1, 0)[1].1,
        [7011.0, 7011.5, 7010.0]
    );
}

#[test]
fn acoustic_pressure_is_complex() {
    let records = Class::ALL.map(|class| (class.record_word(), 0));
    let run = Run::new(
        &root(
            SINGLE,
            &[
                &records[..],
                &[(word::FILE_TYPE, 26), (word::IA, 1), (word::MAXINT, 3)],
            ]
            .concat(),
        ),
        97,
    );
    let model = run.open().unwrap();
    let fields = [
        "acoustic_pressure",
        "acoustic_pressure_magnitude",
        "sound_pressure_level",
        "normal_velocity",
    ];
    assert_eq!(
        fields.map(|field| places(&model, field, 0)[1].1),
        [40, 42, 70, 71]
    );
    let (field, mut imaginary) = (model.find_field("normal_velocity").unwrap(), [0.0]);
    model.data(field, 2, &model.mesh(2).unwrap()).unwrap().slabs[0]
        .imaginary
        .as_ref()
        .unwrap()
        .read(0, 0, 1, &mut imaginary);
    assert_eq!(
        (imaginary, model.fields()[field].complex, model.summary.axis),
        ([1072.0], true, Axis::Frequency)
    );
}

/// Two segments, a quad and a triangle, whose values start at word 67.
fn surfaces(
    file_type: i64,
    values: i64,
    control: &[(usize, i64)],
    after_titles: Vec<u8>,
) -> (Run, Model) {
    let plain = [
        (word::FILE_TYPE, file_type),
        (word::NGLBV, 6),
        (word::IU, 1),
        (word::IV, 1),
        (word::NV2D, values),
        (word::NMMAT, 0),
    ];
    let mut root = writer::Root {
        control: [&plain, control].concat(),
        after_titles,
        ..root(SINGLE, &[])
    };
    let mut segments = root.of(Class::Shell).to_vec();
    for segment in segments.iter_mut() {
        segment.part -= 1;
    }
    root.elements = Default::default();
    root.elements[Class::Shell] = segments;
    root.parts.truncate(2);
    let run = Run::new(&root, 67 + 2 * values.unsigned_abs() as usize);
    let model = run.open().unwrap();
    (run, model)
}

fn firsts<const N: usize>(model: &Model, fields: [&str; N]) -> [usize; N] {
    fields.map(|field| places(model, field, 0)[0].1)
}

#[test]
fn contact_surfaces_are_parts_with_named_fringes() {
    let (run, model) = surfaces(4, 31, &[], title_block(CONTACT_TITLES, &[(12, "Door")]));
    assert_quiet(&model);
    let names: Vec<_> = model.parts().iter().map(|part| part.name()).collect();
    assert_eq!(
        names,
        ["Door (contact 12, slave)", "Door (contact 12, master)"]
    );
    assert_eq!(
        firsts(
            &model,
            [
                "pressure",
                "shear_stress",
                "contact_gap",
                "peak_pressure",
                "sliding_distance"
            ]
        ),
        [67, 69, 83, 88, 94]
    );
    let mut forces = places(&model, "contact_force", 0);
    forces.sort_unstable();
    assert_eq!(forces[2..6], [(2, 77), (3, 80), (4, 102), (5, 105)]);
    damage::survives_corruption(&run);

    let counts: Vec<_> = interface::COUNTS
        .into_iter()
        .zip([1, 3, 0, 5, 4, 0, 8, 2, 4, 24, 4])
        .collect();
    let (_run, model) = surfaces(4, 55, &counts, Vec::new());
    assert_quiet(&model);
    let fields = [
        "contact_gap",
        "wear_depth",
        "friction_history_2",
        "tied_bottom",
        "relative_contact_penetration",
        "weld_history_1",
    ];
    assert_eq!(firsts(&model, fields), [71, 76, 84, 89, 106, 118]);
    assert_warns(&surfaces(4, 5, &[], Vec::new()).1, "only numbered");
}

#[test]
fn coupling_and_blast_surfaces_have_their_own_names() {
    let (_run, model) = surfaces(4, -8, &[], Vec::new());
    assert_eq!(
        (
            model.format(),
            firsts(&model, ["force", "interface_velocity"])
        ),
        ("fsifor", [68, 72])
    );
    let (_run, model) = surfaces(6, 16, &[], Vec::new());
    assert_eq!(
        firsts(
            &model,
            ["incident_pressure", "wind_velocity", "segment_value_8"]
        ),
        [69, 71, 74]
    );
    let head = [FRINGE_LABELS as i32, 2, 1].map(i32::to_le_bytes);
    let (_run, model) = surfaces(
        7,
        2,
        &[],
        [head.as_flattened(), b"PressureHeat    "].concat(),
    );
    assert_eq!(firsts(&model, ["Pressure", "Heat"]), [67, 68]);
}

#[test]
fn time_histories_are_read_in_the_order_that_their_times_show() {
    let blocks: Vec<_> = d3thdt::BLOCK_COUNTS
        .into_iter()
        .zip([2, 1, 1, 1, 0, 0])
        .chain([(word::FILE_TYPE, 3)])
        .collect();
    let root = root_with(&blocks, vec![2, 3, 10, 10, 2, 2, 1, 1, 2, 2], Vec::new());
    let run = Run::new(&root, 159);
    let write = |shell_time: usize| {
        let states = [0, 1].map(|time| {
            let mut words = state(time, 159);
            for word in [7, 26, shell_time, 119] {
                words[word] = time as f64;
            }
            words
        });
        run.write("d3plot01", &writer::member(SINGLE, &states.concat()))
            .open()
            .unwrap()
    };
    for (shell_time, solid) in [(90, 1083.0), (83, 1112.0)] {
        let model = write(shell_time);
        assert_quiet(&model);
        assert_eq!(
            (
                model.format(),
                model.state_count(),
                curve(&model, "solid 102", "stress_xx")
            ),
            ("d3thdt", 0, solid)
        );
        let node = ["coordinate_x", "displacement_x", "velocity_z"]
            .map(|name| curve(&model, "node 95", name));
        assert_eq!(node, [1020.0, 1011.0, 1025.0]);
        assert_eq!(curve(&model, "beam 401", "bending_moment_t"), 1124.0);
        assert_eq!(curve(&model, "shell 303", "stress_yy (outer)"), 1141.0);
        assert_eq!(curve(&model, "global", "internal_energy"), 1002.0);
    }
    damage::survives_corruption(&run);
    assert_warns(&write(85), "no curves are shown");
}

#[test]
fn a_dynain_mesh_must_prove_itself() {
    let run = Run::empty();
    let open = |node: i64| {
        let mut words = vec![0; 100];
        for (address, value) in [(0, 101), (1, 3), (4, 113), (5, 1), (10, 123), (11, 1)] {
            words[address] = value;
        }
        words.extend(
            [7, 8, 9]
                .into_iter()
                .flat_map(|id| [vec![id], reals(&[id as f64, 0.0, 0.5])].concat()),
        );
        words.extend([vec![40, 6, 9, 8, node, node], reals(&[1.5; 12])].concat());
        let bytes: Vec<u8> = words
            .into_iter()
            .flat_map(|word| (word as i32).to_le_bytes())
            .collect();
        crate::open_path(run.write("dynain.bin", &bytes).folder())
    };
    let model = open(7).unwrap();
    assert_warns(
        &model,
        "holds 3 nodes, 1 shells, 1 shell stress states; only the mesh",
    );
    assert_eq!(
        (element(&model, 0, 0), model.mesh(0).unwrap().nodes[2]),
        ((40, 6, vec![2, 1, 0]), [9.0, 0.0, 0.5])
    );
    survives_damage(
        "lsdyna",
        run.folder(),
        &["dynain.bin"],
        &["dynain.bin"],
        200,
    );
    assert_fails(open(5), "1 shell stress states, but cannot be shown");
}

#[test]
fn an_old_time_history_database_shows_by_its_flag() {
    for stated_globals in [6, 7] {
        let control = [
            (word::FILE_TYPE, 0),
            (word::NDS, 1),
            (word::IFLAGD, 1001),
            (word::MAXINT, 10_003),
            (word::NGLBV, stated_globals),
        ];
        let root = root_with(&control, vec![10, 10], Vec::new());
        let states = [0, 1].map(|time| {
            let mut words = state(time, 14);
            words[7] = time as f64;
            words
        });
        let run = Run::empty();
        let model = run.write("d3plot", &root.to_bytes()).open().unwrap();
        assert_eq!(
            (model.format(), model.mesh(0).unwrap().nodes[9]),
            ("d3thdt", [9.0, 0.5, -2.0])
        );
        let model = run
            .write("d3plot01", &writer::member(SINGLE, &states.concat()))
            .open()
            .unwrap();
        assert_quiet(&model);
        assert_eq!(curve(&model, "node 95", "velocity_z"), 1013.0);
    }
}
