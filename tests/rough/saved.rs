//! Every text format, as editors and other systems save it.

use crate::common::Folder;
use crate::{DDDMP, SDD, VTREE};

/// Ways to save a text that must change nothing.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{windows}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    vec![
        ("a byte order mark", format!("\u{FEFF}{text}").into()),
        ("UTF-16 LE", utf16(u16::to_le_bytes)),
        ("UTF-16 BE", utf16(u16::to_be_bytes)),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "Latin-1",
            text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        ),
        (
            "blank lines",
            format!("\n \n{}\n", text.replace('\n', "\n\n")).into(),
        ),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("no final newline", text.trim_end().into()),
        ("gzip", crate::gzip(text)),
    ]
}

/// Runs `args` on each saving of the file `name`, and on the text with the case of `keywords` turned round.
#[track_caller]
fn assert_unharmed(
    folder: &Folder,
    name: &str,
    text: &str,
    keywords: &[&str],
    args: &[&str],
    expected: &str,
) {
    folder.write(name, text);
    let clean = folder.run(args, "");
    assert!(clean.stdout.contains(expected), "{clean:?}");
    let turn = |c: char| {
        if c.is_lowercase() {
            c.to_ascii_uppercase()
        } else {
            c.to_ascii_lowercase()
        }
    };
    let turned = keywords.iter().fold(text.to_owned(), |text, word| {
        text.replace(word, &String::from_iter(word.chars().map(turn)))
    });
    for (saving, bytes) in savings(text)
        .into_iter()
        .chain([("letter case", turned.into())])
    {
        folder.write(name, bytes);
        let run = folder.run(args, "");
        assert_eq!(
            (run.status, &run.stdout),
            (clean.status, &clean.stdout),
            "{saving}: {}",
            run.stderr
        );
    }
}

/// The file has no extension, so the format is told by content each time.
#[track_caller]
fn assert_source_unharmed(text: &str, keywords: &[&str], expected: &str) {
    assert_unharmed(
        &Folder::new(),
        "input",
        text,
        keywords,
        &["encode", "input"],
        expected,
    );
}

#[test]
fn dimacs() {
    assert_source_unharmed(
        "c 1 é\nc p show 1 2 0\np cnf 3 2\n1 -2 0\nx1 2 3 0\n",
        &["p cnf", "c p show", "c 1", "x"],
        "c 1 é\n",
    );
}

#[test]
fn dddmp() {
    assert_source_unharmed(
        DDDMP,
        &[".ver DDDMP", ".mode A", ".nodes", ".ids", ".end", " T "],
        "c 1 é\n",
    );
}

#[test]
fn buddy() {
    assert_source_unharmed("2 2\n1 0\n9 0 0 1\n5 1 9 0\n", &[], "\n-2 0\n");
}

#[test]
fn biodivine() {
    assert_source_unharmed("|2,0,0|2,1,1|\n1,1,0|0,0,2|\n", &[], "\n-2 0\n");
}

#[test]
fn dd_json() {
    let text = "{\n\"level_of_var\": {\"é\": 0, \"b\": 1},\n\"roots\": [-7],\n\"4\": [1, \"F\", \"T\"],\n\"7\": [0, \"T\", 4]\n}\n";
    assert_source_unharmed(text, &[], "c 1 é\n");
    Folder::new()
        .run(&[], text.to_lowercase())
        .expect_error(1, "\"T\", \"F\"");
}

#[test]
fn formula() {
    assert_source_unharmed(
        "# ¬\nOR(é, b) &\n¬c\nexists t. t xor b\n",
        &["OR", "exists", "xor"],
        "c 1 é\n",
    );
}

#[test]
fn table() {
    assert_source_unharmed("0010\n", &[], "\n-2 0\n");
}

#[test]
fn opb() {
    let text = "* #variable= 3 #constraint= 2\n* é\nmin: +1 x1 ;\n+2 x1 +1 ~x2 +1 x3 >= 2 ;\n+1 x2 = 0 ;\n";
    assert_source_unharmed(text, &["min", "x"], "\n-2 0\n");
}

#[test]
fn sdd_and_vtree() {
    let folder = Folder::new();
    folder.write("f.vtree", VTREE);
    assert_unharmed(
        &folder,
        "f.sdd",
        SDD,
        &["sdd", "L", "F", "D"],
        &["f.sdd"],
        "\n-2 0\n",
    );
    assert_unharmed(
        &folder,
        "f.vtree",
        VTREE,
        &["vtree", "L", "I"],
        &["f.sdd"],
        "\n-2 0\n",
    );
}

#[test]
fn ite_graph() {
    assert_source_unharmed(
        "longedge-ite 1\nvars é b\nf = ite é !b false\nroot f\n",
        &["ite", "vars", "root", "false"],
        "c 1 é\n",
    );
}

#[test]
fn kripke() {
    assert_unharmed(
        &Folder::new(),
        "input",
        "1\né\n3\n3\n0 1\n1 2\n2 2\n1 -1\n",
        &[],
        &["ctl", "input", "EF é"],
        "0 1\n",
    );
}

#[test]
fn smv() {
    let text = "-- ¬\nMODULE main\nVAR é : boolean;\nASSIGN\ninit(é) := FALSE;\nnext(é) := case é : é; TRUE : !é; esac;\nSPEC AG !é\n";
    let (folder, keywords) = (
        Folder::new(),
        ["boolean", "FALSE", "TRUE", "next", "case", "esac", "AG"],
    );
    assert_unharmed(
        &folder,
        "input",
        text,
        &keywords,
        &["reach", "input", "--goal", "é"],
        "1: é=1\n",
    );
    // `init` and `INIT` differ in SMV, so the case of sections matters.
    folder
        .run(&["ctl"], text.to_uppercase())
        .expect_error(1, "lower case");
    folder
        .run(&["ctl"], text.to_lowercase())
        .expect_error(1, "upper case");
    folder
        .run(&["ctl"], text.replace("VAR", "var"))
        .expect_error(1, "upper case");
}

#[test]
fn order() {
    let args = ["compile", "-e", "a & é & c", "--order", "order"];
    assert_unharmed(
        &Folder::new(),
        "order",
        "c\né\na\n",
        &[],
        &args,
        ".orderedvarnames c é a\n",
    );
}

#[test]
fn witness_and_solver_output() {
    let folder = Folder::new();
    folder
        .run(
            &["simplify", "--witness", "witness", "-o", "simple"],
            "p cnf 3 3\n1 0\n-1 -2 0\n2 3 0\n",
        )
        .expect(0);
    let (witness, answer) = (
        folder.read("witness"),
        "c é\n".to_owned() + &folder.run(&["solve", "simple"], "").expect(10),
    );
    let args = ["extend", "witness", "answer"];
    assert_unharmed(
        &folder,
        "answer",
        &answer,
        &["s SATISFIABLE", "v"],
        &args,
        "v 1 -2 3 0\n",
    );
    assert_unharmed(
        &folder,
        "witness",
        &witness,
        &["longedge witness", "\ni"],
        &args,
        "v 1 -2 3 0\n",
    );
}
