//! One UVL file: its sections, and the tree that its indentation makes.
//!
//! Levels of features and of groups alternate, so a word's place says which it is. That is why a
//! feature may be called like a keyword.

use std::cmp::Ordering;

use super::constraint::Step;
use super::lexer::{Kind, Lexer, Token};
use crate::error::{Cause, Error, Result, quoted};
use crate::format::Strictness;
use crate::problem::Statement;

const SECTIONS: [&str; 5] = ["namespace", "include", "imports", "features", "constraints"];
const GROUPS: [&str; 4] = ["mandatory", "optional", "or", "alternative"];
const TYPES: [&str; 4] = ["Boolean", "Integer", "Real", "String"];
#[rustfmt::skip]
const OTHER_KEYWORDS: [&str; 12] = [
    "as", "constraint", "cardinality", "len", "sum", "avg", "floor", "ceil", "Type", "Arithmetic",
    "true", "false",
];
/// As in the reference parser.
const TAB_WIDTH: usize = 8;

/// A name, perhaps with the aliases of imports before it.
#[derive(Clone)]
pub(super) struct Reference {
    /// Without quotes, and with dots between the pieces.
    pub(super) name: String,
    /// The length of the pieces before the last.
    pub(super) qualifier_len: usize,
    pub(super) line: usize,
}

pub(super) struct Import {
    pub(super) path: Reference,
    pub(super) alias: String,
}

/// While the parent is selected, so many of the children are. Both are places in `File::features`.
pub(super) struct Group {
    pub(super) parent: usize,
    pub(super) children: Vec<usize>,
    /// None for all of them.
    pub(super) min: Option<usize>,
    pub(super) max: usize,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct File {
    pub(super) namespace: Option<String>,
    pub(super) imports: Vec<Import>,
    /// In the file's order, so the root comes first.
    pub(super) features: Vec<Reference>,
    pub(super) groups: Vec<Group>,
    pub(super) constraints: Vec<(Vec<Step>, Statement)>,
    pub(super) warnings: Vec<String>,
}

pub(super) struct Parser<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) file: File,
    strictness: Strictness,
    warned: Vec<&'static str>,
}

/// A line of the tree that later lines may belong to.
#[derive(Clone, Copy)]
enum Owner {
    Section,
    Feature(usize),
    Group(usize),
}

pub(super) fn parse(text: &str, strictness: Strictness) -> Result<File> {
    let mut parser = Parser {
        lexer: Lexer::new(text),
        file: File::default(),
        strictness,
        warned: Vec::new(),
    };
    parser.sections()?;
    if parser.file.features.is_empty() {
        return Err(Error::input(
            "there is no `features` section with a root: the file may be cut off",
        ));
    }
    if let Some(group) = parser
        .file
        .groups
        .iter()
        .find(|group| group.children.is_empty())
    {
        parser.suspect(
            group.line,
            "a group has no feature; the file may be cut off",
        )?;
        parser
            .file
            .groups
            .retain(|group| !group.children.is_empty());
    }
    Ok(parser.file)
}

/// Whether the text opens with a section of UVL, and goes on as one.
pub(in crate::format) fn recognises(head: &str) -> bool {
    let mut lexer = Lexer::new(head);
    let tokens: Vec<Token> = std::iter::from_fn(|| lexer.next().ok()).take(5).collect();
    let [margin, keyword, second, third, fourth] = tokens[..] else {
        return false;
    };
    match among(keyword, &SECTIONS[..4]) {
        Some("namespace") => second.is_name() && (third.ends_line() || third.is(".")),
        // A formula may start with a variable of such a name.
        Some(_) => {
            let is_indented = width(second.text) > width(margin.text) && third.is_name();
            second.kind == Kind::Line
                && (among(third, &SECTIONS).is_some()
                    || is_indented
                        && (fourth.kind != Kind::Sign || fourth.is("{") || fourth.is(".")))
        }
        None => false,
    }
}

