//! A page as one HTML file, with its pictures and its style inside and with no script.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use fringeview_analysis::health::Verdict;
use fringeview_view::counted;

use super::context::run_label;
use super::markup::Markup;
use super::page::{Art, Block, Cell, Column, Figure, Medium, Page, Section, Table};

/// The policy has the browser refuse any request and any script, whatever the page may hold.
const HEAD: &str = concat!(
    "<meta charset=\"utf-8\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; ",
    "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<link rel=\"icon\" href=\"data:,\">\n",
    "<style>\n",
    include_str!("../../assets/report.css"),
    "</style>\n",
);
const PROGRAM: &str = concat!("Report by fringeview ", env!("CARGO_PKG_VERSION"));
/// A longer table may go on over the end of a page.
const MOST_LINES_KEPT_TOGETHER: usize = 14;
/// Across the whole page, the eye would lose its row between so few columns.
const MOST_COLUMNS_OF_A_NARROW_TABLE: usize = 4;

pub(super) fn document(page: &Page) -> String {
    let mut html = Markup::default();
    html.fixed("<!DOCTYPE html>\n");
    html.element("html", &[("lang", "en")], |html| {
        html.element("head", &[], |html| {
            html.fixed(HEAD);
            html.leaf("title", "", &page.title);
        });
        html.element("body", &[], |html| {
            html.element("header", &[], |html| front(html, page));
            html.element("main", &[], |html| {
                for (index, section) in page.sections.iter().enumerate() {
                    html.element("section", &[("id", &anchor(index))], |html| {
                        section_body(html, index, section);
                    });
                }
            });
        });
    });
    html.finish()
}

fn anchor(section: usize) -> String {
    format!("section-{}", section + 1)
}

fn link(html: &mut Markup, section: usize, text: &str) {
    let target = format!("#{}", anchor(section));
    html.element("a", &[("href", &target)], |html| html.text(text));
}

/// The title, and all that a reader must know who reads no further.
fn front(html: &mut Markup, page: &Page) {
    html.leaf("p", "program", PROGRAM);
    html.leaf("h1", "", &page.title);
    html.element("ul", &[("class", "runs")], |html| {
        for (run, name) in page.runs.iter().enumerate() {
            html.element("li", &[], |html| {
                if page.runs.len() > 1 {
                    html.leaf("b", "", &format!("{} ", run_label(run)));
                }
                html.text(name);
            });
        }
    });
    remarks(html, "warnings", "Warnings", &page.warnings);
    let incomplete = page
        .sections
        .iter()
        .filter(|section| !section.gaps.is_empty());
    let incomplete: Vec<&str> = incomplete.map(|section| &section.heading[..]).collect();
    if !incomplete.is_empty() {
        let heading = format!(
            "Something is missing in {}",
            counted(incomplete.len(), "section")
        );
        remarks(html, "gaps", &heading, &[incomplete.join("; ")]);
    }
    let glance = at_a_glance(page);
    if !glance.rows.is_empty() {
        html.element("div", &[("class", "glance")], |html| {
            html.leaf("h2", "", "At a glance");
            table(html, &glance);
        });
    }
    if page.sections.len() > 2 {
        html.element("nav", &[], |html| {
            html.element("ol", &[], |html| {
                for (index, section) in page.sections.iter().enumerate() {
                    html.element("li", &[], |html| link(html, index, &section.heading));
                }
            });
        });
    }
}

fn at_a_glance(page: &Page) -> Table {
    let mut table = Table {
        fitting_columns: 3,
        ..Table::named_by(&[""])
    };
    for run in 0..page.runs.len() {
        let heading = (page.runs.len() > 1).then(|| run_label(run));
        table
            .columns
            .push(Column::words(heading.unwrap_or_default()));
    }
    for (index, section) in page.sections.iter().enumerate() {
        let Some(headline) = &section.headline else {
            continue;
        };
        let mut row = vec![Cell {
            link: Some(index),
            ..Cell::from(&section.heading[..]).with(&headline.subject)
        }];
        row.extend(headline.cells.iter().cloned().map(Cell::or_missing));
        table.rows.push(row);
    }
    table
}

fn section_body(html: &mut Markup, index: usize, section: &Section) {
    html.element("h2", &[], |html| {
        html.leaf("span", "count", &format!("{} ", index + 1));
        html.leaf("span", "name", &section.heading);
    });
    if let Some(text) = &section.text {
        html.leaf("p", "text", text);
    }
    remarks(html, "gaps", "Missing", &section.gaps);
    for block in &section.blocks {
        match block {
            Block::Table(content) => table(html, content),
            Block::Figures(all, medium) => figures(html, all, *medium, &section.heading),
        }
    }
    if !section.notes.is_empty() {
        html.element("ul", &[("class", "notes")], |html| {
            for note in &section.notes {
                html.leaf("li", "", note);
            }
        });
    }
}

