//! Small pictures from the `render` command, compared with those in `tests/baselines`.
//!
//! There is one scene for each way of drawing, and each is drawn on every render path. Only the
//! command line is used, so these tests hold across any change inside the program.
//! `scripts/refresh-baselines` records the pictures afresh; see `docs/rendering.md`.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::Output;

use crate::desk::{Desk, PROGRAM, assert_fails};

const SWITCH: &str = "FRINGEVIEW_RENDER_PATH";
const REFRESH: &str = "FRINGEVIEW_REFRESH_BASELINES";

/// Drivers round shading and blending differently, by up to this much in a channel.
const CHANNEL_TOLERANCE: u8 = 4;
/// Rounding can also move a sample across an edge, which changes a few pixels by any amount.
const MOST_CHANGED_PIXELS: usize = 60;

#[derive(Clone, Copy)]
struct Scene {
    name: &'static str,
    file: &'static str,
    flags: &'static str,
    has_labels: bool,
    /// Whether a second baseline records how a software adapter draws it as a large model.
    has_large_baseline: bool,
}

impl Scene {
    const fn new(name: &'static str, file: &'static str, flags: &'static str) -> Self {
        Self {
            name,
            file,
            flags,
            has_labels: false,
            has_large_baseline: false,
        }
    }

    const fn with_labels(mut self) -> Self {
        self.has_labels = true;
        self
    }

    const fn with_large_baseline(mut self) -> Self {
        self.has_large_baseline = true;
        self
    }

    fn named(name: &str) -> Self {
        let found = SCENES.iter().find(|scene| scene.name == name);
        *found.expect("a scene of that name")
    }
}

const DEMO: &str = "béton armé";
const ROOF: &str = "roof.case";

const SCENES: &[Scene] = &[
    Scene::new("parts-mesh", DEMO, "--style mesh --no-cracks").with_large_baseline(),
    Scene::new(
        "element-fringe",
        DEMO,
        "--field stress --state 10 --style shaded --no-cracks",
    ),
    Scene::new(
        "averaged-bands",
        DEMO,
        "--field stress --state 10 --average mean --style shaded --no-cracks",
    ),
    Scene::new(
        "smooth-outside-missing",
        ROOF,
        "--part 1 --field heat --bands 0 --range 2.5:10.5 --style mesh",
    ),
    Scene::new(
        "feature-edges-outline",
        DEMO,
        "--style edges --outline --scale 2 --no-cracks",
    ),
    Scene::new("wireframe", ROOF, "--part 1 --field heat --style wireframe"),
    Scene::new(
        "section-cracks",
        DEMO,
        "--section y=10 --crack-colour width --style shaded",
    ),
    Scene::new(
        "iso-surfaces",
        DEMO,
        "--field displacement --iso 20,40 --part 1 --style shaded --no-cracks",
    ),
    Scene::new(
        "slices-walls",
        DEMO,
        "--field stress --section x=0 --section-mode slice --slices 5 --wall 2 --style shaded --no-cracks",
    ),
    Scene::new(
        "streamlines",
        ROOF,
        "--part 1 --streamlines wind --seed-part 1 --seed-count 6 --stream-direction both --style shaded",
    ),
    Scene::new(
        "see-through",
        DEMO,
        "--see-through 1,2 --style edges --no-cracks",
    )
    .with_large_baseline(),
    Scene::new(
        "uneven-contours",
        ROOF,
        "--part 1 --field heat --limits 1,2,4,8,16 --contours --style shaded",
    ),
    Scene::new(
        "blanked-crack-widths",
        DEMO,
        "--box -700,-999,-999:700,999,999 --style shaded --crack-widths --effects none",
    ),
    Scene::new("arrows", ROOF, "--part 1 --arrows wind --style shaded"),
    Scene::new("beams-points", ROOF, "--part 2,3 --field heat"),
    Scene::new(
        "explode-mirror",
        DEMO,
        "--explode 0.6 --mirror y=300 --style shaded --no-cracks",
    ),
    Scene::new(
        "perspective-dark",
        DEMO,
        "--perspective --theme dark --field displacement --style shaded",
    ),
    Scene::new(
        "legend-labels",
        DEMO,
        "--field stress --pin node:9000 --style shaded --no-cracks",
    )
    .with_labels()
    .with_large_baseline(),
    Scene::new(
        "side-by-side",
        ROOF,
        "--beside cooler.case --field heat --without title",
    )
    .with_labels(),
];

