//! Modules depend one way: each uses only those that `lib.rs` declares before it.
//! Only a re-export, which keeps a public path, may point the other way.

use std::fs;
use std::path::{Path, PathBuf};

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files_under(&entry.unwrap().path()))
            .collect(),
        Err(_) if path.extension().is_some_and(|ending| ending != "rs") => Vec::new(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn no_module_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(source.join("lib.rs")).unwrap();
    let declared = root.lines().filter_map(|line| {
        line.trim_start_matches("pub ")
            .strip_prefix("mod ")?
            .strip_suffix(';')
    });
    let modules: Vec<&str> = declared.collect();
    assert!(modules.len() > 10);
    for (at, module) in modules.iter().enumerate() {
        for file in files_under(&source.join(module)) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.lines().filter(|line| {
                !line.trim_start().starts_with("//") && !line.starts_with("pub use ")
            });
            for (line, later) in itertools::iproduct!(code, &modules[at + 1..]) {
                assert!(
                    !line.contains(&format!("crate::{later}")),
                    "{} uses {later}",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn the_library_names_no_flag() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in files_under(&source) {
        if file.starts_with(source.join("cli")) {
            continue;
        }
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap().lines();
        for line in code.filter(|line| !line.trim_start().starts_with("//")) {
            let is_flag = |rest: &str| rest.starts_with(|c: char| c.is_ascii_lowercase());
            assert!(
                !line.split("--").skip(1).any(is_flag),
                "{}: {line}",
                file.display()
            );
        }
    }
}
