//! A picture of a diagram as SVG: one row per level, solid high edges and dashed low edges.

mod layout;

use std::fmt::{self, Display, Formatter};

use layout::{Layout, Occupant};

use super::text::one_line;
use crate::bdd::{Diagram, NodeId};
use crate::error::{Error, Result};
use crate::problem::Problem;

const MAX_NODES: usize = 500;
const MAX_LABEL: usize = 32;
const MARGIN: f64 = 20.0;
const SINK_SIDE: f64 = 28.0;

/// Draws a diagram of `problem`. One with more than 500 nodes is refused, since nobody could read it.
///
/// With `numbered`, each inner node N shows the number of its variable c_N in the `plain` encoding.
pub fn draw_svg(diagram: &Diagram, problem: &Problem, numbered: bool) -> Result<String> {
    if diagram.node_count() > MAX_NODES {
        return Err(Error::Usage(format!(
            "the diagram has {} nodes, and a picture of more than {MAX_NODES} cannot be read",
            diagram.node_count()
        )));
    }
    Ok(Picture::new(diagram, problem, numbered).to_string())
}

struct Picture<'a> {
    diagram: &'a Diagram,
    /// The name of each level's variable.
    names: Vec<String>,
    /// The width of the nodes in each row.
    widths: Vec<f64>,
    height: f64,
    /// The distance from one row to the next.
    pitch: f64,
    first_number: Option<usize>,
    layout: Layout,
}

impl<'a> Picture<'a> {
    fn new(diagram: &'a Diagram, problem: &Problem, numbered: bool) -> Self {
        let name = |&var| {
            problem
                .name(var)
                .map_or_else(|| format!("x{var}"), |name| one_line(name).into_owned())
        };
        let names: Vec<String> = diagram.order().iter().map(name).collect();
        let first_number = numbered.then_some(problem.var_count() + 1);
        let number_width = first_number.map_or(0.0, |first| {
            0.8 * text_width(&format!("c={}", first + diagram.node_count()))
        });
        let height: f64 = if numbered { 42.0 } else { 32.0 };
        let width = |name: &String| {
            (text_width(&shortened(name)).max(number_width) + 16.0)
                .max(height)
                .ceil()
        };
        let widths: Vec<f64> = names.iter().map(width).chain([SINK_SIDE]).collect();
        let layout = Layout::of(diagram, |row| widths[row]);
        // Rows of a wide picture stand further apart, so that edges do not run nearly level.
        let pitch = height + (layout.width() / 16.0).clamp(32.0, 160.0).round();
        Self {
            diagram,
            names,
            widths,
            height,
            pitch,
            first_number,
            layout,
        }
    }

    fn centre(&self, row: usize, occupant: Occupant) -> (f64, f64) {
        (
            MARGIN + self.layout.x(row, occupant),
            MARGIN + self.height / 2.0 + self.pitch * row as f64,
        )
    }

