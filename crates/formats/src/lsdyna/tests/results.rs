use fringeview_model::Surface;

use super::*;

fn open(control: &[(usize, i64)], words: usize) -> (Run, Model) {
    let run = Run::new(&root(SINGLE, control), words);
    let model = run.open().unwrap();
    assert_eq!(model.state_count(), 2, "{:?}", model.warnings());
    (run, model)
}

#[test]
fn every_word_format_gives_the_same_values() {
    for format in WordFormat::ALL {
        let run = Run::new(&root(format, &[]), STATE_WORDS);
        let model = run.open().unwrap();
        assert_eq!(places(&model, "coordinates", 0)[1], (1, 10));
        assert_eq!(
            rows(&model, "displacement", 2, 0)[1].1,
            [1009.0, 1010.5, 1014.0]
        );
        assert_eq!(places(&model, "velocity", 0)[9], (9, 64));
        assert_eq!(
            places(&model, "stress", 0),
            [(0, 67), (1, 74), (2, 81), (3, 108), (4, 141)]
        );
        assert_eq!(
            places(&model, "plastic_strain", 2),
            [(2, 101), (3, 128), (4, 161)]
        );
        let shell = [
            "bending_moment",
            "shear_force",
            "normal_force",
            "thickness",
            "internal_energy",
        ];
        assert_eq!(
            shell.map(|field| places(&model, field, 0)[0].1),
            [129, 132, 134, 137, 140]
        );
        let beam = [
            "axial_force",
            "shear_force (beam)",
            "bending_moment (beam)",
            "torsional_moment",
        ];
        assert_eq!(
            beam.map(|field| places(&model, field, 0)[0].1),
            [102, 103, 105, 107]
        );
        let stress = &model.fields()[model.find_field("stress").unwrap()];
        assert_eq!(
            (stress.layers, stress.surfaces),
            (3, &[Surface::Mid, Surface::Inner, Surface::Outer][..])
        );
    }
}

#[test]
fn displacements_are_taken_before_narrowing() {
    let mut far = root(DOUBLE, &[]);
    far.nodes[0].1[0] = 1e9;
    let mut moved = state(0, STATE_WORDS);
    moved[7] = 1e9 + 1.0 / 1024.0;
    let run = Run::new(&far, STATE_WORDS);
    let model = run
        .write("d3plot01", &writer::member(DOUBLE, &moved))
        .open()
        .unwrap();
    assert_eq!(rows(&model, "displacement", 1, 0)[0].1[0], 1.0 / 1024.0);
}

#[test]
fn stored_displacements_give_coordinates() {
    let (_run, model) = open(&[(word::IU, 2)], STATE_WORDS);
    assert_eq!(places(&model, "displacement", 0)[1], (1, 10));
    assert_eq!(
        rows(&model, "coordinates", 2, 0)[1].1,
        [1011.0, 1011.5, 1010.0]
    );
}

#[test]
fn thermal_arrays_lie_between_coordinates_and_velocities() {
    let (_run, model) = open(
        &[(word::IT, 12), (word::IDTDT, 11), (word::IA, 1)],
        STATE_WORDS + 150,
    );
    let fields = [
        "temperature",
        "heat_flux",
        "mass_scaling",
        "temperature_rate",
        "residual_force",
        "residual_moment",
        "velocity",
        "acceleration",
    ];
    assert_eq!(
        fields.map(|field| places(&model, field, 0)[0].1),
        [37, 47, 77, 87, 97, 127, 157, 187]
    );
    let (_run, model) = open(&[(word::IT, 3)], STATE_WORDS + 60);
    assert_eq!(
        ["heat_flux", "velocity"].map(|field| places(&model, field, 0)[0].1),
        [67, 97]
    );
    assert_eq!(
        [0, 1, 2].map(|layer| places(&model, "temperature", layer)[9].1),
        [46, 56, 66]
    );
    assert_warns(&model, "three temperatures");
}

