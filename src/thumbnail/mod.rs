//! A small picture of a result file, for file managers.
//!
//! It shows the undeformed parts and no values: a fringe means nothing without its legend, and a
//! thumbnailer's sandbox has none of the files that hold the states. Nor has it a graphics device,
//! so the picture is drawn on the processor.

mod confinement;
mod drawing;
mod raster;

use std::path::Path;
use std::sync::Arc;

pub(crate) use confinement::{Limits, run_confined};
use fringeview_formats::Request;
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_reading::open_run;
use fringeview_scene::{Builder, FrameRequest, Run, enclosed_clouds, first_look};
use fringeview_view::{DeformBy, Shading, Style};

use crate::render::Image;

/// Opens the run that starts from this very file.
pub(crate) fn open(path: &Path) -> Result<Model> {
    let refusal = |cause| Error::unsupported(path, cause);
    let found = path.metadata().map_err(|cause| Error::io(path, cause))?;
    if !found.is_file() {
        return Err(refusal("it is no regular file"));
    }
    // Each of a run's hundreds of members would read the same mesh for the same picture.
    let member = "only the first file of a run gets a thumbnail";
    if is_numbered_member(path) {
        return Err(refusal(member));
    }
    let model = open_run(&Request::new(path), false)?;
    if model.path().file_name() != path.file_name() {
        return Err(refusal(member));
    }
    Ok(model)
}

fn is_numbered_member(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let root = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    name.len() >= root.len() + 2 && path.with_file_name(root).is_file()
}

/// Returns a square picture of the model, seen as the window first shows it.
pub(crate) fn draw(model: Arc<Model>, side: u32) -> Result<Image> {
    // Some meshes start empty.
    let has_first_mesh = model.mesh(0)?.can_be_drawn();
    let state = if has_first_mesh {
        0
    } else {
        model.state_count()
    };
    let mesh = model.mesh(state)?;
    let mut settings = first_look(&model, &mesh);
    let clouds = enclosed_clouds(&model, &mesh);
    if !clouds.is_empty() {
        settings.parts.reveal(&model, &clouds);
    }
    settings.deformation.by = DeformBy::None;
    settings.drawing.shading = Shading::Flat;
    // A first look leaves the lines out of a large mesh, whose edges would also take long to find.
    if settings.style == Style::Mesh {
        settings.style = Style::Edges;
    }
    let nothing = Error::unsupported(model.path(), "it has nothing to draw");
    if !mesh.can_be_drawn() {
        return Err(nothing);
    }
    let request = FrameRequest::new(&Run::new(model, None), &settings, state)?;
    let frame = Builder::default().build(&request, &Progress::default())?;
    drawing::draw(&frame, &settings, side).ok_or(nothing)
}
