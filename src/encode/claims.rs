//! What an encoding's opening comments claim. `encode` writes them, and `check` reads them back.

use itertools::Itertools;

use super::Encoding;

const PROJECTED: &str =
    "projected: the guarantees are about the projection onto the shown variables";
const CONSISTENT: &str =
    "guarantee 3: domain consistency, unit propagation finds every implied input literal";
const PER_PART: &str =
    "domain consistency holds only per part; the parts come first, and have these many clauses:";
const NOT_CONSISTENT: &str = "no domain consistency: unit propagation may miss implied literals";

/// Where unit propagation finds every implied input literal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Consistency {
    Whole,
    /// Within each run of clauses at the start, of which these are the lengths.
    PerPart(Vec<usize>),
    Nowhere,
}

#[derive(Clone, Debug)]
pub(crate) struct Claims {
    pub(crate) encoding: Option<Encoding>,
    pub(crate) projected: bool,
    pub(crate) consistency: Consistency,
}

impl Claims {
    /// A file that does not say otherwise is held to all three guarantees.
    pub(crate) fn from_remarks(remarks: &[String]) -> Self {
        let has = |text: &str| remarks.iter().any(|remark| remark == text);
        let lengths = remarks
            .iter()
            .filter_map(|remark| remark.strip_prefix("parts "))
            .flat_map(str::split_whitespace);
        let consistency = match (has(NOT_CONSISTENT), has(PER_PART)) {
            (true, _) => Consistency::Nowhere,
            (_, true) => {
                Consistency::PerPart(lengths.filter_map(|length| length.parse().ok()).collect())
            }
            _ => Consistency::Whole,
        };
        let named = |remark: &String| {
            remark
                .strip_prefix("encoding ")?
                .split(',')
                .next()?
                .parse()
                .ok()
        };
        Self {
            encoding: remarks.iter().find_map(named),
            projected: has(PROJECTED),
            consistency,
        }
    }

    pub(super) fn to_remarks(&self, inputs: usize) -> Vec<String> {
        let opening = |encoding| {
            format!("encoding {encoding}, in which the first {inputs} variables are the input's")
        };
        let mut remarks = Vec::from_iter(self.encoding.map(opening));
        remarks.extend(self.projected.then(|| PROJECTED.to_owned()));
        remarks.push("guarantee 1: same models, on the input variables".to_owned());
        remarks.push("guarantee 2: same count, each model extends in exactly one way".to_owned());
        match &self.consistency {
            Consistency::Whole => remarks.push(CONSISTENT.to_owned()),
            Consistency::Nowhere => remarks.push(NOT_CONSISTENT.to_owned()),
            Consistency::PerPart(lengths) => {
                remarks.push(PER_PART.to_owned());
                remarks.extend(
                    lengths
                        .chunks(20)
                        .map(|line| format!("parts {}", line.iter().format(" "))),
                );
            }
        }
        remarks
    }
}
