//! SVG, read back from its geometry alone, as an eye would read it.

use itertools::Itertools;
use roxmltree::{Document, Node};

use crate::common::longedge;
use crate::{formula, table_of};

struct Shape {
    label: String,
    number: Option<i32>,
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

struct Picture {
    shapes: Vec<Shape>,
    /// The parent, whether the line is solid, and the child.
    edges: Vec<(usize, bool, usize)>,
}

impl Picture {
    fn of(args: &[&str]) -> Self {
        let svg = longedge(&[&["compile", "--to", "svg"], args].concat(), "").expect(0);
        let document = Document::parse(&svg).unwrap();
        let shape = |group: Node| {
            let rect = group.children().find(|child| child.has_tag_name("rect"))?;
            let [left, top, width, height] = ["x", "y", "width", "height"]
                .map(|name| rect.attribute(name).unwrap().parse().unwrap());
            let mut texts = group
                .children()
                .filter(|child| child.has_tag_name("text"))
                .filter_map(|text| text.text());
            let (label, number) = (
                texts.next()?.to_owned(),
                texts.next().map(|text| text[2..].parse().unwrap()),
            );
            Some(Shape {
                label,
                number,
                left,
                top,
                right: left + width,
                bottom: top + height,
            })
        };
        let shapes = document
            .descendants()
            .filter(|node| node.has_tag_name("g"))
            .filter_map(shape)
            .collect_vec();
        let at = |x: f64, y: f64| {
            shapes
                .iter()
                .position(|s| s.left <= x && x <= s.right && s.top <= y && y <= s.bottom)
                .unwrap()
        };
        let edge = |path: Node| {
            let numbers = path
                .attribute("d")
                .unwrap()
                .split([' ', 'M', 'V', 'C'])
                .filter_map(|word| word.parse().ok())
                .collect_vec();
            let [x, y, .., end_x, end_y] = numbers[..] else {
                panic!("the path is too short")
            };
            (
                at(end_x, end_y),
                !path.has_attribute("stroke-dasharray"),
                at(x, y),
            )
        };
        let edges = document
            .descendants()
            .filter(|node| node.has_tag_name("path"))
            .map(edge)
            .collect();
        Self { shapes, edges }
    }

    fn child(&self, shape: usize, high: bool) -> Option<usize> {
        self.edges
            .iter()
            .find(|edge| (edge.0, edge.1) == (shape, high))
            .map(|edge| edge.2)
    }

    fn holds(&self, value_of: impl Fn(&str) -> bool) -> bool {
        let mut shape = self
            .shapes
            .iter()
            .position_min_by(|a, b| a.top.total_cmp(&b.top))
            .unwrap();
        while self.child(shape, true).is_some() {
            shape = self
                .child(shape, value_of(&self.shapes[shape].label))
                .unwrap();
        }
        self.shapes[shape].label == "1"
    }
}

#[test]
fn following_the_lines_gives_the_function() {
    for text in [
        "(a & b) | (!b & c)",
        "exactly(2, a, b, c, d, e) | f & !a",
        "a ^ b ^ c & d",
        "a | !a",
        "a & !a",
    ] {
        let (problem, picture) = (formula(text), Picture::of(&["-e", text]));
        let drawn =
            |values: &[bool]| picture.holds(|name| values[usize::from(name.as_bytes()[0] - b'a')]);
        assert_eq!(
            table_of(problem.var_count(), drawn),
            table_of(problem.var_count(), |values| problem.holds_under(values))
        );
        for [a, b] in picture.shapes.iter().array_combinations() {
            assert!(
                a.right < b.left || b.right < a.left || a.bottom < b.top || b.bottom < a.top,
                "{text}: nodes overlap"
            );
            assert!(
                a.label != b.label || a.top == b.top,
                "{text}: a level takes two rows"
            );
        }
    }
}

#[test]
fn the_numbers_are_those_of_the_plain_encoding() {
    for text in [
        "(a & b) | (!b & c)",
        "exactly(2, a, b, c, d)",
        "(a <-> c) & (b | d)",
        "a & (b | c)",
    ] {
        let text = &format!("vars a b c d; {text}");
        let picture = Picture::of(&["-e", text, "--order", "input", "--numbers"]);
        let encoded =
            longedge(&["-e", text, "--order", "input", "--encoding", "plain"], "").expect(0);
        let literals = |line: &str| {
            line.split(' ')
                .filter_map(|word| word.parse().ok())
                .filter(|&lit: &i32| lit != 0)
                .sorted()
                .collect_vec()
        };
        let clauses = encoded
            .lines()
            .filter(|line| !line.starts_with(['c', 'p']))
            .map(literals)
            .collect_vec();
        for &(parent, high, child) in &picture.edges {
            let (Some(c_parent), Some(c_child)) =
                (picture.shapes[parent].number, picture.shapes[child].number)
            else {
                continue;
            };
            let var = i32::from(picture.shapes[parent].label.as_bytes()[0] - b'a') + 1;
            // Rules 3 and 4.
            let rule = [c_child, if high { -var } else { var }, -c_parent]
                .into_iter()
                .sorted()
                .collect_vec();
            assert!(
                clauses.contains(&rule),
                "{text}: {rule:?} is not in\n{encoded}"
            );
        }
        assert_eq!(
            picture
                .shapes
                .iter()
                .filter(|shape| shape.number.is_none())
                .count(),
            2
        );
    }
}

#[test]
fn a_diagram_too_large_to_read_is_refused_with_advice() {
    let text = format!(
        "exactly(30, {})",
        (0..60).map(|var| format!("v{var}")).join(", ")
    );
    longedge(&["compile", "-e", &text, "--to", "svg"], "").expect_error(2, "--to dot");
}
