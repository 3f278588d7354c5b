//! The reader against a small file of each kind. `T` stands for a state's time, 1, 2 or 3.

use fringeview_model::Progress;
use fringeview_testkit::line_damage::{Change, Damage};

use crate::lsdyna::tests::fixture::{Run, curve_values, curve_warnings};
use crate::tests::{notices_line_damage, survives_damage};

const HEADING: &str = " Sled
                    ls-dyna smp d R13 R13.1 date 07/28/2023

{BEGIN LEGEND}
 Entity #        Title
        7     Left sill
{END LEGEND}

";

/// Each kind has what comes once, and what comes for each time.
const FILES: [(&str, &str, &str); 10] = [
    ("glstat", "", " dt of cycle      6T is controlled by shell      91 of part       7

 time...........................   T.00000E+00
 hourglass energy ..............   T.50000E+01
 stonewall energy...............   2.00000E+00 wall#  1
 percentage increase............   4.00000E-01
"),
    ("matsum", "", " time =   T.0000E+00
 mat.#=    7             inten=   T.5000E+00     kinen=   2.0000E+00
 x-mom=   0.0000E+00     y-mom=  -T.0000E+00     z-mom=   0.0000E+00
                         hgeng=   3.0000E+00     +mass=   T.0000E-03
"),
    ("nodout", "", " n o d a l   p r i n t   o u t   f o r   t i m e  s t e p   1T   ( at time T.0000000E+00 )

 nodal point  x-disp     y-disp      z-disp      x-vel       y-vel       z-vel      x-accl      y-accl      z-accl      x-coor      y-coor      z-coor
        7  1.00000E+00-T.00000E+00-3.00000-100 4.00000E+00 5.00000E+00 6.00000E+00 7.00000E+00 8.00000E+00 9.00000E+00 1.00000E+01 1.10000E+01-T.20000E+01

 n o d a l   p r i n t   o u t   f o r   t i m e  s t e p   1T   ( at time T.0000000E+00 )

 nodal point  x-rot      y-rot       z-rot       x-rot vel   y-rot vel   z-rot vel   x-rot acc   y-rot acc   z-rot acc
        7  T.00000E-01 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00 9.00000E+00
"),
    ("elout", "", " e l e m e n t   s t r e s s   c a l c u l a t i o n s   f o r   t i m e  s t e p   1T   ( at time T.00000E+00 )

 element  materl(local)
 ipt-shl  stress       sig-xx      sig-yy      sig-zz      sig-xy      sig-yz      sig-zx       plastic
           state                                                                                 strain
      91-      7
   1-  2 elastic   T.0000E+00 -2.0000E+00  3.0000E+00  4.0000E+00  5.0000E+00  6.0000E+00  0.0000E+00
   2-  2 plastic  -T.0000E+00  2.0000E+00  3.0000E+00  4.0000E+00  5.0000E+00  6.0000E+00  T.0000E-02

 r e s u l t a n t s   a n d   s t r e s s e s   f o r   t i m e  s t e p   1T   ( at time T.00000E+00 )

 beam/truss # =      40      part ID  =         7      material type=     100

 resultants      axial    shear-s    shear-t    moment-s   moment-t   torsion
             1.000E+00  2.000E+00 -T.000E+00  4.000E+00  5.000E+00  6.000E+00
"),
    ("rcforc", "", " interface number,         9,is single surface-resultants are undefined
  SURFA           7 time T.00000E+00  x  T.00000E+01  y  0.00000E+00  z  0.00000E+00 mass  1.00000E+00
  SURFB           7 time T.00000E+00  x -T.00000E+01  y  0.00000E+00  z  0.00000E+00 mass  2.00000E+00
"),
    (
        "rwforc",
        "    time       wall#   normal-force    x-force        y-force        z-force\n",
        " T.00000E+00       7   T.000000E+02  -T.000000E+02   0.000000E+00   0.000000E+00\n",
    ),
    ("secforc", " line#1  section#     time        x-force     y-force     z-force    magnitude
 line#2  resultant  moments       x-moment    y-moment    z-moment   magnitude
 line#3  centroids                x           y           z            area
", "           7    T.00000E+00     3.0000E+00  4.0000E+00  0.0000E+00  5.0000E+00
ac ID =      12                 T.0000E+00  0.0000E+00  0.0000E+00  T.0000E+00
                               -1.0000E+00  2.0000E+00  3.0000E+00  T.0000E+02
"),
    ("sleout", "", " contact interface energy file, time=  T.0000E+00
       #         slave        master    frictional energy
       7   -T.0000E+00    2.0000E+00    5.0000E-01
 summary    total slave side=   -T.0000E+00
            total energy    =    4.0000E+00
"),
    ("spcforc", " single point constraint forces\n", " output at time =   T.00000E+00
 node=     7 local x,y,z forces =    T.0000E+00    0.0000E+00    0.0000E+00  setid=       0
 node=     7 local x,y,z moments=    0.0000E+00   -T.0000E+00    0.0000E+00  setid=       0
             force resultants   =    T.0000E+01    0.0000E+00    0.0000E+00
"),
    ("swforc", "", " constraint #      axial        shear         time  failure                 length
          1  T.00000E+01  2.00000E+00  T.00000E+00  T.50-01    spotweld beam  ID        7  1.20000E+00
"),
];

fn text(start: &str, state: &str) -> String {
    let states = ["1", "2", "3"].map(|time| state.replace('T', time) + "\n");
    format!("{HEADING}{start}{}", states.concat())
}

fn run_saved_as(save: impl Fn(String) -> Vec<u8>) -> Run {
    let run = Run::empty();
    for (name, start, state) in FILES {
        run.write(name, &save(text(start, state)));
    }
    run
}

#[test]
fn each_kind_gives_the_curves_of_a_binout_however_it_is_saved() {
    let as_utf16 = |text: String| {
        let units = [0xfeff].into_iter().chain(text.encode_utf16());
        units.flat_map(u16::to_le_bytes).collect()
    };
    for run in [
        run_saved_as(String::into_bytes),
        run_saved_as(|text| text.replace('\n', "\r\n").into()),
        run_saved_as(as_utf16),
    ] {
        let model = crate::open_path(run.path("nodout")).unwrap();
        assert_eq!((model.format(), model.title()), ("ls-dyna-ascii", "Sled"));
        assert_eq!(curve_warnings(&model), "");
        for (label, second) in [
            ("glstat hourglass_energy", 25.0),
            ("glstat stonewall_energy", 2.0),
            ("glstat percent_increase", 0.4),
            ("glstat cycle", 62.0),
            ("glstat ts_element", 91.0),
            ("glstat ts_part", 7.0),
            ("matsum 7 internal_energy", 2.5),
            ("matsum 7 y_momentum", -2.0),
            ("matsum 7 added_mass", 0.002),
            ("nodout 7 y_displacement", -2.0),
            ("nodout 7 z_displacement", -3e-100),
            ("nodout 7 z_coordinate", -22.0),
            ("nodout 7 rx_displacement", 0.2),
            ("elout/shell 91 sig_xx (point 2)", -2.0),
            ("elout/shell 91 plastic_strain (point 2)", 0.02),
            ("elout/beam 40 shear_t", -2.0),
            ("rcforc 7b x_force", -20.0),
            ("rwforc/forces 7 normal_force", 200.0),
            ("secforc 7 x_moment", 2.0),
            ("secforc 7 area", 200.0),
            ("sleout 7 slave", -2.0),
            ("sleout total_energy", 4.0),
            ("spcforc 7 y_moment", -2.0),
            ("spcforc x_resultant", 20.0),
            ("swforc 7 axial", 20.0),
            ("swforc 7 failure", 0.25),
        ] {
            let values = curve_values(&model, label);
            assert_eq!((values.len(), values[1]), (3, second), "{label}");
        }
        let list = model.curve_list(&Progress::default()).unwrap();
        assert_eq!(list.titles["matsum 7"], "Left sill");
    }
}

#[test]
fn a_kind_is_told_by_its_content() {
    for (kind, start, state) in FILES {
        let run = Run::empty();
        run.write("results", text(start, state).as_bytes());
        let model = crate::open_path(run.path("results")).unwrap();
        let list = model.curve_list(&Progress::default()).unwrap();
        assert!(list.curves[0].owner.starts_with(kind), "{kind}");
    }
}

#[test]
fn damaged_lines_are_noticed() {
    let is_valid = |damage: &Damage| match damage.change {
        // A state of one line can be lost or doubled whole.
        Change::Lost | Change::Doubled => matches!(damage.file, "rwforc" | "swforc"),
        // An element that has only ever had one point goes without its number.
        Change::FileCut(_) if damage.file == "elout" => damage.number == 16,
        // What a line has only at times may be missing.
        _ => damage.line.contains("dt of cycle") || damage.line.contains("spotweld"),
    };
    for (name, start, state) in FILES {
        let run = Run::empty();
        run.write(name, text(start, state).as_bytes());
        notices_line_damage(run.folder(), &[name], &[name], is_valid);
    }
}

#[test]
fn damaged_outputs_are_survived() {
    for (name, start, state) in FILES {
        let run = Run::empty();
        run.write(name, text(start, state).as_bytes());
        survives_damage("ascii", run.folder(), &[name], &[name], 60);
    }
}