    /// The path runs upward from the child, so that dashes coincide where edges share a lane.
    /// It crosses rows vertically and bends only between them, where there are no nodes.
    fn edge(&self, f: &mut Formatter, parent: NodeId, high: bool) -> fmt::Result {
        let child = self.diagram.node(parent).child(high);
        let (top, bottom) = (self.diagram.depth(parent), self.diagram.depth(child));
        let (mut x, y) = self.centre(bottom, Occupant::Node(child));
        let passed = |row| {
            if row == top {
                Occupant::Node(parent)
            } else {
                Occupant::Lane { to: child, high }
            }
        };
        // Low and high edges arrive apart, or the solid one would hide the dashes.
        let aside = if high { 2.0 } else { 8.0 };
        x += (self.centre(bottom - 1, passed(bottom - 1)).0 - x).clamp(-aside, aside);
        let reach = self.height / 2.0;
        write!(
            f,
            r#"<path class="{}" d="M{x} {y}V{}"#,
            if high { "high" } else { "low" },
            y - reach
        )?;
        for row in (top..bottom).rev() {
            let (next_x, y) = self.centre(row, passed(row));
            let (start, end, bend) = (
                y + self.pitch - reach,
                y + reach,
                (self.pitch - self.height) * 0.35,
            );
            if row == top {
                let next_x = next_x + (x - next_x).clamp(-6.0, 6.0);
                let lean = (next_x + (x - next_x) * 0.3).round();
                write!(
                    f,
                    "C{x} {:.0} {lean} {:.0} {next_x} {}",
                    start - bend,
                    end + bend / 2.0,
                    end - 2.0
                )?;
            } else {
                write!(
                    f,
                    "C{x} {:.0} {next_x} {:.0} {next_x} {end}V{}",
                    start - bend,
                    end + bend,
                    y - reach
                )?;
            }
            x = next_x;
        }
        let dashes = if high {
            ""
        } else {
            r#" stroke-dasharray="5 4""#
        };
        let faint = if child == NodeId::FALSE {
            r##" stroke="#a0a8b0""##
        } else {
            ""
        };
        writeln!(f, r#""{dashes}{faint}/>"#)
    }

    fn node(
        &self,
        f: &mut Formatter,
        id: NodeId,
        name: &str,
        number: Option<usize>,
    ) -> fmt::Result {
        let row = self.diagram.depth(id);
        let ((x, y), width) = (self.centre(row, Occupant::Node(id)), self.widths[row]);
        let (class, height, radius, fill) = if id.is_sink() {
            ("sink", SINK_SIDE, 0.0, "#f0f0f0")
        } else {
            ("node", self.height, 16.0, "#e8f0fa")
        };
        let (left, top) = (x - width / 2.0, y - height / 2.0);
        write!(f, r#"<g class="{class}">"#)?;
        let label = shortened(name);
        if label != name {
            write!(f, "<title>{}</title>", escaped(name))?;
        }
        write!(
            f,
            r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{radius}" "#
        )?;
        write!(f, r##"fill="{fill}" stroke="#203040"/>"##)?;
        let baseline = if number.is_some() { y - 2.0 } else { y + 5.0 };
        write!(
            f,
            r#"<text x="{x}" y="{baseline}">{}</text>"#,
            escaped(&label)
        )?;
        if let Some(number) = number {
            write!(
                f,
                r##"<text class="number" x="{x}" y="{}" font-size="11" fill="#a03020">c={number}</text>"##,
                y + 13.0
            )?;
        }
        writeln!(f, "</g>")
    }
}

impl Display for Picture<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let width = (self.layout.width() + 2.0 * MARGIN).ceil();
        let height = 2.0 * MARGIN + self.height + self.pitch * self.names.len() as f64;
        write!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#
        )?;
        writeln!(
            f,
            r#"viewBox="0 0 {width} {height}" font-family="monospace" font-size="14" text-anchor="middle">"#
        )?;
        writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        writeln!(
            f,
            r##"<g fill="none" stroke="#203040" stroke-width="1.3">"##
        )?;
        let nodes = self.diagram.top_down();
        for &id in &nodes {
            self.edge(f, id, false)?;
            self.edge(f, id, true)?;
        }
        writeln!(f, "</g>")?;
        for (index, &id) in nodes.iter().enumerate() {
            self.node(
                f,
                id,
                &self.names[self.diagram.depth(id)],
                self.first_number.map(|first| first + index),
            )?;
        }
        for (value, name) in [(false, "0"), (true, "1")] {
            if self.diagram.as_constant() != Some(!value) {
                self.node(f, NodeId::sink(value), name, None)?;
            }
        }
        writeln!(f, "</svg>")
    }
}

/// The width in a monospace font, where East Asian characters and emoji take two cells.
fn text_width(text: &str) -> f64 {
    text.chars()
        .map(|c| if c < '\u{2E80}' { 8.5 } else { 17.0 })
        .sum()
}

/// A long name without its middle, since such names tend to differ at their ends.
fn shortened(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    if chars.len() <= MAX_LABEL {
        return name.to_owned();
    }
    chars[..MAX_LABEL / 2 - 1]
        .iter()
        .chain(&['…'])
        .chain(&chars[chars.len() - MAX_LABEL / 2..])
        .collect()
}

/// Text without control characters, as XML. The last two characters replaced are not allowed there at all.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
