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
        let Some(&(line, comment)) = comments
            .iter()
            .find(|(_, comment)| comment.trim_start().starts_with('#'))
        else {
            return Ok(Self::default());
        };
        let comment = comment.to_ascii_lowercase();
        let field = |name: &str, most: u64| {
            let value = comment
                .split_once(name)?
                .1
                .trim_start()
                .strip_prefix('=')?
                .split_whitespace()
                .next()?;
            let error = || {
                Error::at_line(
                    line,
                    format!("found {name}= {}; the limit is {most}", quoted(value)),
                )
            };
            Some(
                value
                    .parse()
                    .ok()
                    .filter(|&number| number <= most)
                    .ok_or_else(error),
            )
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
