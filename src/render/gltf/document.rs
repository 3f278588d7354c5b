//! The lists that a glTF file is made of: accessors, materials, meshes, nodes and the animation.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use fringeview_model::{Error, Result};
use fringeview_view::Rgb;
use glam::Vec3;
use serde_json::{Value, json};

use super::batch::{Batch, Batches, Finish, Form, Paint};
use super::container::Container;
use super::palette::Palette;
use crate::render::image::Image;

// glTF takes these numbers from OpenGL.
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;
const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;
const LINEAR_MIPMAP_LINEAR: u32 = 9987;
const CLAMP_TO_EDGE: u32 = 33071;

const UNLIT: &str = "KHR_materials_unlit";
/// So much of a fringe's colour glows, so that no light takes it far from the legend's.
const FRINGE_GLOW: f32 = 0.45;
const MESH_LINE_OPACITY: f32 = 0.35;

pub(super) struct Document {
    container: Container,
    /// Each of glTF's lists, by its name.
    lists: BTreeMap<&'static str, Vec<Value>>,
    /// The index of each material, sampler and texture so far, by its list and its text.
    known: HashMap<(&'static str, String), usize>,
    palette_textures: HashMap<Vec<Rgb>, usize>,
    /// A primitive without its material, which all cards share.
    card: Option<Value>,
}

impl Document {
    pub fn create(path: &Path) -> Result<Self> {
        Ok(Self {
            container: Container::create(path)?,
            lists: BTreeMap::new(),
            known: HashMap::new(),
            palette_textures: HashMap::new(),
            card: None,
        })
    }

    pub fn path(&self) -> &Path {
        self.container.path()
    }

    fn add(&mut self, list: &'static str, entry: Value) -> usize {
        let list = self.lists.entry(list).or_default();
        list.push(entry);
        list.len() - 1
    }

    fn add_once(&mut self, list: &'static str, entry: Value) -> usize {
        let key = (list, entry.to_string());
        if let Some(&index) = self.known.get(&key) {
            return index;
        }
        let index = self.add(list, entry);
        self.known.insert(key, index);
        index
    }

    /// glTF allows no empty list.
    pub fn add_node(&mut self, mut node: Value) -> usize {
        if let Some(node) = node.as_object_mut() {
            node.retain(|_, value| value.as_array().is_none_or(|list| !list.is_empty()));
        }
        self.add("nodes", node)
    }

    fn add_view(&mut self, bytes: &[u8], target: Option<u32>) -> Result<usize> {
        let start = self.container.push(bytes)?;
        let mut view = json!({ "buffer": 0, "byteOffset": start, "byteLength": bytes.len() });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        Ok(self.add("bufferViews", view))
    }

    fn add_floats<const N: usize>(
        &mut self,
        rows: &[[f32; N]],
        target: Option<u32>,
    ) -> Result<usize> {
        let numbers = rows.as_flattened().iter();
        let bytes = Vec::from_iter(numbers.map(|number| number.to_le_bytes()));
        let ends = |start: f32, further: fn(f32, f32) -> f32| {
            let end = |axis: usize| rows.iter().map(|row| row[axis]).fold(start, further);
            Vec::from_iter((0..N).map(end))
        };
        let accessor = json!({
            "bufferView": self.add_view(bytes.as_flattened(), target)?,
            "componentType": FLOAT,
            "count": rows.len(),
            "type": if N == 1 { "SCALAR".into() } else { format!("VEC{N}") },
            "min": ends(f32::INFINITY, f32::min),
            "max": ends(f32::NEG_INFINITY, f32::max),
        });
        Ok(self.add("accessors", accessor))
    }

    fn add_attribute<const N: usize>(
        &mut self,
        rows: impl Iterator<Item = [f32; N]>,
    ) -> Result<usize> {
        self.add_floats(&Vec::from_iter(rows), Some(ARRAY_BUFFER))
    }