fn remarks(html: &mut Markup, class: &'static str, heading: &str, lines: &[String]) {
    if lines.is_empty() {
        return;
    }
    html.element("aside", &[("class", class)], |html| {
        html.leaf("b", "", heading);
        html.element("ul", &[], |html| {
            for line in lines {
                html.leaf("li", "", line);
            }
        });
    });
}

/// Each row of figures is an element of its own, so that a page can end between them.
fn figures(html: &mut Markup, all: &[Figure], medium: Medium, heading: &str) {
    let class = match medium {
        Medium::Any => "figures",
        Medium::Screen => "figures moving",
        Medium::Paper => "figures still",
    };
    let per_row = if all[0].is_half { 2 } else { 1 };
    for row in all.chunks(per_row) {
        html.element("div", &[("class", class)], |html| {
            for one in row {
                let class = if one.is_half { "half" } else { "" };
                html.element("figure", &[("class", class)], |html| {
                    figure(html, one, heading)
                });
            }
        });
    }
}

fn figure(html: &mut Markup, figure: &Figure, heading: &str) {
    match &figure.art {
        Art::Chart(drawing) => html.chart(drawing),
        Art::Raster {
            media_type,
            size,
            bytes,
        } => {
            let source = format!("data:{media_type};base64,{}", STANDARD.encode(bytes));
            let [width, height] = size.map(|side| side.to_string());
            let attributes = [
                ("alt", heading),
                ("width", &width),
                ("height", &height),
                ("src", &source),
            ];
            html.start("img", &attributes);
        }
    }
    html.element("figcaption", &[], |html| {
        if !figure.title.is_empty() {
            html.leaf("b", "", &figure.title);
        }
        for line in figure.lines.iter().filter(|line| !line.is_empty()) {
            html.leaf("span", "", line);
        }
    });
}

/// Columns that do not fit the page go on in further tables, whose rows are named again.
fn table(html: &mut Markup, table: &Table) {
    let (naming, all) = (table.naming_columns, table.columns.len());
    let (printed, folded) = table
        .rows
        .split_at(table.printed_rows.min(table.rows.len()));
    let starts = (naming..all.max(naming + 1)).step_by(table.fitting_columns);
    for start in starts {
        let own = start..all.min(start + table.fitting_columns);
        let columns: Vec<usize> = (0..naming).chain(own).collect();
        grid(html, table, &columns, printed);
        if folded.is_empty() {
            continue;
        }
        let rest = counted(folded.len(), "more row");
        html.element("details", &[], |html| {
            html.leaf("summary", "", &rest);
            grid(html, table, &columns, folded);
        });
        html.leaf("p", "unprinted", &format!("The HTML file has {rest}."));
    }
}

fn grid(html: &mut Markup, table: &Table, columns: &[usize], rows: &[Vec<Cell>]) {
    let mut classes = Vec::new();
    let lines_of = |row: &Vec<Cell>| row.iter().map(|cell| 1 + cell.details.len()).max();
    if rows.iter().filter_map(lines_of).sum::<usize>() <= MOST_LINES_KEPT_TOGETHER {
        classes.push("short");
    }
    if table.columns.iter().all(|column| !column.has_numbers) {
        classes.push("words");
    } else if columns.len() <= MOST_COLUMNS_OF_A_NARROW_TABLE {
        classes.push("narrow");
    }
    let has_headings = table
        .columns
        .iter()
        .any(|column| !column.heading.text.is_empty());
    html.element("table", &[("class", &classes.join(" "))], |html| {
        if has_headings {
            html.element("thead", &[], |html| {
                html.element("tr", &[], |html| {
                    for &column in columns {
                        cell(html, "th", table, column, &table.columns[column].heading);
                    }
                });
            });
        }
        html.element("tbody", &[], |html| {
            for row in rows {
                html.element("tr", &[], |html| {
                    for &column in columns {
                        cell(html, "td", table, column, &row[column]);
                    }
                });
            }
        });
    });
}

fn cell(html: &mut Markup, tag: &'static str, table: &Table, column: usize, cell: &Cell) {
    let class = if table.columns[column].has_numbers {
        "number"
    } else if column < table.naming_columns {
        "naming"
    } else {
        ""
    };
    let style = cell.shade.map(|shade| format!("--shade: {shade:.2}"));
    let attributes = [("class", class), ("style", &style.unwrap_or_default())];
    html.element(tag, &attributes, |html| {
        match cell.verdict {
            Some(Verdict::Pass) => html.leaf("b", "verdict pass", "pass"),
            Some(Verdict::Fail) => html.leaf("b", "verdict fail", "fail"),
            Some(Verdict::Unknown) => html.leaf("b", "verdict unknown", "unknown"),
            None => {}
        }
        match cell.link {
            Some(section) => link(html, section, &cell.text),
            None => html.leaf("span", "", &cell.text),
        }
        for detail in &cell.details {
            html.leaf("small", "", detail);
        }
    });
}
