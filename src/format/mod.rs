//! File formats: bytes in, bytes out.
//!
//! [`read`] turns any source into a [`Problem`]. It tells the format, the compression and the
//! text encoding by content, and by the file's extension only where the content leaves a doubt.

mod biodivine;
mod buddy;
mod counting;
mod dd_json;
mod dddmp;
mod detect;
mod dimacs;
mod dot;
mod dump;
mod featureide;
mod features;
mod foreign;
mod formula;
mod input;
mod ite;
mod opb;
mod options;
mod order;
mod relation;
mod sdd;
mod svg;
mod table;
mod text;
mod uvl;

pub use buddy::write_buddy;
pub use dddmp::write_dddmp;
pub use dimacs::write_dimacs;
pub use dot::write_dot;
pub use input::Input;
pub use options::{Format, ReadOptions, Strictness};
pub use order::{read_order, write_order};
pub use svg::*;

// These formats live with the one command that uses each.
pub use crate::encode::map::write_map;
pub use crate::simplify::witness_file::{read_witness, write_witness};
pub use crate::solve::solution::{read_answer, write_answer, write_model};
pub use crate::system::kripke::read_kripke;
pub use crate::system::smv::{read_model, read_model_with, read_smv, read_smv_with};

use crate::error::{Error, Result};
use crate::problem::Problem;

/// Reads a problem in any [`Format`].
pub fn read(input: Input, options: &ReadOptions) -> Result<Problem> {
    let name = input.name().to_owned();
    let mut problem = read_unnamed(input, options).map_err(|error| error.in_file(&name))?;
    problem.annotations.file = Some(name);
    Ok(problem)
}

fn read_unnamed(input: Input, options: &ReadOptions) -> Result<Problem> {
    let path = input.path().map(ToOwned::to_owned);
    let mut stream = input.into_stream()?;
    let format = match options.format {
        Some(format) => format,
        None => detect::format_of(&mut stream, path.as_deref())?,
    };
    if options.root.is_some() && !format.is_dump() {
        return Err(Error::Usage(format!(
            "only a dump has roots to choose among, and the input is {format}"
        )));
    }
    let problem = match format {
        Format::Dimacs => dimacs::read(stream, options),
        Format::Dddmp => dddmp::read(&stream.into_bytes()?, options),
        Format::Buddy => buddy::read(&stream.into_text()?, options),
        Format::BiodivineString => biodivine::read_string(&stream.into_text()?, options),
        Format::BiodivineBytes => biodivine::read_bytes(&stream.into_bytes()?, options),
        Format::DdJson => dd_json::read(&stream.into_text()?, options),
        Format::Formula => formula::read(&stream.into_text()?),
        Format::Table => table::read(&stream.into_text()?),
        Format::Opb => opb::read(&stream.into_text()?, options),
        Format::Sdd => sdd::read(&stream.into_text()?, path.as_deref(), options),
        Format::Uvl => uvl::read(&stream.into_text()?, path.as_deref(), options),
        Format::FeatureIde => featureide::read(&stream.into_text()?, options),
        Format::Ite => ite::read(&stream.into_text()?, options),
    }?;
    match options.var_count {
        Some(var_count) if var_count != problem.var_count() => problem.widened(var_count),
        _ => Ok(problem),
    }
}