#[test]
fn strains_follow_history_variables_and_precede_the_energy() {
    // Solids from 67, the thick shell from 97, the beam from 134, shells from 140.
    let control = [
        (word::NEIPH, 8),
        (word::NV3D, 15),
        (word::NEIPS, 1),
        (word::NV3DT, 37),
        (word::NV2D, 48),
    ];
    let (_run, model) = open(&control, 242);
    assert_eq!(places(&model, "history_2", 0), [(0, 75), (1, 90)]);
    assert_eq!(
        places(&model, "history_1", 1),
        [(2, 112), (3, 155), (4, 203)]
    );
    assert!(model.find_field("history_3").is_err());
    assert_eq!(
        places(&model, "strain", 0),
        [(0, 76), (1, 91), (2, 121), (3, 175), (4, 223)]
    );
    assert_eq!(places(&model, "strain", 1), [(2, 127), (3, 181), (4, 229)]);
    assert_eq!(places(&model, "internal_energy", 0), [(3, 187), (4, 235)]);
}

#[test]
fn a_plastic_strain_tensor_is_not_taken_for_strain() {
    let (_run, model) = open(
        &[
            (word::IDTDT, 100),
            (word::NEIPH, 6),
            (word::NV3D, 13),
            (word::NV2D, 51),
        ],
        228,
    );
    assert!(model.find_field("strain").is_err());
    assert_eq!(
        places(&model, "plastic_strain_tensor", 0),
        [(0, 74), (1, 87), (3, 152), (4, 203)]
    );
    assert_eq!(places(&model, "internal_energy", 0), [(3, 170), (4, 221)]);
}

#[test]
fn integration_points_of_solids_and_beams_are_layers() {
    // Solids from 67, the thick shell from 179, the beam from 200 with 2 points and 2 history
    // variables.
    let (_run, model) = open(
        &[
            (word::NV3D, 56),
            (word::EXTRA, 64),
            (word::NEIPB, 2),
            (word::NV1D, 26),
        ],
        298,
    );
    assert_eq!(places(&model, "stress", 7), [(0, 116), (1, 172)]);
    let beam = ["axial_stress", "shear_stress", "axial_strain", "history_2"];
    assert_eq!(
        beam.map(|field| places(&model, field, 1)[0].1),
        [211, 212, 215, 225]
    );
    assert_eq!(places(&model, "plastic_strain", 1).last(), Some(&(5, 214)));
}

#[test]
fn beam_points_of_old_releases_come_with_a_warning() {
    let release = |name: &[u8; 4]| {
        [
            (word::RELEASE, i32::from_le_bytes(*name).into()),
            (word::NV1D, 11),
        ]
    };
    assert_warns(&open(&release(b"R712"), STATE_WORDS + 5).1, "release R712");
    assert!(
        open(&release(b"R100"), STATE_WORDS + 5)
            .1
            .warnings()
            .is_empty()
    );
}

#[test]
fn words_that_nothing_explains_are_not_named() {
    let (_run, model) = open(&[(word::NV2D, 35), (word::NV3D, 9)], STATE_WORDS + 8);
    assert_eq!(places(&model, "stress", 0), [(2, 85), (3, 112), (4, 147)]);
    assert!(model.find_field("internal_energy").is_err());
    assert_warns(&model, "each solid has 9 values");
    assert_warns(&model, "each shell has 35 values");
}

#[test]
fn rigid_shells_have_no_values() {
    let compressed = writer::Root {
        before_mesh: vec![1, 3, 1, 20, 24],
        ..root(SINGLE, &[(word::NDIM, 5)])
    };
    let run = Run::new(&compressed, STATE_WORDS - 33);
    assert_eq!(places(&run.open().unwrap(), "thickness", 0), [(4, 137)]);
}

