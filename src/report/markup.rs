//! Writes HTML in which text cannot become markup.
//!
//! The names of tags and attributes are fixed when the program is built. All else is escaped.

use crate::render::ChartDrawing;
use crate::terminal::printable;

type Attributes<'a> = &'a [(&'static str, &'a str)];

#[derive(Default)]
pub(super) struct Markup {
    written: String,
    chart_count: usize,
}

impl Markup {
    pub fn finish(self) -> String {
        self.written
    }

    /// Adds markup that is part of the program.
    pub fn fixed(&mut self, markup: &'static str) {
        self.written += markup;
    }

    /// Control characters are spelt out, since some turn the numbers after them round.
    pub fn text(&mut self, text: &str) {
        for letter in printable(text).chars() {
            match letter {
                '&' => self.written += "&amp;",
                '<' => self.written += "&lt;",
                '>' => self.written += "&gt;",
                '"' => self.written += "&quot;",
                _ => self.written.push(letter),
            }
        }
    }

    /// Adds a tag that has no end. An attribute with no value is left out.
    pub fn start(&mut self, tag: &'static str, attributes: Attributes) {
        self.written.extend(["<", tag]);
        for (name, value) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
            self.written.extend([" ", name, "=\""]);
            self.text(value);
            self.written.push('"');
        }
        self.written.push('>');
    }

    pub fn element(
        &mut self,
        tag: &'static str,
        attributes: Attributes,
        content: impl FnOnce(&mut Self),
    ) {
        self.start(tag, attributes);
        content(self);
        self.written.extend(["</", tag, ">"]);
        if !matches!(tag, "a" | "b" | "span" | "small" | "td" | "th") {
            self.written.push('\n');
        }
    }

    /// Adds an element with nothing but text in it.
    pub fn leaf(&mut self, tag: &'static str, class: &'static str, text: &str) {
        self.element(tag, &[("class", class)], |markup| markup.text(text));
    }

    /// A chart escapes its own texts.
    pub fn chart(&mut self, drawing: &ChartDrawing) {
        self.chart_count += 1;
        self.written += &drawing.to_inline_svg(self.chart_count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neither_a_text_nor_an_attribute_can_end_itself() {
        let (mut markup, name) = (Markup::default(), "\"><b>&lt;\u{202e}");
        markup.element("p", &[("title", name)], |markup| markup.text(name));
        let escaped = r"&quot;&gt;&lt;b&gt;&amp;lt;\u202e";
        assert_eq!(
            markup.finish(),
            format!("<p title=\"{escaped}\">{escaped}</p>\n")
        );
    }
}
