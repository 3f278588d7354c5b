//! Pictures as one binary glTF scene. It needs no GPU.
//!
//! Each picture becomes a node with its own surfaces, title and legend, and an animation shows one
//! node at a time by scaling the others to nothing. Morph targets would be smaller, but cannot
//! change colours or lose elements. The model is turned so that a viewer's usual camera, which
//! looks along -z, sees it from the picture's side.

mod batch;
mod container;
mod document;
mod palette;
mod piece;
mod round;
mod surfaces;
#[cfg(test)]
mod tests;

use std::path::Path;

use document::Document;
use fringeview_model::{Error, Result};
use fringeview_scene::has_leapt;
use fringeview_view::{Frame, NO_BOX, joined_boxes};
use glam::{DMat3, DQuat, DVec2, DVec3};
use palette::Palette;
use serde_json::json;
use surfaces::Placement;

use super::flat::FlatPainter;
use super::image::Image;
use super::inputs::DrawInputs;
use super::overlay::{paint_legend_card, paint_title_card};
use super::picture::Picture;

/// Widths and letters are as large as in a picture that the model fills to this height.
const MODEL_HEIGHT_IN_POINTS: f64 = 440.0;
/// A wide model fills such a picture's width first.
const WIDEST_ASPECT: f64 = 1.6;
const GAP_IN_POINTS: f64 = 16.0;
/// Single precision would blur a model that lies so many of its sizes from the origin.
const FAR_FROM_ORIGIN: f64 = 100.0;

pub(crate) struct GltfScene {
    document: Document,
    painter: FlatPainter,
    /// The point of the model that positions are measured from. The first picture settles it.
    origin: Option<DVec3>,
    /// It turns the model's axes into the scene's.
    turn: DQuat,
    pages: Vec<Page>,
    /// A box around the turned model, in all pictures but those of a run that has blown up.
    bounds: [DVec3; 2],
    /// The last page that counts for the box. A viewer that plays nothing shows it.
    resting_page: usize,
    last_frame: Option<Frame>,
}

/// What one picture has in the file.
struct Page {
    name: String,
    mesh: Option<usize>,
    title: Option<Card>,
    legend: Option<Card>,
}

/// A rectangle with words on it.
#[derive(Clone, Copy)]
struct Card {
    mesh: usize,
    /// It is in points.
    size: DVec2,
}

