//! `longedge extend`

use longedge::{Error, Result};

use super::{Context, Status};

/// Not built yet
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &Context) -> Result<Status> {
    Err(Error::Usage("this command is not built yet".to_owned()))
}