#[test]
fn every_picture_matches_its_baseline_on_the_gpu_and_software_paths() {
    let desk = desk_with_models();
    let is_refreshing = std::env::var_os(REFRESH).is_some();
    let mut failures = Vec::new();
    let mut unused: BTreeSet<PathBuf> = fs::read_dir(baseline_folder())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    for &scene in SCENES {
        let small = baseline_file(scene.name);
        let mut checks = vec![("gpu", small.clone()), ("software", small)];
        if scene.has_large_baseline {
            let large = baseline_file(&format!("{}.large", scene.name));
            checks.push(("software-large", large));
        }
        for (render_path, baseline) in checks {
            let actual = draw(&desk, scene, render_path);
            // The software path is never recorded: it must give the GPU path's picture.
            if is_refreshing && render_path != "software" {
                actual.save(&baseline);
            }
            let expected = Image::load(&baseline);
            if actual.changed_pixels(&expected, CHANNEL_TOLERANCE) > MOST_CHANGED_PIXELS {
                let name = format!("{}.{render_path}", scene.name);
                failures.push(report(&name, &actual, &expected, CHANNEL_TOLERANCE));
            }
            unused.remove(&baseline);
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(unused.is_empty(), "no scene uses {unused:?}");
}

/// That culling does remove faces is shown in `src/render/tests.rs`, which can count them.
#[test]
fn occlusion_culling_changes_no_pixel() {
    let desk = desk_with_models();
    let mut failures = Vec::new();
    for &scene in SCENES {
        let culled = draw(&desk, scene, "software-large");
        let unculled = draw(&desk, scene, "software-large-unculled");
        if culled.changed_pixels(&unculled, 0) != 0 {
            let name = format!("{}.culled", scene.name);
            failures.push(report(&name, &culled, &unculled, 0));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_comparison_notices_a_wrong_band_or_a_missing_class_of_lines() {
    let desk = desk_with_models();
    let changes = [
        ("averaged-bands", "--state 10", "--state 10 --bands 11"),
        ("smooth-outside-missing", "2.5:10.5", "2.5:10.7"),
        ("parts-mesh", "--style mesh", "--style shaded"),
        ("feature-edges-outline", "--outline ", ""),
        ("section-cracks", "--crack-colour width", "--no-cracks"),
        ("beams-points", "--part 2,3", "--part 2"),
    ];
    for (name, from, to) in changes {
        let mut scene = Scene::named(name);
        scene.flags = scene.flags.replace(from, to).leak();
        let baseline = Image::load(&baseline_file(name));
        let changed = draw(&desk, scene, "gpu").changed_pixels(&baseline, CHANNEL_TOLERANCE);
        assert!(
            changed > 2 * MOST_CHANGED_PIXELS,
            "{name} with \"{to}\" for \"{from}\" changes only {changed} pixels"
        );
    }
}

#[test]
fn the_comparison_forgives_rounding_but_not_a_shift_of_colour() {
    let baseline = Image::load(&baseline_file("perspective-dark"));
    let darkened = |amount: u8| {
        let mut image = baseline.clone();
        for channel in image.pixels.as_flattened_mut() {
            *channel = channel.saturating_sub(amount);
        }
        image.changed_pixels(&baseline, CHANNEL_TOLERANCE)
    };
    assert_eq!(darkened(CHANNEL_TOLERANCE), 0);
    assert!(darkened(CHANNEL_TOLERANCE + 1) > baseline.pixels.len() / 2);
}

#[test]
fn an_unknown_render_path_is_refused() {
    let desk = Desk::headless();
    assert_fails(
        &run_render(&desk, Scene::named("parts-mesh"), "fast"),
        1,
        "FRINGEVIEW_RENDER_PATH cannot be \"fast\"; choose from: auto, gpu, software, ",
    );
    assert!(!desk.path("picture.png").exists());
}

fn baseline_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/baselines")
}

fn baseline_file(name: &str) -> PathBuf {
    baseline_folder().join(format!("{name}.png"))
}

fn run_render(desk: &Desk, scene: Scene, render_path: &str) -> Output {
    let mut command = desk.command(PROGRAM, &["render", scene.file, "-o", "picture.png"]);
    command.args(["--size", "320x240"]);
    command.args(scene.flags.split(' '));
    if !scene.has_labels {
        command.args(["--without", "title,legend,extremes,triad"]);
    }
    command.env(SWITCH, render_path);
    command.output().expect("the program")
}

fn draw(desk: &Desk, scene: Scene, render_path: &str) -> Image {
    let output = run_render(desk, scene, render_path);
    assert!(
        output.status.success(),
        "{} on {render_path}: {}",
        scene.name,
        String::from_utf8_lossy(&output.stderr)
    );
    Image::load(&desk.path("picture.png"))
}

/// Saves the picture, and a copy with its changed pixels in red. Returns a line that names them.
fn report(name: &str, actual: &Image, expected: &Image, tolerance: u8) -> String {
    let mut difference = actual.clone();
    for (pixel, &wanted) in difference.pixels.iter_mut().zip(&expected.pixels) {
        *pixel = if differs(*pixel, wanted, tolerance) {
            [255, 0, 0]
        } else {
            [192 + pixel[1] / 4; 3]
        };
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("baselines");
    fs::create_dir_all(&folder).expect("a folder for failed pictures");
    actual.save(&folder.join(format!("{name}.actual.png")));
    difference.save(&folder.join(format!("{name}.diff.png")));
    format!(
        "{} pixels differ: see {}/{name}.{{actual,diff}}.png",
        actual.changed_pixels(expected, tolerance),
        folder.display()
    )
}

fn differs(one: [u8; 3], other: [u8; 3], tolerance: u8) -> bool {
    (0..3).any(|channel| one[channel].abs_diff(other[channel]) > tolerance)
}

#[derive(Clone)]
struct Image {
    width: u32,
    height: u32,
    pixels: Vec<[u8; 3]>,
}

impl Image {
    fn load(path: &Path) -> Self {
        let file = File::open(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()));
        let decoder = png::Decoder::new(BufReader::new(file));
        let mut reader = decoder.read_info().expect("a PNG");
        assert_eq!(reader.info().color_type, png::ColorType::Rgb);
        let (width, height) = reader.info().size();
        let mut pixels = vec![[0; 3]; (width * height) as usize];
        reader
            .next_frame(pixels.as_flattened_mut())
            .expect("a whole PNG");
        Self {
            width,
            height,
            pixels,
        }
    }

    /// Compresses harder than the program does, since baselines are kept in the repository.
    fn save(&self, path: &Path) {
        let file = File::create(path).expect("a new file");
        let mut encoder = png::Encoder::new(file, self.width, self.height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header().expect("a header");
        writer
            .write_image_data(self.pixels.as_flattened())
            .expect("pixels");
        writer.finish().expect("a whole PNG");
    }

    fn changed_pixels(&self, other: &Self, tolerance: u8) -> usize {
        assert_eq!((self.width, self.height), (other.width, other.height));
        let pairs = self.pixels.iter().zip(&other.pixels);
        pairs
            .filter(|&(&one, &other)| differs(one, other, tolerance))
            .count()
    }
}

/// One part of an EnSight Gold model.
struct Part {
    name: &'static str,
    nodes: Vec<[f64; 3]>,
    element_type: &'static str,
    /// Each element's nodes, counted from 1.
    elements: Vec<Vec<usize>>,
}

/// A curved roof of 8 by 5 shells, a zigzag of beams under it, and a row of points above it.
fn roof_parts() -> [Part; 3] {
    let mut roof = Part {
        name: "Roof",
        nodes: Vec::new(),
        element_type: "quad4",
        elements: Vec::new(),
    };
    for row in 0..=5 {
        for column in 0..=8 {
            let (x, y) = (f64::from(column), f64::from(row));
            roof.nodes.push([x, y, -0.04 * (x - 4.0) * (x - 4.0)]);
            let node = roof.nodes.len();
            if row < 5 && column < 8 {
                roof.elements
                    .push(vec![node, node + 1, node + 10, node + 9]);
            }
        }
    }
    let truss = Part {
        name: "Truss",
        nodes: (0..=8)
            .map(|step| [f64::from(step), 0.0, -1.0 - 1.5 * f64::from(step % 2)])
            .collect(),
        element_type: "bar2",
        elements: (1..=8).map(|node| vec![node, node + 1]).collect(),
    };
    let lamps = Part {
        name: "Lamps",
        nodes: (0..=16)
            .map(|step| [0.5 * f64::from(step), 4.0, 1.0])
            .collect(),
        element_type: "point",
        elements: (1..=17).map(|node| vec![node]).collect(),
    };
    [roof, truss, lamps]
}

/// A desk with the demo, and with two runs on the roof for what the demo lacks.
fn desk_with_models() -> Desk {
    const UNDEFINED: f64 = -1.0;
    let (desk, parts) = (Desk::headless(), roof_parts());
    let write = |name: &str, text: String| fs::write(desk.path(name), text).expect("a new file");

    let mut geometry = String::from("Roof\nSynthetic\nnode id assign\nelement id assign\n");
    let mut wind = String::from("Wind\n");
    for (number, part) in (1..).zip(&parts) {
        geometry += &format!("part\n{number}\n{}\n", part.name);
        geometry += &format!("coordinates\n{}\n", part.nodes.len());
        geometry += &component_lines(&part.nodes, |place| place);
        geometry += &format!("{}\n{}\n", part.element_type, part.elements.len());
        for element in &part.elements {
            let nodes: Vec<String> = element.iter().map(usize::to_string).collect();
            geometry += &format!("{}\n", nodes.join(" "));
        }
        wind += &format!("part\n{number}\ncoordinates\n");
        wind += &component_lines(&part.nodes, |[x, y, _]| [2.5 - y, x - 4.0, 3.0]);
    }
    write("roof.geo", geometry);
    write("roof.wind", wind);

    for (run, factor) in [("roof", 1.0), ("cooler", 0.6)] {
        let mut heat = String::from("Heat\n");
        for (number, part) in (1..).zip(&parts) {
            heat += &format!("part\n{number}\ncoordinates undef\n{UNDEFINED}\n");
            heat += &component_lines(&part.nodes, |[x, y, _]| match (x, y) {
                (3.0, 2.0) => [UNDEFINED],
                _ => [factor * (x + 0.93 * y)],
            });
        }
        write(&format!("{run}.heat"), heat);
        let case = format!(
            "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: roof.geo\nVARIABLE\n\
             scalar per node: heat {run}.heat\nvector per node: wind roof.wind\n"
        );
        write(&format!("{run}.case"), case);
    }
    desk
}

/// Lists a value's first component at every node, then its second, and so on, one to a line.
fn component_lines<const N: usize>(
    nodes: &[[f64; 3]],
    value: impl Fn([f64; 3]) -> [f64; N],
) -> String {
    let mut lines = String::new();
    for component in 0..N {
        for &node in nodes {
            lines += &format!("{:.5e}\n", value(node)[component]);
        }
    }
    lines
}
