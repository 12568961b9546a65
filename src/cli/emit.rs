//! `--to`: one diagram in any output format.

use longedge::bdd::Diagram;
use longedge::{Problem, Result, encode, format};

use super::output::OutputFile;
use super::status::advised;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// DIMACS in the compact encoding
    Cnf,
    /// DDDMP text, for CUDD, dd and OxiDD
    Dddmp,
    /// For BuDDy and JavaBDD
    Buddy,
    /// For Graphviz
    Dot,
    /// A picture
    Svg,
}

/// Writes the diagram of `problem`. `numbered` puts the c_N numbers of `plain` into a picture.
pub fn emit(
    out: &mut OutputFile,
    target: Target,
    diagram: &Diagram,
    problem: &Problem,
    numbered: bool,
) -> Result<()> {
    match target {
        Target::Cnf => {
            let encoded = encode::encode(
                &problem.restated_as(diagram.clone()),
                &encode::Options::default(),
            )?;
            out.write_with(|out| format::write_dimacs(out, encoded.problem()))
        }
        Target::Dddmp => out.write_with(|out| format::write_dddmp(out, diagram, problem)),
        Target::Buddy => out.write_with(|out| format::write_buddy(out, diagram, problem)),
        Target::Dot => out.write_with(|out| format::write_dot(out, diagram, problem)),
        Target::Svg => {
            let picture = format::draw_svg(diagram, problem, numbered).map_err(|error| {
                advised(
                    error,
                    "draw a smaller part, try another --order, or use --to dot with Graphviz",
                )
            })?;
            out.write_with(|out| std::io::Write::write_all(out, picture.as_bytes()))
        }
    }
}
