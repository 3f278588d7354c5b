//! Anti-aliasing after the fact, for a picture that was not multisampled.
//!
//! Each pixel that differs from its four neighbours is blended towards their mean: more at the
//! corner of a stair-step, less beside a straight edge. This runs on the CPU as the picture is read
//! back. As a pass on a software adapter, it would add a quarter to the time for a large model.
//!
//! The renderer asks for smoothing by clearing alpha to 0. The overlay raises alpha wherever it
//! paints, so text stays sharp, and a multisampled picture passes through unchanged.

use glam::{U8Vec4, Vec4};

type Pixel = [u8; 4];

/// Most of a picture is plain, and is skipped this many pixels at a time.
const RUN: usize = 32;

/// Appends the smoothed colours of `row` to `out`.
pub(in crate::render) fn smooth_row(
    above: &[Pixel],
    row: &[Pixel],
    below: &[Pixel],
    out: &mut Vec<[u8; 3]>,
) {
    let (start, width) = (out.len(), row.len());
    out.extend(row.iter().map(|&[red, green, blue, _]| [red, green, blue]));
    for first in (1..width.saturating_sub(1)).step_by(RUN) {
        let run = first..(first + RUN).min(width - 1);
        let neighbours = [
            &row[first - 1..],
            &row[first + 1..],
            &above[first..],
            &below[first..],
        ];
        let equals_run = |other: &&[Pixel]| other[..run.len()] == row[run.clone()];
        if neighbours.iter().all(equals_run) {
            continue;
        }
        for x in run {
            let cross = [row[x], row[x - 1], row[x + 1], above[x], below[x]];
            // Gathering the differing bits needs no branch for each neighbour.
            let mut differences = 0;
            for pixel in cross {
                differences |= u32::from_ne_bytes(pixel) ^ u32::from_ne_bytes(row[x]);
            }
            if differences != 0 && cross.iter().all(|pixel| pixel[3] == 0) {
                out[start + x] = blend(cross.map(|pixel| U8Vec4::from(pixel).as_vec4()));
            }
        }
    }
}

/// A pixel at the corner of a step differs from its neighbours on both axes. One beside a straight
/// edge differs on one axis only, and is blended less.
#[inline]
fn blend(cross: [Vec4; 5]) -> [u8; 3] {
    let [centre, left, right, above, below] = cross;
    let (horizontal, vertical) = (left.midpoint(right), above.midpoint(below));
    let [across, down] = [horizontal, vertical].map(|mean| (mean - centre).abs().element_sum());
    let cornerness = across.min(down) / across.max(down).max(1e-3);
    let blended = centre.lerp(horizontal.midpoint(vertical), 0.2 + 0.4 * cornerness);
    (blended + 0.5).truncate().as_u8vec3().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_is_blended_more_than_an_edge_and_text_not_at_all() {
        let (dark, light, text) = ([0; 4], [200, 200, 200, 0], [200, 200, 200, 9]);
        let middle = |above, left| {
            let mut out = Vec::new();
            smooth_row(&[above; 3], &[left, dark, dark], &[dark; 3], &mut out);
            out[1][0]
        };
        assert_eq!(middle(dark, dark), 0);
        assert_eq!(middle(light, dark), 10);
        assert_eq!(middle(light, light), 60);
        assert_eq!(middle(light, text), 0);
    }
}
