//! Writes a chart's marks as SVG. Its words stay text, so they can be edited and searched.

use egui::{Align, Color32};

use super::ChartDrawing;
use super::marks::{Mark, Text};
use crate::terminal::printable;

impl ChartDrawing {
    pub fn to_svg(&self, is_transparent: bool) -> String {
        self.svg("area", is_transparent)
    }

    /// The charts of one page share their ids, so each needs a number of its own.
    pub fn to_inline_svg(&self, number: usize) -> String {
        self.svg(&format!("area-{number}"), true)
    }

    fn svg(&self, clip_id: &str, is_transparent: bool) -> String {
        let ([width, height], clip): ([f32; 2], _) = (self.whole.size().into(), self.clip());
        let mut lines = vec![
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#),
            format!(
                r#"  viewBox="0 0 {width} {height}" font-family="Inter, Helvetica, Arial, sans-serif">"#
            ),
            format!(
                r#"<clipPath id="{clip_id}"><rect x="{}" y="{}" width="{}" height="{}"/></clipPath>"#,
                clip.left(),
                clip.top(),
                clip.width(),
                clip.height()
            ),
        ];
        if !is_transparent {
            lines.push(format!(
                r#"<rect width="100%" height="100%" fill="{}"/>"#,
                hex(self.paper)
            ));
        }
        lines.extend(self.marks.iter().map(|mark| element(mark, clip_id)));
        lines.join("\n") + "\n</svg>\n"
    }
}

fn hex(colour: Color32) -> String {
    format!("#{:02x}{:02x}{:02x}", colour.r(), colour.g(), colour.b())
}

fn element(mark: &Mark, clip_id: &str) -> String {
    match mark {
        Mark::Line {
            points,
            width,
            colour,
            is_dashed,
            is_clipped,
        } => {
            let points: Vec<String> = points
                .iter()
                .map(|point| format!("{:.2},{:.2}", point.x, point.y))
                .collect();
            let dashes = if *is_dashed {
                r#" stroke-dasharray="6 3""#
            } else {
                ""
            };
            let clip = if *is_clipped {
                format!(r#" clip-path="url(#{clip_id})""#)
            } else {
                String::new()
            };
            let stroke = format!(
                r#"stroke="{}" stroke-width="{width}" stroke-linejoin="round""#,
                hex(*colour)
            );
            format!(
                r#"<polyline points="{}" fill="none" {stroke}{dashes}{clip}/>"#,
                points.join(" ")
            )
        }
        Mark::Dot { at, radius, colour } => {
            format!(
                r#"<circle cx="{:.2}" cy="{:.2}" r="{radius}" fill="{}"/>"#,
                at.x,
                at.y,
                hex(*colour)
            )
        }
        Mark::Text(text) => text_element(text),
    }
}

fn text_element(text: &Text) -> String {
    let anchor = match text.anchor.x() {
        Align::Min => "start",
        Align::Center => "middle",
        Align::Max => "end",
    };
    // Office programs ignore the attribute that would centre a line on its place.
    let (x, baseline) = (text.at.x, text.rect().center().y + 0.36 * text.size);
    let mut attributes = format!(
        r#"font-size="{}" fill="{}" text-anchor="{anchor}""#,
        text.size,
        hex(text.colour)
    );
    if text.is_strong {
        attributes += r#" font-weight="600""#;
    }
    if text.is_upright {
        attributes += &format!(r#" transform="rotate(-90 {x:.2} {:.2})""#, text.at.y);
    }
    let words = printable(&text.text.replace(char::is_control, " "))
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(r#"<text x="{x:.2}" y="{baseline:.2}" {attributes}>{words}</text>"#)
}