/// The keyword that a token spells in any case.
fn among(token: Token, keywords: &[&'static str]) -> Option<&'static str> {
    let spelt = keywords
        .iter()
        .find(|keyword| token.text.eq_ignore_ascii_case(keyword));
    spelt.copied().filter(|_| token.kind == Kind::Word)
}

fn width(indentation: &str) -> usize {
    indentation.chars().fold(0, |width, c| match c {
        '\t' => (width + 1).next_multiple_of(TAB_WIDTH),
        '\u{FEFF}' => width,
        _ => width + 1,
    })
}

/// Whether the grammar takes a word as a name.
fn is_plain_name(word: &str) -> bool {
    let keywords = [&SECTIONS[..], &GROUPS, &TYPES, &OTHER_KEYWORDS];
    word.starts_with(|c: char| c.is_ascii_alphabetic())
        && word
            .chars()
            .all(|c| c.is_ascii() && c != '-' || "§äüöß".contains(c))
        && !keywords.iter().any(|keywords| keywords.contains(&word))
}

impl<'a> Parser<'a> {
    /// Lets a harmless departure from the grammar pass, unless reading is strict.
    pub(super) fn bend(&self, line: usize, what: &str) -> Result<()> {
        match self.strictness {
            Strictness::Strict => {
                Err(Error::at_line(line, format!("not strict UVL: {what}"))
                    .because(Cause::NotStrict))
            }
            _ => Ok(()),
        }
    }

    /// Warns of the first of each kind of doubt.
    pub(super) fn warn(&mut self, line: usize, what: &'static str) {
        if !self.warned.contains(&what) {
            self.warned.push(what);
            self.file.warnings.push(format!("line {line}: {what}"));
        }
    }

    /// Notes a sign of damage, which only relaxed reading lets pass.
    fn suspect(&mut self, line: usize, what: &'static str) -> Result<()> {
        if self.strictness != Strictness::Relaxed {
            return Err(Error::at_line(line, what).because(Cause::Suspect));
        }
        self.warn(line, what);
        Ok(())
    }

    fn keyword(&self, token: Token, keywords: &[&'static str]) -> Result<Option<&'static str>> {
        let keyword = among(token, keywords);
        if keyword.is_some_and(|keyword| keyword != token.text) {
            self.bend(token.line, "a keyword in another case")?;
        }
        Ok(keyword)
    }

    fn sections(&mut self) -> Result<()> {
        let mut start = self.lexer.next()?;
        let (margin, mut seen) = (start.text, Vec::new());
        let mut owners = vec![(margin, Owner::Section)];
        if width(margin) > 0 {
            self.bend(self.lexer.line(), "an indented first line")?;
        }
        while start.kind != Kind::End {
            let (first, is_indented) = (self.lexer.peek()?, width(start.text) > width(margin));
            let section = if is_indented {
                None
            } else {
                self.keyword(first, &SECTIONS)?
            };
            match (section, seen.last().copied()) {
                (Some(section), _) => self.section(section, &mut seen)?,
                (None, Some("constraints")) => {
                    if !is_indented {
                        self.bend(first.line, "a constraint that is not indented")?;
                    }
                    self.constraint()?;
                }
                (None, Some("features")) if is_indented => {
                    self.tree_line(start.text, &mut owners)?
                }
                (None, Some("imports")) if is_indented => self.import()?,
                // What a file uses is judged, not the levels that it declares.
                (None, Some("include")) if is_indented => {
                    while !self.lexer.peek()?.ends_line() {
                        self.lexer.next()?;
                    }
                }
                _ => {
                    return Err(first
                        .unexpected("a section such as `features`, or a line indented below one"));
                }
            }
            start = self.lexer.next()?;
            if start.is_name() {
                return Err(start
                    .unexpected("the end of the line (a name with blanks goes in double quotes)"));
            } else if !start.ends_line() {
                return Err(start.unexpected("the end of the line"));
            }
        }
        Ok(())
    }

    fn section(&mut self, section: &'static str, seen: &mut Vec<&'static str>) -> Result<()> {
        let keyword = self.lexer.next()?;
        let place = |section| SECTIONS.iter().position(|&known| known == section);
        if seen.contains(&section) {
            return Err(keyword.error(format!(
                "a second `{section}` section; are two files joined here?"
            )));
        } else if seen
            .last()
            .is_some_and(|&last| place(last) > place(section))
        {
            self.bend(keyword.line, "a section out of order")?;
        }
        seen.push(section);
        if section == "namespace" {
            self.file.namespace = Some(self.reference("the namespace's name")?.name);
        }
        Ok(())
    }

    fn import(&mut self) -> Result<()> {
        let path = self.reference("the name of a model to import")?;
        let alias = match self.keyword(self.lexer.peek()?, &["as"])? {
            Some(_) => {
                self.lexer
                    .next()
                    .and_then(|_| self.reference("an alias"))?
                    .name
            }
            None => path.name.clone(),
        };
        self.file.imports.push(Import { path, alias });
        Ok(())
    }

    pub(super) fn reference(&mut self, expected: &str) -> Result<Reference> {
        let mut name = String::new();
        loop {
            let piece = self.lexer.next()?;
            let is_regular = match piece.kind {
                Kind::Word => is_plain_name(piece.text),
                Kind::Quoted => !piece.text.contains('.'),
                _ => return Err(piece.unexpected(expected)),
            };
            if !is_regular {
                let fault = if piece.kind == Kind::Word {
                    "needs double quotes"
                } else {
                    "has a dot"
                };
                self.bend(
                    piece.line,
                    &format!("the name {} {fault}", quoted(piece.text)),
                )?;
            }
            let qualifier_len = name.len().saturating_sub(1);
            name += piece.text;
            if !self.lexer.accept(".")? {
                return Ok(Reference {
                    name,
                    qualifier_len,
                    line: piece.line,
                });
            }
            name.push('.');
        }
    }

    /// `owners` has the lines that enclose the one before, and that line, with their indentations.
    fn tree_line(
        &mut self,
        mut indentation: &'a str,
        owners: &mut Vec<(&'a str, Owner)>,
    ) -> Result<()> {
        let (line, own_width) = (self.lexer.line(), width(indentation));
        let mut has_closed_one = false;
        let owner = loop {
            let (outer, owner) = *owners
                .last()
                .expect("the section is indented less than its lines");
            if !indentation.starts_with(outer) && !outer.starts_with(indentation) {
                self.warn(
                    line,
                    "tabs and blanks are mixed in the indentation; a tab counts as 8",
                );
            }
            match width(outer).cmp(&own_width) {
                Ordering::Less if has_closed_one && owners.len() > 1 => {
                    self.suspect(line, "the indentation matches that of no enclosing line")?;
                    // The line moves out to that level.
                    (indentation, has_closed_one) = (outer, false);
                }
                Ordering::Less => break owner,
                order => has_closed_one = order == Ordering::Greater,
            }
            owners.pop();
        };
        let own = match owner {
            Owner::Feature(parent) => Owner::Group(self.group(parent)?),
            Owner::Section if !self.file.features.is_empty() => {
                return Err(self
                    .lexer
                    .peek()?
                    .unexpected("a line indented below the one root"));
            }
            Owner::Section => Owner::Feature(self.feature()?),
            Owner::Group(group) => {
                let child = self.feature()?;
                self.file.groups[group].children.push(child);
                Owner::Feature(child)
            }
        };
        owners.push((indentation, own));
        Ok(())
    }

    fn group(&mut self, parent: usize) -> Result<usize> {
        let token = self.lexer.next()?;
        let (min, max) = match self.keyword(token, &GROUPS)? {
            Some("mandatory") => (None, usize::MAX),
            Some("optional") => (Some(0), usize::MAX),
            Some("or") => (Some(1), usize::MAX),
            Some(_) => (Some(1), 1),
            None if token.is("[") => self.bounds()?,
            None => {
                return Err(token.unexpected(
                    "`mandatory`, `optional`, `or`, `alternative` or `[n..m]` below a feature",
                ));
            }
        };
        self.file.groups.push(Group {
            parent,
            children: Vec::new(),
            min,
            max,
            line: token.line,
        });
        Ok(self.file.groups.len() - 1)
    }

    /// Reads `n]`, `n..m]` or `n..*]`.
    fn bounds(&mut self) -> Result<(Option<usize>, usize)> {
        // A bound too large to hold means the same as any other above the number of children.
        let number = |token: Token| match token.kind == Kind::Word
            && token.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            true => Ok(token.text.parse().unwrap_or(usize::MAX)),
            false => Err(token.unexpected("a whole number as a group's bound")),
        };
        let min = number(self.lexer.next()?)?;
        let mut max = min;
        if self.lexer.accept(".")? {
            self.lexer.expect(".", "`..`")?;
            max = if self.lexer.accept("*")? {
                usize::MAX
            } else {
                number(self.lexer.next()?)?
            };
        }
        self.lexer.expect("]", "`]`")?;
        if min > max {
            return Err(Error::at_line(
                self.lexer.line(),
                "the group's lower bound is above its upper bound",
            ));
        }
        Ok((Some(min), max))
    }

    fn feature(&mut self) -> Result<usize> {
        let mut ahead = self.lexer;
        let (first, second) = (ahead.next()?, ahead.next()?);
        if among(first, &TYPES).is_some()
            && second.is_name()
            && !(second.text == "cardinality" && ahead.peek()?.is("["))
        {
            // A constraint that uses its value is refused, so only its presence matters.
            self.keyword(first, &TYPES)?;
            self.lexer.next()?;
        } else if first.kind == Kind::Word && GROUPS.contains(&first.text) {
            self.warn(
                first.line,
                "a group's keyword stands where a feature belongs, and is read as one",
            );
        }
        let feature = self.reference("a feature")?;
        let next = self.lexer.peek()?;
        if among(next, &["cardinality"]).is_some() || next.is("[") {
            return Err(next.error(format!(
                "{} has a feature cardinality; only the Boolean level of UVL is supported",
                quoted(&feature.name)
            )));
        }
        if self.lexer.accept("{")? {
            self.attributes()?;
        }
        self.file.features.push(feature);
        Ok(self.file.features.len() - 1)
    }

    /// Reads to the `}` that matches the one just passed, and keeps only the constraints.
    fn attributes(&mut self) -> Result<()> {
        let (mut closers, mut at_key) = (vec!["}"], true);
        while let Some(&closer) = closers.last() {
            if !at_key && let Some(string) = self.lexer.string()? {
                self.judge_string(string)?;
            }
            let token = self.lexer.next()?;
            let keyword = Some(token.text).filter(|_| at_key && token.kind == Kind::Word);
            at_key = token.is("{") || token.is(",") && closer == "}";
            match (keyword, token.kind, token.text) {
                (Some("constraint"), ..) => self.constraint()?,
                (Some("constraints"), ..) => self.constraint_list()?,
                (_, Kind::Sign, "{") => closers.push("}"),
                (_, Kind::Sign, "[") => closers.push("]"),
                (_, Kind::Sign, sign) if sign == closer => drop(closers.pop()),
                (_, Kind::Sign, "," | "." | "-" | "+") | (_, Kind::Quoted, _) => {}
                (None, Kind::Word, "constraint" | "constraints") => {
                    return Err(token.unexpected("`,`"));
                }
                (_, Kind::Word, _) => {}
                _ => return Err(token.unexpected(&format!("an attribute, `,` or `{closer}`"))),
            }
            // Whatever else followed a constraint or a nested list would be skipped as a value.
            let is_complete =
                matches!(keyword, Some("constraint" | "constraints")) || token.is(closer);
            if is_complete && let Some(&closer) = closers.last() {
                let next = self.lexer.peek()?;
                if !next.is(",") && !next.is(closer) {
                    return Err(next.unexpected(&format!("`,` or `{closer}`")));
                }
            }
        }
        Ok(())
    }

    fn judge_string(&mut self, string: &str) -> Result<()> {
        let (line, content) = (self.lexer.line(), &string[1..string.len() - 1]);
        if content.contains('\n') {
            self.warn(line, "a string that spans lines ends here");
        }
        if string.starts_with('"') {
            self.bend(line, "a string in double quotes")
        } else if content.is_empty() || content.contains(['\'', '\n']) {
            self.bend(
                line,
                "a string that is empty, or holds a quote or a line end",
            )
        } else {
            Ok(())
        }
    }

    fn constraint_list(&mut self) -> Result<()> {
        self.lexer.expect("[", "`[` and a list of constraints")?;
        while !self.lexer.accept("]")? {
            self.constraint()?;
            if !self.lexer.peek()?.is("]") {
                self.lexer.expect(",", "an operator, `,` or `]`")?;
            }
        }
        Ok(())
    }
}