#[test]
fn deletion_goes_by_element_or_by_node() {
    // The fourth element of the table is the first shell; node 9 belongs to the triangle and the
    // beam.
    let cases = [
        (
            -10_003,
            STATE_WORDS,
            177,
            [true, true, true, false, true, true],
        ),
        (
            -3,
            STATE_WORDS + 4,
            183,
            [true, true, true, true, false, false],
        ),
    ];
    for (code, words, deleted, alive) in cases {
        let mut states = [state(0, words), state(1, words)];
        states[1][deleted] = 0.0;
        let run = Run::new(&root(SINGLE, &[(word::MAXINT, code)]), words);
        let model = run
            .write("d3plot01", &writer::member(SINGLE, &states.concat()))
            .open()
            .unwrap();
        let mesh = model.mesh(0).unwrap();
        assert_eq!(
            [1, 2].map(|state| model.alive(state, &mesh).unwrap()),
            [None, Some(alive.to_vec())]
        );
    }
}

#[test]
fn contact_energy_thermal_and_cfd_arrays_have_their_places() {
    let extra = [
        (word::EXTRA, 64),
        (word::PENOUT, 2),
        (word::ENGOUT, 1),
        (word::KINENG, 1),
        (word::NT3D, 2),
    ];
    let (_run, model) = open(
        &[&extra[..], &[(word::NCFDV1, 1058), (word::NCFDV2, 4)]].concat(),
        STATE_WORDS + 124,
    );
    let nodal = [
        "contact_penetration",
        "relative_contact_penetration",
        "contact_energy_density",
        "kinetic_energy_density",
    ];
    assert_eq!(
        nodal.map(|field| places(&model, field, 0)[0].1),
        [37, 67, 97, 107]
    );
    assert_eq!(
        places(&model, "thermal_variable_2", 0),
        [(0, 148), (1, 150)]
    );
    let flow = [
        "pressure",
        "vorticity_magnitude",
        "density",
        "species_2",
        "stress",
    ];
    assert_eq!(
        flow.map(|field| places(&model, field, 0)[0].1),
        [151, 161, 171, 181, 191]
    );
}

#[test]
fn ale_values_lie_between_history_variables_and_strains() {
    let control = [
        (word::NUMFLUID, -2),
        (word::IDTDT, 11_100),
        (word::NEIPH, 25),
        (word::NV3D, 32),
        (word::NV2D, 69),
        (word::NV3DT, 33),
    ];
    let (_run, model) = open(&control, STATE_WORDS + 50 + 72 + 12);
    let fields = [
        "history_1",
        "density",
        "volume_fraction_2",
        "dominant_group",
        "species_mass_2",
        "strain",
    ];
    assert_eq!(
        fields.map(|field| places(&model, field, 0)[0].1),
        [74, 75, 77, 78, 80, 81]
    );
    assert_eq!(places(&model, "plastic_strain_tensor", 0)[0].1, 87);
    assert_eq!(
        places(&model, "thermal_strain", 0),
        [(0, 93), (1, 125), (3, 232), (4, 301)]
    );
    assert_warns(&model, "two orders");
}

#[test]
fn globals_are_curves_by_model_part_and_wall() {
    let (_run, model) = open(&[(word::NGLBV, 6 + 21 + 8)], STATE_WORDS + 29);
    let curves = [
        ("global", "total_energy", 3),
        ("part 30", "internal_energy", 8),
        ("part 70", "kinetic_energy", 10),
        ("part 30", "velocity_z", 18),
        ("part 50", "mass", 24),
        ("part 70", "hourglass_energy", 25),
        ("wall 2", "force", 29),
        ("wall 2", "position_x", 33),
    ];
    for (owner, name, word) in curves {
        assert_eq!(curve(&model, owner, name), f64::from(1000 + word));
    }
    let (_run, model) = open(&[(word::NGLBV, 20)], STATE_WORDS + 14);
    assert_warns(&model, "parts and walls have no curves");
    assert_eq!(model.summary.curves.len(), 6);
}

