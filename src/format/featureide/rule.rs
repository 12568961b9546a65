//! A cross-tree constraint: its term, and its text in UVL's notation.

use super::document::Element;
use crate::error::{Error, Result, quoted};
use crate::format::features::FeatureModel;
use crate::problem::expr::{Op, TermId};

/// The term for the element at `root`. Its descendants follow it in the list.
pub(super) fn term(elements: &[Element], root: usize, model: &mut FeatureModel) -> Result<TermId> {
    let mut last = root;
    while let Some(&child) = elements[last].children.last() {
        last = child;
    }
    // Going backwards leaves an element's operands on top of the stack, the first one topmost.
    let mut terms: Vec<TermId> = Vec::new();
    for element in elements[root..=last].iter().rev() {
        let mut operands = terms.split_off(terms.len() - element.children.len());
        operands.reverse();
        let var = (element.name == "var")
            .then(|| (model.var(&element.text)).or_else(|| model.var(element.text.trim())));
        let conjunction = &mut model.conjunction;
        terms.push(match (element.name, &operands[..]) {
            ("var", []) => conjunction.variable(var.flatten().ok_or_else(|| unknown(element))?),
            ("not", [_]) => conjunction.apply(Op::Not, &operands),
            ("conj" | "disj", &[only]) => only,
            ("conj" | "disj", []) => conjunction.apply(Op::Constant(element.name == "conj"), &[]),
            ("conj", _) => conjunction.apply(Op::And, &operands),
            ("disj", _) => conjunction.apply(Op::Or, &operands),
            ("imp", &[left, right]) => conjunction.implies(left, right),
            ("eq", &[left, right]) => conjunction.iff(left, right),
            ("atmost1", [] | [_]) => conjunction.apply(Op::Constant(true), &[]),
            ("atmost1", _) => conjunction.apply(Op::Count { min: 0, max: 1 }, &operands),
            ("var", _) => return Err(element.error("should hold only the name of a feature")),
            ("not", _) => return Err(element.error("takes one operand")),
            ("imp" | "eq", _) => return Err(element.error("takes two operands")),
            _ => {
                let known = "var, not, conj, disj, imp, eq and atmost1";
                return Err(element.error(format_args!("is no operator; a rule has {known}")));
            }
        });
    }
    Ok(terms[0])
}

fn unknown(var: &Element) -> Error {
    let name = quoted(&var.text);
    let message = format!("the constraint names {name}, which is no feature in the tree");
    Error::at_line(var.line, message)
}

/// The formula that `term` has accepted, on one line.
pub(super) fn text(elements: &[Element], root: usize) -> String {
    enum Piece {
        /// With the element around it.
        Element(usize, Option<usize>),
        Sign(&'static str),
    }
    let (mut text, mut pending) = (String::new(), vec![Piece::Element(root, None)]);
    while let Some(piece) = pending.pop() {
        let (place, outer) = match piece {
            Piece::Element(place, outer) => (place, outer.map(|outer| elements[outer].name)),
            Piece::Sign(sign) => {
                text += sign;
                continue;
            }
        };
        let Element { name, children, .. } = &elements[place];
        let is_bare = outer.is_none_or(|outer| outer == *name && matches!(outer, "conj" | "disj"));
        let (open, close) = if is_bare { ("", "") } else { ("(", ")") };
        let (open, between, close) = match *name {
            "var" => {
                let feature = elements[place].text.trim();
                let is_plain = feature.chars().all(|c| c.is_alphanumeric() || c == '_');
                let quote = if is_plain { "" } else { "\"" };
                text.extend([quote, feature, quote]);
                continue;
            }
            "conj" if children.is_empty() => ("true", "", ""),
            "disj" if children.is_empty() => ("false", "", ""),
            "not" => ("!", "", ""),
            "atmost1" => ("atmost1(", ", ", ")"),
            "conj" => (open, " & ", close),
            "disj" => (open, " | ", close),
            "imp" => (open, " => ", close),
            _ => (open, " <=> ", close),
        };
        text += open;
        pending.push(Piece::Sign(close));
        for (at, &child) in children.iter().enumerate().rev() {
            pending.push(Piece::Element(child, Some(place)));
            pending.extend((at > 0).then_some(Piece::Sign(between)));
        }
    }
    text
}
