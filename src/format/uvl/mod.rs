//! Feature models in the Universal Variability Language, at its Boolean level.
//!
//! Invariant: the problem has one variable per feature and no other, so its models are the valid
//! configurations. An imported model's features follow the line that puts its root into the tree.

mod constraint;
mod lexer;
mod parser;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use self::constraint::{Connective, Step};
pub(super) use self::parser::recognises;
use self::parser::{File, Group, Import, Reference};
use super::input::MAX_HELD_BYTES;
use super::{Input, ReadOptions, Strictness};
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::Problem;
use crate::problem::expr::{Conjunction, Op, TermId};

/// A few files that import each other twice would else stand for a model of any size.
const MAX_IMPORTS: usize = 1 << 12;
const MAX_IMPORT_DEPTH: usize = 32;

pub(super) fn read(text: &str, path: Option<&Path>, options: &ReadOptions) -> Result<Problem> {
    let mut model = Model {
        strictness: options.strictness,
        open_files: path
            .and_then(|path| path.canonicalize().ok())
            .into_iter()
            .collect(),
        ..Model::default()
    };
    let file = parser::parse(text, options.strictness)?;
    model.warnings = model.add(file, path, "")?;
    model.conjunction.clause([Var::from_index(0).positive()]);
    let mut problem = model.conjunction.into_problem(model.vars.len());
    let names = model.vars.into_iter().map(|(name, (var, _))| (var, name));
    (problem.annotations.names, problem.warnings) = (names.collect(), model.warnings);
    Ok(problem)
}

/// The features and constraints of all files so far.
#[derive(Default)]
struct Model {
    strictness: Strictness,
    /// Each feature by its full name, with the line that declares it.
    vars: FxHashMap<String, (Var, usize)>,
    conjunction: Conjunction,
    warnings: Vec<String>,
    /// The files that are being read, outermost first.
    open_files: Vec<PathBuf>,
    imports: usize,
    /// The size of the imported texts and of the full names.
    bytes: usize,
}

impl Model {
    /// Adds a file whose names get `prefix`, and returns its warnings. Its root gets the next variable.
    fn add(&mut self, mut file: File, path: Option<&Path>, prefix: &str) -> Result<Vec<String>> {
        let mut unused: FxHashMap<&str, &Import> = FxHashMap::default();
        for import in &file.imports {
            if unused.insert(&import.alias, import).is_some() {
                let message = format!("two imports are called {}", quoted(&import.alias));
                return Err(Error::at_line(import.path.line, message));
            }
        }
        let mut vars = Vec::new();
        for feature in &file.features {
            vars.push(Var::from_index(self.vars.len()));
            let (name, qualifier) = (
                format!("{prefix}{}", feature.name),
                &feature.name[..feature.qualifier_len],
            );
            match unused.remove(qualifier) {
                Some(import) => file
                    .warnings
                    .extend(self.import(import, feature, path, prefix)?),
                None if qualifier.is_empty() || self.vars.contains_key(&name) => {
                    self.declare(name, feature.line)?
                }
                None => {
                    let message = format!(
                        "{} is not the root of an imported model; a name with a dot goes in double quotes",
                        quoted(&feature.name)
                    );
                    return Err(Error::at_line(feature.line, message));
                }
            }
        }
        for import in file
            .imports
            .iter()
            .filter(|import| unused.contains_key(&*import.alias))
        {
            let (line, name) = (import.path.line, quoted(&import.path.name));
            file.warnings.push(format!(
                "line {line}: the root of {name} is not in the tree, so the import is ignored"
            ));
        }
        file.groups
            .iter()
            .for_each(|group| self.add_group(group, &vars));
        for steps in &file.constraints {
            let term = self.term(steps, prefix, file.namespace.as_deref())?;
            self.conjunction.require_as_clauses_if_few(term);
        }
        Ok(file.warnings)
    }

    fn declare(&mut self, name: String, line: usize) -> Result<()> {
        self.bytes += name.len();
        let fault = if let Some((_, first)) = self.vars.get(&name) {
            format!(
                "the feature {} is declared twice, first on line {first}",
                quoted(&name)
            )
        } else if self.vars.len() == Var::MAX_INPUT {
            format!("there are more than {} features, the limit", Var::MAX_INPUT)
        } else if self.bytes > MAX_HELD_BYTES {
            "the model and its imports are larger than 1 GiB, the limit".to_owned()
        } else {
            self.vars
                .insert(name, (Var::from_index(self.vars.len()), line));
            return Ok(());
        };
        Err(Error::at_line(line, fault))
    }

