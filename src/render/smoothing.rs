//! Softens stair-steps in a picture that was not multisampled. As a pass of a software adapter, this would cost
//! a quarter as much again as drawing a large model.

type Pixel = [u8; 4];

/// Most of a picture is plain, and is passed over this many pixels at a time.
const RUN: usize = 32;

/// Appends the middle row's colours. Only pixels whose alpha is 0 are touched: that spares the text.
pub(super) fn smooth_row([above, row, below]: [&[Pixel]; 3], out: &mut Vec<[u8; 3]>) {
    let (start, width) = (out.len(), row.len());
    out.extend(row.iter().map(|&[red, green, blue, _]| [red, green, blue]));
    for first in (1..width.saturating_sub(1)).step_by(RUN) {
        let run = first..(first + RUN).min(width - 1);
        let around = [
            &row[first - 1..],
            &row[first + 1..],
            &above[first..],
            &below[first..],
        ];
        if around
            .iter()
            .all(|other| other[..run.len()] == row[run.clone()])
        {
            continue;
        }
        for x in run {
            let cross = [row[x], row[x - 1], row[x + 1], above[x], below[x]];
            let differences = cross.iter().fold(0, |all, &pixel| {
                all | u32::from_ne_bytes(pixel) ^ u32::from_ne_bytes(row[x])
            });
            if differences != 0 && cross.iter().all(|pixel| pixel[3] == 0) {
                out[start + x] = blend(cross.map(|pixel| glam::U8Vec4::from(pixel).as_vec4()));
            }
        }
    }
}

/// A pixel at the corner of a step differs from a neighbour on each axis; one beside a straight edge
/// differs on one axis only, and is blended less.
#[inline]
fn blend([centre, left, right, above, below]: [glam::Vec4; 5]) -> [u8; 3] {
    let (sideways, upright) = (left.midpoint(right), above.midpoint(below));
    let [one, other] = [sideways, upright].map(|mean| (mean - centre).abs().element_sum());
    let step = one.min(other) / one.max(other).max(1e-3);
    (centre.lerp(sideways.midpoint(upright), 0.2 + 0.4 * step) + 0.5)
        .truncate()
        .as_u8vec3()
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_corner_is_blended_more_than_an_edge_and_text_not_at_all() {
        let (dark, light, text) = ([0; 4], [200, 200, 200, 0], [200, 200, 200, 9]);
        let middle = |above, left| {
            let mut out = Vec::new();
            smooth_row([&[above; 3], &[left, dark, dark], &[dark; 3]], &mut out);
            out[1][0]
        };
        assert_eq!(
            [
                middle(dark, dark),
                middle(light, dark),
                middle(light, light),
                middle(light, text)
            ],
            [0, 10, 60, 0]
        );
    }
}