    fn add_indices(&mut self, indices: &[u32], vertex_count: usize) -> Result<usize> {
        let (component_type, bytes) = if vertex_count <= u16::MAX.into() {
            let short = indices.iter().map(|&index| (index as u16).to_le_bytes());
            (UNSIGNED_SHORT, Vec::from_iter(short).into_flattened())
        } else {
            let long = indices.iter().map(|index| index.to_le_bytes());
            (UNSIGNED_INT, Vec::from_iter(long).into_flattened())
        };
        let accessor = json!({
            "bufferView": self.add_view(&bytes, Some(ELEMENT_ARRAY_BUFFER))?,
            "componentType": component_type,
            "count": indices.len(),
            "type": "SCALAR",
        });
        Ok(self.add("accessors", accessor))
    }

    fn add_texture(&mut self, name: &str, image: &Image, filters: [u32; 2]) -> Result<usize> {
        let png = image
            .encode_png(png::Compression::Balanced)
            .map_err(|cause| Error::io(self.path(), cause))?;
        let view = self.add_view(&png, None)?;
        let image = json!({ "name": name, "bufferView": view, "mimeType": "image/png" });
        let sampler = json!({
            "magFilter": filters[0],
            "minFilter": filters[1],
            "wrapS": CLAMP_TO_EDGE,
            "wrapT": CLAMP_TO_EDGE,
        });
        let texture = json!({
            "source": self.add("images", image),
            "sampler": self.add_once("samplers", sampler),
        });
        Ok(self.add("textures", texture))
    }

    fn palette_texture(&mut self, palette: &Palette) -> Result<usize> {
        if let Some(&texture) = self.palette_textures.get(&palette.colours) {
            return Ok(texture);
        }
        let texture = self.add_texture("colour scale", &palette.image(), [NEAREST; 2])?;
        self.palette_textures
            .insert(palette.colours.clone(), texture);
        Ok(texture)
    }

    /// Returns `None` where there is nothing to draw. `opacity` is that of what is see-through.
    pub fn add_mesh(
        &mut self,
        name: &str,
        batches: &Batches,
        palette: Option<&Palette>,
        opacity: f32,
    ) -> Result<Option<usize>> {
        let mut primitives = Vec::new();
        for (&finish, batch) in batches {
            let palette = palette.filter(|_| finish.paint == Paint::Fringe);
            let texture = palette.map(|palette| self.palette_texture(palette));
            let material = material(finish, texture.transpose()?, opacity);
            primitives.push(json!({
                "attributes": self.add_attributes(finish, batch)?,
                "indices": self.add_indices(&batch.indices, batch.vertices.len())?,
                "material": self.add_once("materials", material),
                "mode": if finish.form == Form::Lines { LINES } else { TRIANGLES },
            }));
        }
        let mesh = json!({ "name": name, "primitives": primitives });
        Ok((!batches.is_empty()).then(|| self.add("meshes", mesh)))
    }

    fn add_attributes(&mut self, finish: Finish, batch: &Batch) -> Result<Value> {
        let vertices = || batch.vertices.iter();
        let places = vertices().map(|vertex| vertex.place.to_array());
        let mut attributes = json!({ "POSITION": self.add_attribute(places)? });
        if finish.form == Form::SmoothFaces {
            let normals = vertices().map(|vertex| vertex.normal.to_array());
            attributes["NORMAL"] = self.add_attribute(normals)?.into();
        }
        if finish.paint == Paint::Fringe {
            let coordinates = vertices().map(|vertex| [vertex.value, 0.5]);
            attributes["TEXCOORD_0"] = self.add_attribute(coordinates)?.into();
        }
        Ok(attributes)
    }

    /// Adds a unit square that hangs from its top left corner. It can be read from both sides.
    pub fn add_card(&mut self, name: &str, image: &Image) -> Result<usize> {
        let mut primitive = match self.card.take() {
            Some(known) => known,
            None => self.add_square()?,
        };
        self.card = Some(primitive.clone());
        let texture = self.add_texture(name, image, [LINEAR, LINEAR_MIPMAP_LINEAR])?;
        let material = json!({
            "name": name,
            "pbrMetallicRoughness": {
                "baseColorTexture": { "index": texture },
                "metallicFactor": 0,
            },
            "extensions": { UNLIT: {} },
        });
        primitive["material"] = self.add("materials", material).into();
        Ok(self.add("meshes", json!({ "name": name, "primitives": [primitive] })))
    }