    /// Adds the model whose root `feature` stands for, and returns its warnings.
    fn import(
        &mut self,
        import: &Import,
        feature: &Reference,
        importer: Option<&Path>,
        prefix: &str,
    ) -> Result<Vec<String>> {
        let fault = |why: &str| {
            let message = format!("cannot import {}: {why}", quoted(&import.path.name));
            Error::at_line(import.path.line, message)
        };
        let folder = importer
            .and_then(Path::parent)
            .ok_or_else(|| fault("the model is not in a file, so nothing lies beside it"))?;
        let pieces = import.path.name.split('.');
        if pieces
            .clone()
            .any(|piece| piece.is_empty() || piece.contains(['/', '\\', ':']))
        {
            return Err(fault(
                "an import names a file beside the model or below it, as `folder.file`",
            ));
        }
        let path = folder
            .join(pieces.collect::<PathBuf>())
            .with_extension("uvl");
        let input = Input::open(&path).map_err(|error| fault(&error.to_string()))?;
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        self.imports += 1;
        if self.open_files.contains(&identity) {
            return Err(fault("the imports form a cycle"));
        } else if self.imports > MAX_IMPORTS || self.open_files.len() > MAX_IMPORT_DEPTH {
            return Err(fault(&format!(
                "the limit is {MAX_IMPORTS} imports, {MAX_IMPORT_DEPTH} deep"
            )));
        }

        let name = input.name().to_owned();
        let text = input.into_text()?;
        self.bytes += text.len();
        let file = parser::parse(&text, self.strictness).map_err(|error| error.in_file(&name))?;
        let root = &file.features[0].name;
        if feature.name[feature.qualifier_len + 1..] != *root {
            let message = format!(
                "{} is not the root of the imported model, which is {}",
                quoted(&feature.name),
                quoted(root)
            );
            return Err(Error::at_line(feature.line, message));
        }
        self.open_files.push(identity);
        let added = self.add(file, Some(&path), &format!("{prefix}{}.", import.alias));
        self.open_files.pop();
        let warnings = added.map_err(|error| error.in_file(&name))?;
        Ok(warnings
            .iter()
            .map(|warning| format!("{name}: {warning}"))
            .collect())
    }

    fn add_group(&mut self, group: &Group, vars: &[Var]) {
        let parent = vars[group.parent];
        let children: Vec<Var> = group.children.iter().map(|&child| vars[child]).collect();
        let (all, min) = (children.len(), group.min.unwrap_or(children.len()));
        let conjunction = &mut self.conjunction;
        for child in &children {
            conjunction.clause([child.negative(), parent.positive()]);
        }
        match (min, group.max.min(all)) {
            (min, max) if min > max => conjunction.clause([parent.negative()]),
            (0, max) if max == all => {}
            (min, _) if min == all => children
                .iter()
                .for_each(|child| conjunction.clause([parent.negative(), child.positive()])),
            (1, max) if max == all => conjunction.clause(
                children
                    .iter()
                    .map(|child| child.positive())
                    .chain([parent.negative()]),
            ),
            (min, max) => {
                // With the case of no parent, the constraint says all that holds among these variables.
                let condition = conjunction.variable(parent);
                let [with, without] = [(min, max), (0, 0)].map(|(min, max)| {
                    let operands: Vec<TermId> = children
                        .iter()
                        .map(|&child| conjunction.variable(child))
                        .collect();
                    conjunction.apply(Op::Count { min, max }, &operands)
                });
                let term = conjunction.apply(Op::Ite, &[condition, with, without]);
                conjunction.require(term);
            }
        }
    }

    fn term(&mut self, steps: &[Step], prefix: &str, namespace: Option<&str>) -> Result<TermId> {
        let mut terms = Vec::new();
        for step in steps {
            let mut pop = || terms.pop().expect("the parser puts operands first");
            let term = match step {
                Step::Feature(feature) => self.operand(feature, prefix, namespace)?,
                Step::Apply(connective) => {
                    let (last, conjunction) = (pop(), &mut self.conjunction);
                    match connective {
                        Connective::Not => conjunction.apply(Op::Not, &[last]),
                        Connective::And => conjunction.apply(Op::And, &[pop(), last]),
                        Connective::Or => conjunction.apply(Op::Or, &[pop(), last]),
                        Connective::Implies | Connective::Iff => {
                            let unless = conjunction.apply(Op::Not, &[pop()]);
                            let op = if *connective == Connective::Iff {
                                Op::Xor
                            } else {
                                Op::Or
                            };
                            conjunction.apply(op, &[unless, last])
                        }
                    }
                }
            };
            terms.push(term);
        }
        Ok(terms[0])
    }

    fn operand(
        &mut self,
        feature: &Reference,
        prefix: &str,
        namespace: Option<&str>,
    ) -> Result<TermId> {
        let name = feature.name.as_str();
        let local = namespace.and_then(|namespace| name.strip_prefix(namespace)?.strip_prefix('.'));
        let mut spellings = [Some(name), local].into_iter().flatten();
        match (
            spellings.find_map(|name| self.vars.get(&format!("{prefix}{name}"))),
            name,
        ) {
            (Some(&(var, _)), _) => Ok(self.conjunction.variable(var)),
            (None, "true" | "false") => {
                Ok(self.conjunction.apply(Op::Constant(name == "true"), &[]))
            }
            (None, _) => Err(Error::at_line(
                feature.line,
                format!(
                    "the constraint names {}, which is no feature in the tree",
                    quoted(name)
                ),
            )),
        }
    }
}
