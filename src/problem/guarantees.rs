//! What an encoding guarantees. Its opening comments are printed from this value, and are parsed
//! into it only when a file is read.

use std::ops::Range;

use itertools::Itertools;

const OPENING: [&str; 3] = [
    "encoding ",
    ", in which the first ",
    " variables are the input's",
];
const PROJECTED: &str =
    "projected: the guarantees are about the projection onto the shown variables";
const SAME_MODELS: &str = "guarantee 1: same models, on the input variables";
const SAME_COUNT: &str = "guarantee 2: same count, each model extends in exactly one way";
const NO_COUNT: &str = "the count is not claimed: a model may extend in several ways";
const CONSISTENT: &str =
    "guarantee 3: domain consistency, unit propagation finds every implied input literal";
const PER_PART: &str = "domain consistency holds only per part; the parts ";
const NOT_CONSISTENT: &str = "no domain consistency: unit propagation may miss implied literals";
const BASE: [&str; 2] = [
    "placed: the first ",
    " clauses are the base's, and the guarantees cover only the added clauses after them",
];

/// Where unit propagation finds every implied input literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Consistency {
    Whole,
    /// Within each run of clauses at the start, of which these are the lengths.
    PerPart(Vec<usize>),
    Nowhere,
}

/// The claims of an encoding, beside having the input's models.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Guarantees {
    /// The name of the encoding, and the number of input variables.
    pub(crate) origin: Option<(String, usize)>,
    /// Whether the models are the input's only on its shown variables.
    pub(crate) projected: bool,
    /// Whether each model extends in exactly one way.
    pub(crate) same_count: bool,
    pub(crate) consistency: Consistency,
    /// The value of what was encoded, if that is constant.
    pub(crate) constant: Option<bool>,
    /// The number of clauses at the start that are a base's. All else is about those after them.
    pub(crate) base: Option<usize>,
}

impl Default for Guarantees {
    /// What a file is held to that does not say otherwise.
    fn default() -> Self {
        Self {
            origin: None,
            projected: false,
            same_count: true,
            consistency: Consistency::Whole,
            constant: None,
            base: None,
        }
    }
}

impl Guarantees {
    /// The runs of a file's clauses that must each be domain consistent. Of parts, none is empty.
    pub(crate) fn parts(&self, clause_count: usize) -> Vec<Range<usize>> {
        let lengths = match &self.consistency {
            Consistency::Whole => return std::iter::once(0..clause_count).collect(),
            Consistency::PerPart(lengths) => &lengths[..],
            Consistency::Nowhere => &[],
        };
        let mut end = self.base.unwrap_or(0).min(clause_count);
        let next = |&length: &usize| {
            let start = end;
            end = start.saturating_add(length).min(clause_count);
            start..end
        };
        let parts = lengths.iter().map(next);
        parts.filter(|part| !part.is_empty()).collect()
    }

    fn lines(&self) -> Vec<String> {
        let [opening, middle, end] = OPENING;
        let origin = |(name, inputs): &(_, _)| format!("{opening}{name}{middle}{inputs}{end}");
        let mut lines = Vec::from_iter(self.origin.iter().map(origin));
        lines.extend(self.projected.then(|| PROJECTED.to_owned()));
        let count = if self.same_count {
            SAME_COUNT
        } else {
            NO_COUNT
        };
        lines.extend([SAME_MODELS, count].map(str::to_owned));
        match &self.consistency {
            Consistency::Whole => lines.push(CONSISTENT.to_owned()),
            Consistency::Nowhere => lines.push(NOT_CONSISTENT.to_owned()),
            Consistency::PerPart(lengths) => {
                let place = self.base.map_or("come first", |_| "follow the base");
                lines.push(format!("{PER_PART}{place}, and have these many clauses:"));
                let line = |lengths: &[usize]| format!("parts {}", lengths.iter().format(" "));
                lines.extend(lengths.chunks(20).map(line));
            }
        }
        lines.extend(self.constant.map(|it| constant(it, self.base).to_owned()));
        let [opening, end] = BASE;
        lines.extend(self.base.map(|count| format!("{opening}{count}{end}")));
        lines
    }

