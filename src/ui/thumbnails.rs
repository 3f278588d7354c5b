//! Small pictures of recent runs, for the start screen.
//!
//! They are cut from the window as it is shown, which costs no second drawing of a large model.
//! They are only a cache, so a failure to read or write one is passed over.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use egui::{ColorImage, Context, Rect, TextureHandle, vec2};

use crate::render::Image;

const SIZE: [usize; 2] = [352, 220];
/// A picture is taken once the view has shown the same for so many seconds.
const RESTING_TIME: f64 = 1.5;

#[derive(Default)]
pub(super) struct Thumbnails {
    folder: Option<PathBuf>,
    loaded: HashMap<PathBuf, Option<TextureHandle>>,
    /// What is on screen, and when its picture is due. That is never once it has been taken.
    shown: Option<(String, f64)>,
}

impl Thumbnails {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self {
            folder,
            ..Self::default()
        }
    }

    fn file_of(&self, run: &Path) -> Option<PathBuf> {
        let mut hasher = DefaultHasher::new();
        std::path::absolute(run).ok()?.hash(&mut hasher);
        Some(
            self.folder
                .as_ref()?
                .join(format!("{:016x}.png", hasher.finish())),
        )
    }

    pub fn of(&mut self, context: &Context, run: &Path) -> Option<&TextureHandle> {
        let file = self.file_of(run)?;
        let load =
            || Some(context.load_texture("recent run", read(&file)?, egui::TextureOptions::LINEAR));
        self.loaded.entry(run.into()).or_insert_with(load).as_ref()
    }

    /// Takes a picture of `view` if it has rested on something new. `subject` names what it shows,
    /// and is `None` while it changes or is covered. Only the `recent` runs keep their pictures.
    pub fn keep_up(
        &mut self,
        context: &Context,
        run: &Path,
        subject: Option<String>,
        view: Rect,
        recent: &[PathBuf],
    ) {
        let (Some(file), Some(subject), now) = (
            self.file_of(run),
            subject,
            context.input(|input| input.time),
        ) else {
            self.shown.take_if(|(_, due)| due.is_finite());
            return;
        };
        let subject = format!("{} {subject}", file.display());
        self.shown.take_if(|(known, _)| *known != subject);
        let (_, due) = self.shown.get_or_insert((subject, now + RESTING_TIME));
        if now < *due {
            if due.is_finite() {
                context.request_repaint_after_secs((*due - now) as f32);
            }
            return;
        }
        *due = f64::INFINITY;
        self.loaded.clear();
        let (kept, view): (Vec<PathBuf>, _) = (
            recent.iter().filter_map(|run| self.file_of(run)).collect(),
            view * context.pixels_per_point(),
        );
        context.request_screenshot(move |window| {
            std::thread::spawn(move || write(&file, &window, view, &kept));
        });
    }
}

fn read(file: &Path) -> Option<ColorImage> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(file).ok()?))
        .read_info()
        .ok()?;
    let mut bytes = vec![0; 3 * SIZE[0] * SIZE[1]];
    let info = reader.next_frame(&mut bytes).ok()?;
    (info.buffer_size() == bytes.len()).then(|| ColorImage::from_rgb(SIZE, &bytes))
}

fn write(file: &Path, window: &ColorImage, view: Rect, kept: &[PathBuf]) -> Option<()> {
    let folder = file.parent()?;
    std::fs::create_dir_all(folder).ok()?;
    for path in folder.read_dir().ok()?.flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|extension| extension == "png") && !kept.contains(&path) {
            std::fs::remove_file(path).ok()?;
        }
    }
    shrunk(window, view)?.save_png(file).ok()
}

/// Returns all of `view`. Its corner's colour fills the sides where the shapes differ.
fn shrunk(window: &ColorImage, view: Rect) -> Option<Image> {
    const SAMPLES: usize = 4;
    let size = vec2(SIZE[0] as f32, SIZE[1] as f32);
    let (step, mut image) = (
        (view.size() / size).max_elem(),
        Image::blank(SIZE.map(|side| side as u32)).ok()?,
    );
    for (index, pixel) in image.pixels.iter_mut().enumerate() {
        let mut sum = [0; 3];
        for sample in 0..SAMPLES * SAMPLES {
            let within =
                vec2((sample % SAMPLES) as f32, (sample / SAMPLES) as f32) / SAMPLES as f32;
            let place = view.center()
                + step
                    * (vec2((index % SIZE[0]) as f32, (index / SIZE[0]) as f32) + within
                        - size / 2.0);
            let place = if view.contains(place) {
                place
            } else {
                view.min
            };
            let colour = window
                .pixels
                .get(place.y as usize * window.width() + place.x as usize)?;
            sum = [0, 1, 2].map(|channel| sum[channel] + usize::from(colour[channel]));
        }
        *pixel = sum.map(|total| (total / (SAMPLES * SAMPLES)) as u8);
    }
    Some(image)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_cut_from_the_window_and_those_of_forgotten_runs_go() {
        let folder = tempfile::tempdir().unwrap();
        let [file, forgotten] = ["a.png", "b.png"].map(|name| folder.path().join(name));
        std::fs::write(&forgotten, "").unwrap();
        let mut window = ColorImage::filled([100, 100], egui::Color32::RED);
        window.pixels[5000..].fill(egui::Color32::BLUE);
        write(
            &file,
            &window,
            Rect::from_x_y_ranges(10.0..=90.0, 55.0..=95.0),
            &[],
        )
        .unwrap();
        assert!(
            read(&file)
                .unwrap()
                .pixels
                .iter()
                .all(|&pixel| pixel == egui::Color32::BLUE)
        );
        assert!(!forgotten.exists());
    }
}
