//! The sizes that an OPB file declares in its opening comment.

use crate::cnf::Var;
use crate::error::{Cause, Error, Result, quoted};
use crate::format::Strictness;

/// `* #variable= N #constraint= M`. Either part may be missing.
#[derive(Default)]
pub(super) struct Header {
    line: usize,
    pub(super) variables: Option<usize>,
    pub(super) constraints: Option<u64>,
}

impl Header {
    pub(super) fn find(comments: &[(usize, &str)]) -> Result<Self> {
        let value_in = |comment: &str, name: &str| {
            let comment = comment.trim_start_matches(|c: char| c == '*' || c.is_whitespace());
            let lower = comment
                .starts_with('#')
                .then(|| comment.to_ascii_lowercase())?;
            let mut rests = lower
                .split(name)
                .skip(1)
                .map(|rest| rest.trim_start_matches('s'));
            let value = rests.find_map(|rest| rest.trim_start().strip_prefix('='))?;
            let word = value.split_whitespace().next()?;
            Some(word.trim_end_matches([',', ';']).to_owned())
        };
        let is_header = |(_, comment): &(usize, &str)| {
            value_in(comment, "#variable")
                .or(value_in(comment, "#constraint"))
                .is_some()
        };
        let Some(first) = comments.iter().position(is_header) else {
            return Ok(Self::default());
        };
        let line = comments[first].0;
        // Each part may have a line of its own.
        let field = |name: &str, most: u64| {
            let mut lines = comments[first..]
                .iter()
                .take_while(|(at, _)| *at <= line + 1);
            let value = lines.find_map(|(_, comment)| value_in(comment, name))?;
            let error = || {
                let message = format!("found {name}= {}; the limit is {most}", quoted(&value));
                Error::at_line(line, message)
            };
            let number = value.parse().ok().filter(|&number| number <= most);
            Some(number.ok_or_else(error))
        };
        let variables = field("#variable", Var::MAX_INPUT as u64)
            .transpose()?
            .map(|count| count as usize);
        Ok(Self {
            line,
            variables,
            constraints: field("#constraint", u32::MAX.into()).transpose()?,
        })
    }

    /// Sets the header against what was found, and returns the warnings.
    pub(super) fn compare(
        &self,
        variables: usize,
        constraints: u64,
        strictness: Strictness,
    ) -> Result<Vec<String>> {
        let mut warnings = Vec::new();
        let sizes = [
            (
                "variables",
                self.variables.map(|count| count as u64),
                variables as u64,
            ),
            ("constraints", self.constraints, constraints),
        ];
        for (things, declared, found) in sizes {
            let Some(declared) = declared.filter(|&declared| declared != found) else {
                continue;
            };
            let departure =
                format!("the header declares {declared} {things}, but there are {found}");
            match strictness {
                Strictness::Strict => {
                    return Err(Error::at_line(self.line, departure).because(Cause::NotStrict));
                }
                Strictness::Normal if found < declared => {
                    let message = format!("{departure}: the file may be cut off");
                    return Err(Error::at_line(self.line, message).because(Cause::Suspect));
                }
                _ => warnings.push(format!("line {}: {departure}", self.line)),
            }
        }
        Ok(warnings)
    }
}