impl GltfScene {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self {
            document: Document::create(path)?,
            painter: FlatPainter::new(),
            origin: None,
            turn: DQuat::IDENTITY,
            pages: Vec::new(),
            bounds: NO_BOX,
            resting_page: 0,
            last_frame: None,
        })
    }

    /// Writes a picture's arrays, and keeps none of them.
    pub fn add(&mut self, picture: &Picture) -> Result<()> {
        let (frame, inputs) = (picture.frame, DrawInputs::new(picture));
        let origin = *self.origin.get_or_insert_with(|| {
            self.turn = inputs.camera.orientation.normalize().inverse();
            let is_far = frame.origin.length() > FAR_FROM_ORIGIN * frame.size();
            if is_far { frame.origin } else { DVec3::ZERO }
        });
        let shown = inputs.pose.enclose(DMat3::from_quat(self.turn));
        let length_of_point =
            length_of_point(shown).unwrap_or(frame.size() / MODEL_HEIGHT_IN_POINTS);
        let placement = Placement {
            origin,
            length_of_point: length_of_point as f32,
        };
        let palette = inputs.scale.as_ref().map(Palette::new);
        let batches = surfaces::batches(&inputs, palette.as_ref(), placement);
        if self.bounds == NO_BOX || !has_leapt(frame, self.last_frame.as_ref()) {
            for vertex in batches.values().flat_map(|batch| &batch.vertices) {
                let place = self.turn * vertex.place.as_dvec3();
                self.bounds = joined_boxes(self.bounds, [place; 2]);
            }
            self.resting_page = self.pages.len();
        }
        self.last_frame = Some(frame.clone());
        let (theme, opacity) = (picture.settings.theme, inputs.opacity);
        let title = self
            .painter
            .paint(theme, |painter| paint_title_card(painter, picture));
        let legend = self
            .painter
            .paint(theme, |painter| paint_legend_card(painter, picture));
        let mut name = format!("state {}", frame.state);
        if frame.motion.cycles && picture.settings.phase != 0.0 {
            name += &format!(" at {:.0} degrees", picture.settings.phase % 360.0);
        }
        let page = Page {
            mesh: self
                .document
                .add_mesh(&name, &batches, palette.as_ref(), opacity)?,
            title: title.map(|image| self.card("title", &image)).transpose()?,
            legend: legend
                .map(|image| self.card("legend", &image))
                .transpose()?,
            name,
        };
        self.pages.push(page);
        Ok(())
    }

    fn card(&mut self, name: &str, image: &Image) -> Result<Card> {
        let pixels = DVec2::from(image.size.map(f64::from));
        Ok(Card {
            mesh: self.document.add_card(name, image)?,
            size: pixels / f64::from(FlatPainter::PIXELS_PER_POINT),
        })
    }

    /// `metres` is the length of the model's unit, as glTF measures in metres.
    pub fn finish(mut self, metres: f64, pictures_per_second: f64) -> Result<()> {
        if self.bounds == NO_BOX {
            let cause = "nothing is shown, so there is no scene to write";
            return Err(Error::request_of(self.document.path(), cause));
        }
        let stage = Stage::new(self.bounds, &self.pages);
        let mut nodes = Vec::new();
        for (index, page) in self.pages.iter().enumerate() {
            let model = page.mesh.map(|mesh| {
                json!({
                    "name": "model",
                    "mesh": mesh,
                    "rotation": self.turn.to_array(),
                    "translation": (-stage.centre).to_array(),
                })
            });
            let title = page.title.map(|card| stage.title_node(card));
            let legend = page.legend.map(|card| stage.legend_node(card));
            let children: Vec<usize> = [model, title, legend]
                .into_iter()
                .flatten()
                .map(|node| self.document.add_node(node))
                .collect();
            let scale = [f64::from(index == self.resting_page); 3];
            let node = json!({ "name": page.name, "children": children, "scale": scale });
            nodes.push(self.document.add_node(node));
        }
        if nodes.len() > 1 {
            self.document.show_in_turn(&nodes, pictures_per_second)?;
        }
        let origin = self.origin.unwrap_or_default().to_array();
        let scale = [metres; 3];
        self.document.finish(json!({
            "name": self.last_frame.map(|frame| frame.run.title.clone()),
            "children": nodes,
            "scale": scale,
            "extras": { "origin": origin },
        }))
    }
}

/// Returns how long a point is in a picture that a turned box fills, unless the box has no size.
fn length_of_point([low, high]: [DVec3; 2]) -> Option<f64> {
    let size = high - low;
    // What is seen from its end will soon be turned round.
    let height = size.y.max(size.x / WIDEST_ASPECT).max(size.z / 4.0);
    (height > 0.0).then_some(height / MODEL_HEIGHT_IN_POINTS)
}

/// Where the cards stand, around a model whose middle is at the scene's origin. They are level with
/// its front, so that perspective cannot hide them, and hold still from page to page.
struct Stage {
    centre: DVec3,
    length_of_point: f64,
    title_top_left: DVec3,
    legend_top_right: DVec3,
}

impl Stage {
    fn new([low, high]: [DVec3; 2], pages: &[Page]) -> Self {
        let half = (high - low) / 2.0;
        let length_of_point = length_of_point([low, high]).unwrap_or(1.0);
        let largest = |card: fn(&Page) -> Option<Card>| {
            let sizes = pages.iter().filter_map(card).map(|card| card.size);
            sizes.fold(DVec2::ZERO, DVec2::max) * length_of_point
        };
        let (title, legend) = (largest(|page| page.title), largest(|page| page.legend));
        let gap = GAP_IN_POINTS * length_of_point;
        let top = half.y.max(legend.y / 2.0);
        let right = half.x + gap + legend.x;
        Self {
            centre: low + half,
            length_of_point,
            title_top_left: DVec3::new((-half.x).min(right - title.x), top + gap + title.y, half.z),
            legend_top_right: DVec3::new(right, top, half.z),
        }
    }

    fn title_node(&self, card: Card) -> serde_json::Value {
        self.node("title", card, self.title_top_left)
    }

    fn legend_node(&self, card: Card) -> serde_json::Value {
        let width = card.size.x * self.length_of_point;
        self.node("legend", card, self.legend_top_right - DVec3::X * width)
    }

    fn node(&self, name: &str, card: Card, top_left: DVec3) -> serde_json::Value {
        json!({
            "name": name,
            "mesh": card.mesh,
            "translation": top_left.to_array(),
            "scale": (card.size.extend(1.0) * self.length_of_point).to_array(),
        })
    }
}