    /// Takes in a comment, and returns whether it is one of `lines`. Of comments that disagree,
    /// the one that claims less counts.
    fn read(&mut self, line: &str) -> bool {
        let between = |opening, end| line.strip_prefix(opening)?.strip_suffix(end);
        let origin = between(OPENING[0], OPENING[2]).and_then(|it| it.split_once(OPENING[1]));
        let is_constant = |&value: &bool| {
            [None, Some(0)]
                .map(|it| constant(value, it))
                .contains(&line)
        };
        if let Some((name, Ok(inputs))) = origin.map(|(name, inputs)| (name, inputs.parse())) {
            self.origin = Some((name.to_owned(), inputs));
        } else if let Some(Ok(count)) = between(BASE[0], BASE[1]).map(str::parse) {
            self.base = Some(count);
        } else if let Some(value) = [true, false].into_iter().find(is_constant) {
            self.constant = Some(value);
        } else if line.starts_with(PER_PART) {
            if self.consistency == Consistency::Whole {
                self.consistency = Consistency::PerPart(Vec::new());
            }
        } else if let (Some(list), Consistency::PerPart(lengths)) =
            (line.strip_prefix("parts "), &mut self.consistency)
        {
            lengths.extend(list.split_whitespace().flat_map(str::parse::<usize>));
        } else {
            match line {
                PROJECTED => self.projected = true,
                NO_COUNT => self.same_count = false,
                NOT_CONSISTENT => self.consistency = Consistency::Nowhere,
                SAME_MODELS | SAME_COUNT | CONSISTENT => {}
                _ => return false,
            }
        }
        true
    }
}

fn constant(value: bool, base: Option<usize>) -> &'static str {
    match (value, base) {
        (true, None) => "the formula is constant true: every assignment is a model",
        (true, Some(_)) => "the added constraint is constant true: the models are the base's",
        (false, _) => "the formula is constant false: it is unsatisfiable",
    }
}

/// The `c longedge` comments of a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    pub(crate) guarantees: Option<Guarantees>,
    /// Those that are only for people to read.
    pub(crate) notes: Vec<String>,
}

impl Remarks {
    /// From the comments, without their `c longedge`.
    pub(crate) fn read(mut lines: Vec<String>) -> Self {
        let (mut guarantees, count) = (Guarantees::default(), lines.len());
        lines.retain(|line| !guarantees.read(line));
        Self {
            guarantees: (lines.len() < count).then_some(guarantees),
            notes: lines,
        }
    }

    /// The comments, without their `c longedge`.
    pub(crate) fn lines(&self) -> impl Iterator<Item = String> {
        let guarantees = self.guarantees.iter().flat_map(Guarantees::lines);
        guarantees.chain(self.notes.iter().cloned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_read_back_as_the_value_that_they_were_printed_from() {
        let kinds = [
            Consistency::Whole,
            Consistency::PerPart(Vec::new()),
            Consistency::PerPart((1..50).collect()),
            Consistency::Nowhere,
        ];
        let (flags, constants) = ([true, false], [None, Some(true), Some(false)]);
        for (consistency, projected, same_count, constant, base) in
            itertools::iproduct!(kinds, flags, flags, constants, [None, Some(3)])
        {
            let guarantees = Some(Guarantees {
                origin: Some(("auto".to_owned(), 7)),
                projected,
                same_count,
                consistency,
                constant,
                base,
            });
            let notes = vec!["a note".to_owned()];
            let written = Remarks { guarantees, notes };
            let read = Remarks::read(written.lines().collect());
            assert_eq!(
                (read.guarantees, read.notes),
                (written.guarantees, written.notes)
            );
        }
    }
}
