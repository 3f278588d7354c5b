//! Curves as a chart, for the plot pane and for its picture.

use egui::{Color32, Ui};
use egui_plot::{Corner, GridInput, GridMark, Legend, Line, Plot, PlotResponse, Points, VLine};
use fringeview_analysis::Series;
use fringeview_view::short;

const COLOURS: [[u8; 3]; 8] = [
    [46, 126, 226],
    [236, 122, 24],
    [40, 166, 84],
    [222, 58, 62],
    [150, 98, 214],
    [20, 168, 178],
    [204, 84, 166],
    [164, 148, 20],
];

pub(crate) fn curve_colour(number: usize) -> Color32 {
    super::pen::colour(COLOURS[number % COLOURS.len()])
}

/// Where the timeline stands.
pub(crate) enum Cursor {
    None,
    Time(f64),
    /// A cross plot has one point for each curve.
    Points(Vec<[f64; 2]>),
}

/// Each curve comes with the number that gives it its colour.
pub(crate) fn chart(
    ui: &mut Ui,
    curves: &[(usize, &Series)],
    cursor: Cursor,
    with_legend: bool,
) -> PlotResponse<()> {
    // Zoom is remembered for as long as the curves stay the same.
    let identity: Vec<_> = curves
        .iter()
        .map(|(_, series)| (&series.name, &series.abscissa))
        .collect();
    let mut abscissas: Vec<&str> = curves
        .iter()
        .map(|(_, series)| &series.abscissa[..])
        .collect();
    abscissas.dedup();
    let tick = |mark: GridMark, _: &_| short(mark.value, 7);
    let mut plot = Plot::new(identity)
        .x_axis_label(abscissas.join("; "))
        .x_axis_formatter(tick)
        .y_axis_formatter(tick)
        .y_axis_min_width(48.0)
        .x_grid_spacer(|input| round_marks(input, 10.0))
        .y_grid_spacer(|input| round_marks(input, 4.0))
        .grid_color(ui.visuals().text_color().gamma_multiply(0.18))
        .grid_fade(0.0);
    if with_legend {
        plot = plot.legend(
            Legend::default()
                .position(Corner::LeftTop)
                .follow_insertion_order(true),
        );
    }
    let ink = ui.visuals().strong_text_color();
    plot.show(ui, move |plot| {
        for &(number, series) in curves {
            // A missing value is a gap, not a line across it.
            for run in series
                .points
                .split(|[x, y]| !x.is_finite() || !y.is_finite())
                .filter(|run| !run.is_empty())
            {
                match run {
                    [only] => plot.points(
                        Points::new(&series.name, *only)
                            .radius(2.5)
                            .color(curve_colour(number)),
                    ),
                    _ => plot.line(
                        Line::new(&series.name, run.to_vec())
                            .width(1.8)
                            .color(curve_colour(number)),
                    ),
                }
            }
        }
        match cursor {
            Cursor::None => {}
            Cursor::Time(time) => plot.vline(
                VLine::new("", time)
                    .width(1.5)
                    .color(ink)
                    .allow_hover(false),
            ),
            Cursor::Points(points) => plot.points(
                Points::new("", points)
                    .radius(4.0)
                    .color(ink)
                    .allow_hover(false),
            ),
        }
    })
}

/// Multiples of 1, 2 or 5 times a power of ten, at least `room` of the finest possible steps apart.
fn round_marks(
    GridInput {
        bounds: (low, high),
        base_step_size,
    }: GridInput,
    room: f64,
) -> Vec<GridMark> {
    let least = room * base_step_size;
    let decade = 10f64.powf(least.log10().floor());
    let step_size = [1.0, 2.0, 5.0]
        .map(|factor| factor * decade)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade);
    let values = (0..200).map(|count| ((low / step_size).ceil() + f64::from(count)) * step_size);
    values
        .take_while(|&value| value <= high)
        .map(|value| GridMark { value, step_size })
        .collect()
}