#[test]
fn a_model_opened_for_one_field_gives_the_same_values_without_its_geometry() {
    use fringeview_model::Location;
    use fringeview_testkit::sample::listing;

    use crate::Request;
    let (run, whole) = open(&[], STATE_WORDS);
    let owners = |model: &Model| {
        [0, 1, 2, 3, 4]
            .map(|index| element(model, 2, index))
            .map(|(id, part, _)| (id, part))
    };
    for field in whole
        .fields()
        .iter()
        .filter(|field| field.location != Location::Part)
    {
        let request = Request {
            only_field: Some(field.name.clone()),
            ..Request::new(run.folder())
        };
        let model = crate::open(&request).unwrap();
        assert_eq!(
            listing(&model, &field.name, 2),
            listing(&whole, &field.name, 2)
        );
        assert_eq!(
            (owners(&model), alive(&model, 2)),
            (owners(&whole), alive(&whole, 2))
        );
        let is_stored_on_elements = field.location == Location::Element && field.name != "alive";
        assert_eq!(
            model.mesh(2).unwrap().nodes.is_empty(),
            is_stored_on_elements,
            "{}",
            field.name
        );
    }
}

#[test]
fn a_walls_words_are_its_normal_where_they_are_a_unit_vector_throughout() {
    let words = STATE_WORDS + 29;
    let run = Run::new(&root(SINGLE, &[(word::NGLBV, 6 + 21 + 8)]), words);
    let states = [0, 1].map(|time| {
        let mut state = state(time, words);
        state[30..36].copy_from_slice(&[0.0, 0.0, 1.0 + time as f64, 0.6, 0.0, -0.8]);
        state
    });
    let model = run
        .write("d3plot01", &writer::member(SINGLE, &states.concat()))
        .open()
        .unwrap();
    assert_eq!(curve(&model, "wall 1", "position_z"), 2.0);
    assert_eq!(curve(&model, "wall 2", "normal_z") as f32, -0.8);
    let found = |label| {
        let curve = model
            .summary
            .curves
            .iter()
            .find(|curve| curve.is_called(label));
        curve.map(|curve| curve.name.as_str())
    };
    assert_eq!(
        ["wall 2 position_y", "wall 2 normal_y", "wall 1 normal_y"].map(found),
        [Some("normal_y"), Some("normal_y"), None]
    );
}

#[test]
fn the_values_show_where_a_thick_shell_of_five_layers_has_its_strains() {
    let control = [(word::MAXINT, -10_005), (word::NV3DT, 47), (word::NV2D, 59)];
    let words = STATE_WORDS + 26 + 2 * 26;
    let layer = |number: f64| [[100.0 * number; 6].as_slice(), &[0.01 * number]].concat();
    let [first, further] = [&[1.0, 2.0, 3.0][..], &[4.0, 5.0]]
        .map(|numbers| numbers.iter().copied().flat_map(layer).collect::<Vec<_>>());
    let strains = [[1.0 / 1024.0; 6], [1.0 / 512.0; 6]].concat();
    let run = Run::new(&root(SINGLE, &control), words);
    assert_warns(&run.open().unwrap(), "the values do not show which holds");
    for record in [
        [&first[..], &further, &strains],
        [&first, &strains, &further],
    ] {
        let mut state = state(1, words);
        state[81..128].copy_from_slice(&record.concat());
        let model = run
            .write("d3plot01", &writer::member(SINGLE, &state))
            .open()
            .unwrap();
        assert_quiet(&model);
        let value = |field, layer| {
            let own = rows(&model, field, 1, layer)
                .into_iter()
                .find(|row| row.0 == 2);
            own.unwrap().1[0] as f32
        };
        assert_eq!(
            [2, 3, 4].map(|layer| value("stress", layer)),
            [300.0, 400.0, 500.0]
        );
        assert_eq!(value("plastic_strain", 4), 0.05);
        assert_eq!(
            [0, 1].map(|layer| value("strain", layer)),
            [1.0 / 1024.0, 1.0 / 512.0]
        );
    }
}
