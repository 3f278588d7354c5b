//! Scenes of three shells along x, whose colours and areas are known.

use std::collections::BTreeMap;

use fringeview_analysis::Averaging;
use fringeview_testkit::sample::brick;
use fringeview_view::{ColourScale, Plane, RangeMode, Rgb, Style};
use serde_json::Value;

use super::batch::{Batches, Form, Paint};
use super::*;
use crate::render::tests::Strip;

fn strip(values: [f32; 3]) -> Strip {
    Strip::new(brick([3, 1, 0], 1), values)
}

/// Returns the batches with the row of their texture.
fn drawn(strip: &Strip) -> (Batches, Vec<Rgb>) {
    let frame = strip.frame();
    let inputs = DrawInputs::new(&strip.picture(&frame));
    let palette = Palette::new(inputs.scale.as_ref().unwrap());
    let placement = Placement {
        origin: DVec3::ZERO,
        length_of_point: 0.01,
    };
    let Image { size, pixels, .. } = palette.image();
    let batches = surfaces::batches(&inputs, Some(&palette), placement);
    (batches, pixels[..size[0] as usize].to_vec())
}

/// Returns the colour that a viewer shows at each x, along the middle of the strip.
fn colours_at(strip: &Strip, places: impl IntoIterator<Item = f32>) -> Vec<Option<Rgb>> {
    let (batches, row) = drawn(strip);
    let faces = batches
        .iter()
        .filter(|(finish, _)| finish.form == Form::FlatFaces);
    let colour_at = |x: f32| {
        for (_, batch) in faces.clone() {
            for indices in batch.indices.as_chunks::<3>().0 {
                let corners = indices.map(|index| batch.vertices[index as usize]);
                let [a, b, c] = corners.map(|at| at.place.truncate() - glam::vec2(x, 0.47));
                let areas = glam::vec3(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                let shares = areas / areas.element_sum();
                if shares.min_element() >= 0.0 {
                    let along = shares.dot(corners.map(|corner| corner.value).into());
                    return Some(row[(along * row.len() as f32) as usize]);
                }
            }
        }
        None
    };
    places.into_iter().map(colour_at).collect()
}

fn steps_of(strip: &Strip) -> Vec<Rgb> {
    strip.picture(&strip.frame()).scale().unwrap().steps
}

#[test]
fn each_element_has_its_legends_colour_and_an_eroded_one_is_gone() {
    let mut strip = strip([1.0, f32::NAN, 3.0]);
    let steps = steps_of(&strip);
    let [lowest, highest] = [steps.first().copied(), steps.last().copied()];
    let centres = [0.5, 1.5, 2.5];
    assert_eq!(
        colours_at(&strip, centres),
        [lowest, Some(ColourScale::MISSING), highest]
    );
    strip.settings.state = 2;
    assert_eq!(colours_at(&strip, centres), [lowest, None, highest]);
}

#[test]
fn uneven_bands_and_the_ends_of_a_range_lie_where_their_values_do() {
    // Averaged, the middle element's value rises from 1 to 3.
    let mut strip = strip([0.0, 2.0, 4.0]);
    strip.settings.fringe.averaging = Averaging::Mean;
    let ColourScale { below, above, .. } = strip.settings.colours;
    let places = [1.09, 1.11, 1.19, 1.21, 1.89, 1.91];
    strip.settings.colours.limits = vec![1.2, 1.4, 2.8];
    let steps = steps_of(&strip);
    let wanted = [below, steps[0], steps[0], steps[1], steps[1], above];
    assert_eq!(colours_at(&strip, places), wanted.map(Some));

    strip.settings.colours.limits.clear();
    strip.settings.colours.bands = 8;
    strip.settings.fringe.range = RangeMode::Fixed([1.2, 2.8]);
    let steps = steps_of(&strip);
    let wanted = [below, steps[0], steps[0], steps[1], steps[7], above];
    assert_eq!(colours_at(&strip, places), wanted.map(Some));
}

#[test]
fn a_plane_cuts_through_elements_and_a_mirror_repeats_what_is_left() {
    let mut strip = strip([1.0, 2.0, 3.0]);
    let plane = Plane {
        normal: DVec3::X,
        offset: 1.5,
        flipped: false,
    };
    strip.settings.sections.planes = vec![plane];
    strip.settings.copies.mirrors[0] = Some(0.0);
    let found = colours_at(&strip, [-1.6, -1.4, 1.4, 1.6]);
    assert!(found[1].is_some());
    assert_eq!(found, [None, found[1], found[1], None]);
}

#[test]
fn a_mesh_line_that_two_elements_share_is_written_once() {
    let mut strip = strip([1.0, 2.0, 3.0]);
    strip.settings.style = Style::Mesh;
    let lines: BTreeMap<Paint, usize> = (drawn(&strip).0.iter())
        .map(|(finish, batch)| (finish.paint, batch.indices.len() / 2))
        .collect();
    assert_eq!(lines[&Paint::MeshLine], 10);
}

#[test]
fn the_legends_card_has_every_colour_of_the_scale() {
    let mut strip = strip([1.0, 2.0, 3.0]);
    let card = |strip: &Strip| {
        let frame = strip.frame();
        let paint = |painter: &egui::Painter| paint_legend_card(painter, &strip.picture(&frame));
        FlatPainter::new().paint(strip.settings.theme, paint)
    };
    assert!(card(&strip).is_none());
    strip.settings.labels.legend = true;
    let pixels = card(&strip).unwrap().pixels;
    for colour in steps_of(&strip)
        .into_iter()
        .chain([strip.settings.theme.ink()])
    {
        assert!(pixels.contains(&colour), "{colour:?}");
    }
}

#[test]
fn the_file_rests_on_its_last_state_and_has_a_channel_for_each() {
    let (mut strip, folder) = (strip([1.0, 2.0, 3.0]), tempfile::tempdir().unwrap());
    let path = folder.path().join("strip.glb");
    let mut scene = GltfScene::create(&path).unwrap();
    for state in [1, 2] {
        strip.settings.state = state;
        scene.add(&strip.picture(&strip.frame())).unwrap();
    }
    scene.finish(0.001, 4.0).unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    let bytes = std::fs::read(path).unwrap();
    let number = |at: usize| u32::from_le_bytes(bytes[at..][..4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], number(8)), (&b"glTF"[..], bytes.len()));
    let json: Value = serde_json::from_slice(&bytes[20..][..number(12)]).unwrap();
    let entry = |list: &str, index: &Value| &json[list][index.as_u64().unwrap() as usize];
    assert_eq!(
        entry("nodes", &json["scenes"][0]["nodes"][0])["scale"][0],
        0.001
    );
    let animation = &json["animations"][0];
    for (turn, name, resting_scale) in [(0, "state 1", 0.0), (1, "state 2", 1.0)] {
        let node = entry("nodes", &animation["channels"][turn]["target"]["node"]);
        assert_eq!(
            (&node["name"], &node["scale"][0]),
            (&json!(name), &json!(resting_scale))
        );
        let times = entry("accessors", &animation["samplers"][turn]["input"]);
        assert_eq!(times["max"][0], 0.5);
    }
}
