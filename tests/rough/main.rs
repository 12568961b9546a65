//! Input as people really have it, input past the limits, and runs that end badly. All through the binary.

#[path = "../common/mod.rs"]
mod common;

mod bites;
#[cfg(unix)]
mod endings;
#[cfg(unix)]
mod limits;
mod saved;

use common::{Folder, Run};

/// Runs longedge in `folder` under a resource limit of the shell, such as `-v 1024`.
#[cfg(unix)]
fn limited(folder: &Folder, limit: &str, args: &[&str]) -> Run {
    let mut shell = std::process::Command::new("sh");
    shell
        .args([
            "-c",
            &format!("ulimit {limit} && exec \"$@\""),
            "sh",
            common::LONGEDGE,
        ])
        .args(args);
    let output = shell.current_dir(folder.path("")).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(content.as_ref(), flate2::Compression::fast());
    std::io::Read::read_to_end(&mut encoder, &mut packed).unwrap();
    packed
}

/// `c & !a` over a, b and c, in the order c, b, a.
const DDDMP: &str = "\
.ver DDDMP-2.0\n.mode A\n.varinfo 0\n.nnodes 3\n.nvars 3\n.nsuppvars 2\n.suppvarnames é c\n.orderedvarnames c b é
.ids 0 2\n.permids 2 0\n.nroots 1\n.rootids -3\n.nodes\n1 T 1 0 0\n2 0 1 1 -1\n3 2 0 2 1\n.end\n";
const VTREE: &str = "vtree 3\nL 0 1\nL 2 2\nI 1 0 2\n";
/// `x1 & !x2`
const SDD: &str = "c é\nsdd 5\nL 1 0 1\nL 2 2 -2\nL 3 0 -1\nF 4\nD 0 1 2 1 2 3 4\n";
