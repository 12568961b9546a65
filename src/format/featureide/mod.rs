//! FeatureIDE's XML, plain and extended, with the meaning that FeatureIDE gives it.
//!
//! Where FeatureIDE would skip a feature or a part of a rule with a warning, this reader refuses
//! the file, since the rest would be another model.

mod document;
mod rule;

use itertools::Itertools;

use self::document::Element;
use super::features::FeatureModel;
use super::{ReadOptions, Strictness, foreign};
use crate::cnf::Var;
use crate::error::{Cause, Error, Result, quoted};
use crate::problem::{Group, Problem, Statement};

const ROOTS: [&str; 2] = ["featureModel", "extendedFeatureModel"];
const FEATURES: [&str; 4] = ["and", "or", "alt", "feature"];
/// What may stand in a feature or a rule, and has no bearing on the configurations.
const NOTES: [&str; 5] = ["description", "graphics", "property", "attribute", "tags"];
const OTHER_SECTIONS: [&str; 4] = ["properties", "calculations", "comments", "featureOrder"];
const ATTRIBUTES: [&str; 6] = [
    "name",
    "mandatory",
    "abstract",
    "hidden",
    "implicit",
    "coordinates",
];

pub(super) fn recognises(head: &[u8]) -> bool {
    foreign::root_element(head).is_some_and(|root| ROOTS.iter().any(|name| name.as_bytes() == root))
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Problem> {
    let elements = document::parse(text)?;
    let root = &elements[0];
    if !ROOTS.contains(&root.name) {
        let refusal = foreign::markup(root.tag.as_bytes());
        return Err(Error::at_line(
            root.line,
            refusal.unwrap_or("this is no feature model"),
        ));
    }
    let mut reader = Reader {
        elements: &elements,
        strictness: options.strictness,
        model: FeatureModel::default(),
        warnings: Vec::new(),
    };
    let (mut trees, mut rules) = (Vec::new(), Vec::new());
    for section in root.children.iter().map(|&place| &elements[place]) {
        match section.name {
            "struct" => trees.extend(reader.features_in(section)?),
            "constraints" => rules.extend(&section.children),
            name if OTHER_SECTIONS.contains(&name) => {}
            _ => reader.skip(section)?,
        }
    }
    match trees[..] {
        [] => return Err(root.error("has no `<struct>` with a root feature")),
        [tree] => reader.tree(tree)?,
        [_, second, ..] => return Err(elements[second].error("is a second root")),
    }
    rules
        .into_iter()
        .try_for_each(|place: usize| reader.rule(&elements[place]))?;
    Ok(reader.model.into_problem(reader.warnings))
}

struct Reader<'a> {
    elements: &'a [Element<'a>],
    strictness: Strictness,
    model: FeatureModel,
    warnings: Vec<String>,
}

impl Reader<'_> {
    /// Notes what FeatureIDE passes over too.
    fn doubt(&mut self, line: usize, what: String) -> Result<()> {
        const SHOWN: usize = 8;
        if self.strictness == Strictness::Strict {
            return Err(Error::at_line(line, what).because(Cause::NotStrict));
        } else if self.warnings.len() < SHOWN {
            self.warnings.push(format!("line {line}: {what}"));
        }
        Ok(())
    }

    /// Passes over an unknown element, unless it seems to hold a part of the model.
    fn skip(&mut self, unknown: &Element) -> Result<()> {
        let mut pending = vec![unknown];
        while let Some(element) = pending.pop() {
            if FEATURES.contains(&element.name) || element.name == "var" {
                return Err(unknown.error("is unknown here, and has features in it"));
            }
            pending.extend(element.children.iter().map(|&place| &self.elements[place]));
        }
        self.doubt(
            unknown.line,
            format!("{} is unknown here, and is skipped", unknown.shown()),
        )
    }

    fn features_in(&mut self, parent: &Element) -> Result<Vec<usize>> {
        let mut features = Vec::new();
        for &place in &parent.children {
            match &self.elements[place] {
                child if FEATURES.contains(&child.name) => features.push(place),
                child if NOTES.contains(&child.name) => {}
                child if child.attribute("name").is_some() => {
                    return Err(child.error("is no kind of feature: write and, or, alt or feature"));
                }
                child => self.skip(child)?,
            }
        }
        Ok(features)
    }

    fn declare(&mut self, feature: &Element) -> Result<Var> {
        for (key, value) in &feature.attributes {
            if !ATTRIBUTES.contains(&key.as_str()) {
                self.doubt(
                    feature.line,
                    format!("the attribute {} is unknown", quoted(key)),
                )?;
            } else if key == "mandatory" && value != "true" && value != "false" {
                let what = format!("mandatory={} means false to FeatureIDE", quoted(value));
                self.doubt(feature.line, what)?;
            }
        }
        let name = feature.attribute("name").filter(|name| !name.is_empty());
        let name = name.ok_or_else(|| feature.error("has no name"))?;
        self.model
            .declare(name.to_owned(), Statement::new(feature.line, feature.tag))
    }

    /// Numbers the features in the file's order, and adds their groups.
    fn tree(&mut self, root: usize) -> Result<()> {
        let (mut pending, mut parents) = (vec![root], Vec::new());
        let mut vars = vec![None; self.elements.len()];
        while let Some(place) = pending.pop() {
            let feature = &self.elements[place];
            let (var, children) = (self.declare(feature)?, self.features_in(feature)?);
            vars[place] = Some(var);
            pending.extend(children.iter().rev());
            parents.push((var, feature.name, children));
        }
        for (parent, kind, children) in parents {
            // Below `or` and `alt` the attribute has no effect.
            let is_mandatory =
                |place: &&usize| self.elements[**place].attribute("mandatory") == Some("true");
            let (mandatory, optional): (Vec<usize>, Vec<usize>) =
                children.iter().partition(is_mandatory);
            let groups = match kind {
                "or" => vec![(1, usize::MAX, children)],
                "alt" => vec![(1, 1, children)],
                _ => vec![
                    (mandatory.len(), usize::MAX, mandatory),
                    (0, usize::MAX, optional),
                ],
            };
            for (min, max, children) in groups.into_iter().filter(|group| !group.2.is_empty()) {
                let children = children.iter().filter_map(|&place| vars[place]).collect();
                self.model.add_group(
                    Group {
                        parent,
                        children,
                        min,
                        max,
                    },
                    None,
                );
            }
        }
        Ok(())
    }

    fn rule(&mut self, rule: &Element) -> Result<()> {
        if rule.name != "rule" {
            return self.skip(rule);
        }
        let is_formula = |place: &&usize| !NOTES.contains(&self.elements[**place].name);
        match rule.children.iter().filter(is_formula).at_most_one() {
            Ok(None) => self.doubt(rule.line, "an empty rule is skipped".to_owned()),
            Ok(Some(&root)) => {
                let term = rule::term(self.elements, root, &mut self.model)?;
                let statement = Statement::new(rule.line, &rule::text(self.elements, root));
                self.model.conjunction.cite(statement);
                self.model.conjunction.require_as_clauses_if_few(term);
                Ok(())
            }
            Err(_) => Err(rule.error("has several formulas; put them in one `<conj>`")),
        }
    }
}
