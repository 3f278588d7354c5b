//! Brings a picture down to a GIF's 256 colours. The legend's are among them, exactly.

use std::collections::{BTreeSet, HashMap};

use color_quant::NeuQuant;
use fringeview_view::{Rgb, Theme};

use crate::render::Image;

const PALETTE_SIZE: usize = 256;
/// The quantiser learns from one pixel in this many.
const SAMPLING: i32 = 10;
/// It cannot work with fewer colours, or with fewer pixels.
const FEWEST_LEARNT: usize = 16;
const FEWEST_PIXELS: usize = 4096;

pub(super) fn gif_frame(image: &Image) -> gif::Frame<'static> {
    let of_themes = [Theme::Light, Theme::Dark]
        .into_iter()
        .flat_map(|theme| [theme.background(), theme.ink()]);
    let exact: BTreeSet<Rgb> = image
        .legend_colours
        .iter()
        .copied()
        .chain(of_themes)
        .collect();
    let mut palette: Vec<Rgb> = exact.iter().copied().take(PALETTE_SIZE).collect();
    let mut others = Vec::new();
    for run in image
        .pixels
        .chunk_by(|one, next| one == next)
        .filter(|run| !exact.contains(&run[0]))
    {
        others.extend(
            run.iter()
                .map(|&[red, green, blue]| [red, green, blue, 255]),
        );
    }
    let room = PALETTE_SIZE - palette.len();
    if room >= FEWEST_LEARNT && !others.is_empty() {
        let others = others.repeat(FEWEST_PIXELS.div_ceil(others.len()));
        palette.extend(
            NeuQuant::new(SAMPLING, room, others.as_flattened())
                .color_map_rgb()
                .as_chunks()
                .0,
        );
    }
    let (mut known, mut indices) = (HashMap::new(), Vec::with_capacity(image.pixels.len()));
    for run in image.pixels.chunk_by(|one, next| one == next) {
        let index = *known
            .entry(run[0])
            .or_insert_with(|| nearest(&palette, run[0]));
        indices.extend(std::iter::repeat_n(index, run.len()));
    }
    gif::Frame::from_palette_pixels(
        image.size[0] as u16,
        image.size[1] as u16,
        indices,
        palette.into_flattened(),
        None,
    )
}

fn nearest(palette: &[Rgb], colour: Rgb) -> u8 {
    let distance = |&index: &usize| -> u32 {
        (0..3)
            .map(|channel| u32::from(palette[index][channel].abs_diff(colour[channel])).pow(2))
            .sum()
    };
    (0..palette.len()).min_by_key(distance).unwrap_or(0) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_legend_colour_survives_among_thousands_of_others() {
        let mut image = Image::blank([100, 100]).unwrap();
        for (index, pixel) in image.pixels.iter_mut().enumerate() {
            *pixel = [(index % 100 * 2) as u8, (index / 100 * 2) as u8, 90];
        }
        image.pixels[7] = [101, 33, 91];
        image.legend_colours = vec![image.pixels[7]];
        let frame = gif_frame(&image);
        let palette = frame.palette.unwrap();
        let shown = |pixel: usize| palette.as_chunks::<3>().0[usize::from(frame.buffer[pixel])];
        assert_eq!(shown(7), [101, 33, 91]);
        assert!(shown(5050)[0].abs_diff(100) < 16);
    }
}
