//! Feature models in the Universal Variability Language, at its Boolean level.
//!
//! An imported model's features follow the line that puts its root into the tree.

mod constraint;
mod lexer;
mod parser;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::constraint::{Connective, Step};
pub(super) use self::parser::recognises;
use self::parser::{File, Import, Reference};
use super::features::FeatureModel;
use super::{Input, ReadOptions, Strictness};
use crate::error::{Error, Result, quoted};
use crate::problem::expr::{Op, TermId};
use crate::problem::{Group, Problem, Statement};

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
    let warnings = model.add(file, text, path, "")?;
    let mut problem = model.features.into_problem(warnings);
    problem.origins_mut().companions = model.imported;
    Ok(problem)
}

/// The features and constraints of all files so far.
#[derive(Default)]
struct Model {
    strictness: Strictness,
    features: FeatureModel,
    /// The files that are being read, outermost first.
    open_files: Vec<PathBuf>,
    imported: Vec<PathBuf>,
}

impl Model {
    /// Adds a file whose names get `prefix`, and returns its warnings. Its root gets the next variable.
    fn add(
        &mut self,
        mut file: File,
        text: &str,
        path: Option<&Path>,
        prefix: &str,
    ) -> Result<Vec<String>> {
        let lines: Vec<&str> = text.lines().collect();
        let imported = path.filter(|_| !prefix.is_empty());
        let imported: Option<Arc<str>> = imported.map(|path| path.to_string_lossy().into());
        let in_file = |statement| Statement {
            file: imported.clone(),
            ..statement
        };
        let whole_line = |line: usize| in_file(Statement::new(line, lines[line - 1]));
        let mut unused: FxHashMap<&str, &Import> = FxHashMap::default();
        for import in &file.imports {
            if unused.insert(&import.alias, import).is_some() {
                let message = format!("two imports are called {}", quoted(&import.alias));
                return Err(Error::at_line(import.path.line, message));
            }
        }
        let mut vars = Vec::new();
        for feature in &file.features {
            vars.push(self.features.next_var());
            let (name, qualifier) = (
                format!("{prefix}{}", feature.name),
                &feature.name[..feature.qualifier_len],
            );
            match unused.remove(qualifier) {
                Some(import) => file
                    .warnings
                    .extend(self.import(import, feature, path, prefix)?),
                None if qualifier.is_empty() || self.features.var(&name).is_some() => {
                    self.features.declare(name, whole_line(feature.line))?;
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
        for group in &file.groups {
            let placed = Group {
                parent: vars[group.parent],
                children: group.children.iter().map(|&child| vars[child]).collect(),
                min: group.min.unwrap_or(group.children.len()),
                max: group.max,
            };
            self.features
                .add_group(placed, Some(whole_line(group.line)));
        }
        for (steps, statement) in file.constraints {
            let term = self.term(&steps, prefix, file.namespace.as_deref())?;
            self.features.conjunction.cite(in_file(statement));
            self.features.conjunction.require_as_clauses_if_few(term);
        }
        Ok(file.warnings)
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
        self.imported.push(path.clone());
        if self.open_files.contains(&identity) {
            return Err(fault("the imports form a cycle"));
        } else if self.imported.len() > MAX_IMPORTS || self.open_files.len() > MAX_IMPORT_DEPTH {
            return Err(fault(&format!(
                "the limit is {MAX_IMPORTS} imports, {MAX_IMPORT_DEPTH} deep"
            )));
        }

        let name = input.name().to_owned();
        let text = input.into_text()?;
        self.features.bytes += text.len();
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
        let added = self.add(
            file,
            &text,
            Some(&path),
            &format!("{prefix}{}.", import.alias),
        );
        self.open_files.pop();
        let warnings = added.map_err(|error| error.in_file(&name))?;
        Ok(warnings
            .iter()
            .map(|warning| format!("{name}: {warning}"))
            .collect())
    }

    fn term(&mut self, steps: &[Step], prefix: &str, namespace: Option<&str>) -> Result<TermId> {
        let mut terms = Vec::new();
        for step in steps {
            let mut pop = || terms.pop().expect("the parser puts operands first");
            let term = match step {
                Step::Feature(feature) => self.operand(feature, prefix, namespace)?,
                Step::Apply(connective) => {
                    let (last, conjunction) = (pop(), &mut self.features.conjunction);
                    match connective {
                        Connective::Not => conjunction.apply(Op::Not, &[last]),
                        Connective::And => conjunction.apply(Op::And, &[pop(), last]),
                        Connective::Or => conjunction.apply(Op::Or, &[pop(), last]),
                        Connective::Implies => conjunction.implies(pop(), last),
                        Connective::Iff => conjunction.iff(pop(), last),
                        Connective::Excludes => {
                            let absent = conjunction.apply(Op::Not, &[last]);
                            conjunction.implies(pop(), absent)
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
            spellings.find_map(|name| self.features.var(&format!("{prefix}{name}"))),
            name,
        ) {
            (Some(var), _) => Ok(self.features.conjunction.variable(var)),
            (None, "true" | "false") => Ok(self
                .features
                .conjunction
                .apply(Op::Constant(name == "true"), &[])),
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
