//! Witnesses and solver output as people save them, and as they get damaged.

use longedge::format::{self, Input};

use crate::common::Folder;

const FORMULA: &str =
    "c p show 1 4 0\np cnf 6 7\n-1 2 0\n-2 3 0\n-3 4 0\n5 6 4 0\n5 -6 -4 0\n-5 6 -4 0\n-5 -6 4 0\n";
const ANSWER: &str = "c caf\u{e9}\ns SATISFIABLE\nv 1 -2\nv 4 0\nc done\n";

fn prepared() -> Folder {
    let folder = Folder::new();
    folder
        .run(&["simplify", "--witness", "w"], FORMULA)
        .expect(0);
    folder
}

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let plain = [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \n\n"),
        text.replace(' ', "\t "),
        text.to_uppercase(),
        text.to_lowercase(),
        text.trim_end().to_owned(),
        marked.clone(),
    ];
    let encoded = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    plain
        .into_iter()
        .map(String::into_bytes)
        .chain(encoded)
        .collect()
}

#[test]
fn text_as_people_save_it_gives_the_clean_result() {
    let folder = prepared();
    let clean = folder.run(&["extend", "w"], ANSWER).expect(10);
    assert!(clean.starts_with("s SATISFIABLE\nv 1 2 3 4 "));
    for (witness, answer) in as_saved(&folder.read("w"))
        .into_iter()
        .zip(as_saved(ANSWER))
    {
        folder.write("saved", witness);
        assert_eq!(folder.run(&["extend", "saved"], answer).expect(10), clean);
    }
}

#[test]
fn an_answer_that_does_not_fit_is_refused() {
    let folder = prepared();
    for (answer, fault) in [
        ("", "empty"),
        ("c out of memory\n", "no line such as"),
        ("s SATISFIABLE\n", "without a model"),
        ("s SATISFIABLE\nv 1 4\n", "cut off"),
        (
            "s SATISFIABLE\nv 1 -4 0\n",
            "<stdin>: the model leaves clause",
        ),
        ("s SATISFIABLE\nv 1 4 7 0\n", ":2: literal 7"),
        ("s SATISFIABLE\nv 1 4 -1 0\n", "both true and false"),
        ("s SATISFIABLE\nv 1 four 0\n", "`four`"),
        ("s SATISFIABLE\nv 1000000000000 0\n", "expected a literal"),
        ("s SATISFIABLE\nv 1 4 0\nv -1 4 0\n", "one model at a time"),
        (
            "s SATISFIABLE\nv 1 4 0\ns UNSATISFIABLE\n",
            "second verdict",
        ),
        ("s MAYBE\n", "no verdict"),
    ] {
        folder.run(&["extend", "w"], answer).expect_error(1, fault);
    }
}

#[test]
fn a_witness_that_does_not_fit_is_refused() {
    let folder = prepared();
    let good = folder.read("w");
    for (witness, fault) in [
        (String::new(), "empty"),
        (FORMULA.to_owned(), "expected `longedge witness 1`"),
        (good.replace("witness 1", "witness 2"), "version `2`"),
        (good.replace("p 6 6", "p 6 1000000000000"), "bad:2:"),
        (good.replace("i -1 2", "i 1 2"), "checksum"),
        (good.replace("i -1 2", "d 1 1 2 2"), "not a valid record"),
        (good.repeat(2), "after the checksum"),
    ] {
        folder.write("bad", witness);
        folder
            .run(&["extend", "bad"], "s UNSATISFIABLE\n")
            .expect_error(1, fault);
    }
    for len in 0..good.len() - 1 {
        assert!(
            format::read_witness(Input::from_text("cut", &good[..len])).is_err(),
            "{len} bytes"
        );
    }
}