    fn add_square(&mut self) -> Result<Value> {
        let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]];
        let front = corners.map(|[right, down]| [right, -down, 0.0]);
        // Some viewers draw both sides of every face, so the back stands a little behind.
        let back = corners.map(|[right, down]| [1.0 - right, -down, -1.0]);
        Ok(json!({
            "attributes": {
                "POSITION": self.add_attribute(front.into_iter().chain(back))?,
                "TEXCOORD_0": self.add_attribute(corners.into_iter().chain(corners))?,
            },
            "indices": self.add_indices(&[0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7], 8)?,
        }))
    }

    /// Adds the animation in which each node has its full size for one picture's time.
    pub fn show_in_turn(&mut self, nodes: &[usize], pictures_per_second: f64) -> Result<()> {
        let (mut samplers, mut channels) = (Vec::new(), Vec::new());
        for (turn, &node) in nodes.iter().enumerate() {
            let mut keys = vec![0, turn, turn + 1, nodes.len()];
            keys.dedup();
            let time = |&key: &usize| [(key as f64 / pictures_per_second) as f32];
            // The last picture stays once the animation has ended.
            let is_shown = |key: usize| key.min(nodes.len() - 1) == turn;
            let scale = |&key: &usize| Vec3::splat(is_shown(key).into()).to_array();
            samplers.push(json!({
                "input": self.add_floats(&Vec::from_iter(keys.iter().map(time)), None)?,
                "output": self.add_floats(&Vec::from_iter(keys.iter().map(scale)), None)?,
                "interpolation": "STEP",
            }));
            channels.push(json!({ "sampler": turn, "target": { "node": node, "path": "scale" } }));
        }
        let animation = json!({ "name": "Play", "samplers": samplers, "channels": channels });
        self.add("animations", animation);
        Ok(())
    }

    pub fn finish(mut self, root: Value) -> Result<()> {
        let generator = concat!("fringeview ", env!("CARGO_PKG_VERSION"));
        let mut json = json!({
            "asset": { "version": "2.0", "generator": generator },
            "scene": 0,
            "scenes": [{ "nodes": [self.add_node(root)] }],
            "buffers": [{ "byteLength": self.container.buffer_length() }],
        });
        let mut materials = self.lists.get("materials").into_iter().flatten();
        if materials.any(|material| material.get("extensions").is_some()) {
            json["extensionsUsed"] = json!([UNLIT]);
        }
        for (name, list) in self.lists {
            json[name] = list.into();
        }
        self.container.finish(&json)
    }
}

fn material(finish: Finish, texture: Option<usize>, clear_opacity: f32) -> Value {
    let is_lit = finish.form != Form::Lines;
    let (name, [red, green, blue], own_opacity) = match finish.paint {
        Paint::Fringe if is_lit => ("fringe", [1.0 - FRINGE_GLOW; 3], 1.0),
        Paint::Fringe => ("fringe", [1.0; 3], 1.0),
        Paint::Plain(colour) => {
            let linear = colour.map(egui::ecolor::linear_f32_from_gamma_u8);
            ("plain", linear, 1.0)
        }
        Paint::MeshLine => ("mesh lines", [0.0; 3], MESH_LINE_OPACITY),
    };
    let share = if finish.is_clear { clear_opacity } else { 1.0 };
    let opacity = (own_opacity * share).clamp(0.0, 1.0);
    let mut material = json!({
        "name": name,
        "pbrMetallicRoughness": {
            "baseColorFactor": [red, green, blue, opacity],
            "metallicFactor": 0,
        },
        "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
        "doubleSided": true,
    });
    if !is_lit {
        material["extensions"] = json!({ UNLIT: {} });
    }
    if let Some(texture) = texture {
        material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": texture });
        if is_lit {
            material["emissiveTexture"] = json!({ "index": texture });
            material["emissiveFactor"] = json!([FRINGE_GLOW, FRINGE_GLOW, FRINGE_GLOW]);
        }
    }
    material
}
