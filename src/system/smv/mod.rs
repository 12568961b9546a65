//! NuSMV's language (Cavada et al., "NuSMV 2.5 User Manual"), in three stages.
//!
//! [`parse`] turns text into modules. [`flatten`] instantiates them, and leaves typed terms over
//! one list of variables. [`bits`] turns those terms into BDDs. Formulas about a Kripke structure
//! take the same way.

pub(super) mod bits;
pub(super) mod flatten;
pub(super) mod parse;

use super::kripke;
use super::model::Model;
use crate::error::Result;
use crate::format::{Input, Strictness};

/// Reads a transition system, and tells by content whether it is a Kripke structure or SMV.
pub fn read_model(input: Input) -> Result<Model> {
    read_model_with(input, Strictness::default())
}

/// Like [`read_model`], with a strictness for SMV. A Kripke structure has no departures to allow.
pub fn read_model_with(input: Input, strictness: Strictness) -> Result<Model> {
    let name = input.name().to_owned();
    let text = input.into_text()?;
    if kripke::recognises(&text) {
        kripke::parse(&text).map_err(|error| error.in_file(&name))
    } else {
        read(name, text, strictness)
    }
}

/// Reads a model in NuSMV's language.
pub fn read_smv(input: Input) -> Result<Model> {
    read_smv_with(input, Strictness::default())
}

/// Like [`read_smv`], with a strictness.
pub fn read_smv_with(input: Input, strictness: Strictness) -> Result<Model> {
    read(input.name().to_owned(), input.into_text()?, strictness)
}

fn read(file: String, text: String, strictness: Strictness) -> Result<Model> {
    let source = parse::Source {
        file,
        text,
        strictness,
    };
    let (script, program) = parse::program(source)?;
    let (flat, behaviour) = flatten::flatten(script, &program.modules)?;
    Ok(Model::symbolic(flat, behaviour, program.warnings))
}
