//! Runs the `console` blocks of the README and the docs, and compares what they print.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::{Folder, LONGEDGE};

/// Each `$ ` line of a page, with the lines that follow it in its block.
fn examples(page: &str) -> Vec<(&str, String)> {
    let mut examples: Vec<(&str, String)> = Vec::new();
    for block in page
        .split("```console\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
    {
        for line in block.lines() {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, String::new())),
                None => examples.last_mut().unwrap().1 += &format!("{line}\n"),
            }
        }
    }
    examples
}

#[test]
fn examples_print_what_the_pages_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let path = format!(
        "{}:{}",
        Path::new(LONGEDGE).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for page in docs
        .chain([root.join("README.md")])
        .filter(|page| page.extension().is_some_and(|ending| ending == "md"))
    {
        let folder = Folder::new();
        for name in ["cnf_samples", "scripts", "docs"] {
            std::os::unix::fs::symlink(root.join(name), folder.path(name)).unwrap();
        }
        for (command, expected) in examples(&fs::read_to_string(&page).unwrap()) {
            let mut shell = Command::new("sh");
            let output = shell
                .args(["-c", command])
                .env("PATH", &path)
                .env_remove("LONGEDGE")
                .current_dir(folder.path(""))
                .output()
                .unwrap();
            let errors = String::from_utf8_lossy(&output.stderr);
            assert_eq!(
                String::from_utf8_lossy(&output.stdout),
                expected,
                "{}: {command}\n{errors}",
                page.display()
            );
            assert!(
                output.status.success() || !expected.is_empty(),
                "{}: {command}\n{errors}",
                page.display()
            );
            count += 1;
        }
    }
    assert!(count > 0);
}
