//! What model counters and their preprocessors write and expect.

use longedge::format::{self, Input, ReadOptions};
use longedge::{BigUint, Cause, Error};

use crate::common::{Folder, longedge};
use crate::count;

const OR: &str = "p cnf 2 1\n1 2 0\n";

#[test]
fn each_line_is_honoured_and_carried_over() {
    let or = |lines: &str| format!("{lines}\n{OR}");
    let huge = (BigUint::from(3u8) << 50_000u32).to_string();
    for (text, expected) in [
        (or("c MUST MULTIPLY BY 8 0"), "24"),
        (or("c MUST MULTIPLY BY 0"), "0"),
(or("c\u{A0}MUST\u{A0}MULTIPLY BY 2"), "6"),
        (or("c MUST MULTIPLY BY 2**10"), "3072"),
        (or("c MUST MUTIPLY BY 2**0"), "3"),
        (or("c MUST MULTIPLY BY 2**50000"), &huge),
        (or("c MUST MULTIPLY BY 1/6 0"), "1/2"),
        (or("c MUST MULTIPLY BY -2.5e-1"), "-3/4"),
        (or("c must multiply by 2\nc MUST MULTIPLY BY 2"), "6"),
        (or("c MUST MULTIPLY BY 4\nc p show 1 0\nc p weight 1 1/8 0\nc p weight -1 1/2 0"), "5/2"),
        (or("c weights 0.25 0.75 0.5 0.5"), "5/8"),
        (or("c weights 2 3 5 7 0"), "39/1"),
        (or("c must multiply by the scale\nc weights are random\nc t is time"), "3"),
        ("p cnf 3 1 2\nc t wpmc\nc p show 1 2 0\nc p weight 1 0.25 0\n1 2 3 0\n".into(), "2/1"),
        ("p wcnf 2 1\nw 1 0.25 0\nw -1 0.75 0\nw 2 .5\nw -2 .5\n1 2 0\n".into(), "5/8"),
        ("p wcnf 2 1\n1 2 0\nw 1 0.25 0\n".into(), "3/2"),
        ("p pcnf 3 1 2\nvp 1 2 0\n1 2 3 0\n".into(), "4"),
        ("p wpcnf 2 1\nvp 1 0\nw 1 2 0\nw -1 3 0\n1 2 0\n".into(), "5/1"),
        // Variable 2 is a copy of 1, and Arjun has moved it out of the projection.
        ("p cnf 3 2\n1 -2 0\n-1 2 0\nc p show 1 0\nc p optshow 1 2 0\nc p weight 2 2 0\nc p weight -2 3 0\n".into(), "5/1"),
        ("* MUST MULTIPLY BY 5\n* weights 3 4 5 6\n+1 x1 +1 x2 >= 1 ;\n".into(), "15"),
    ] {
        assert_eq!(count(&text), expected, "{text}");
        let encoded = longedge(&["encode"], &text).expect(0);
        assert_eq!(longedge(&["count", "--strict"], encoded).expect(0).trim(), expected, "{text}");
        let simplified = longedge(&["simplify", "--keep", "1,2"], &text).expect(0);
        assert_eq!(count(&simplified), expected, "{text}");
    }
    let text = or("c MUST MULTIPLY BY 8\nc weights 2 3 5 7");
    assert_eq!(longedge(&["count", "--plain"], text).expect(0), "3\n");
    assert!(
        longedge(&[], or("c t wpmc"))
            .expect(0)
            .contains("c t pwmc\n")
    );
}

#[test]
fn an_sdd_takes_the_weights_of_pysdd() {
    let folder = Folder::new();
    folder.write("f.vtree", "vtree 1\nL 0 1\n");
    folder.write("f.sdd", "c weights 0.25 0.75\nsdd 1\nL 0 0 -1\n");
    assert_eq!(folder.run(&["count", "f.sdd"], "").expect(0), "3/4\n");
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let or = |lines: &str| format!("{lines}\n{OR}");
    for (text, words) in [
        (or("c MUST MULTIPLY BY many"), ":1: found `BY many`"),
        (or("c MUST MULTIPLY BY 2**4000000000"), "at most"),
        (or("c MUST MULTIPLY BY 1/0"), "found `BY 1/0`"),
        (
            or("c MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 3"),
            ":2: a second count factor",
        ),
        (or("c weights 1 2 3"), "odd number"),
        (or("c weights 1 2"), "only 1 of 2"),
        (or("c weights 1 2 3 x"), "the weight `x`"),
        (or("c weights 1 2 3 4 5 6"), "variable 3"),
        (or("c t amc-complex"), "algebraic"),
        (or("c p weight 1 1/2+4i 0"), "complex"),
        (or("c\nc p weight 1 2.5 0"), "<stdin>:2: literal 1"),
        ("p cnf 3 1 2\nc p show 1 0\n1 0\n".into(), "1 of 2"),
        ("p cnf 2 1\nw 1 0.5\n1 2 0\n".into(), "`w` lines"),
        ("p cnf 2 1\nb 1 2 0 1\n".into(), "threshold"),
        ("p wcnf 2 1\n1 1 2 0\n".into(), ":1: this is WCNF (MaxSAT)"),
        ("p wcnf 2 1\n99999999999 1 2 0\n".into(), "MaxSAT"),
        ("p wcnf 2 1 9\n9 1 2 0\n".into(), "MaxSAT"),
    ] {
        longedge(&["count"], text).expect_error(1, words);
    }
}

#[test]
fn the_competitions_lines() {
    let lines = |text: &str| longedge(&["count", "--competition"], text).expect(0);
    let weighted = |weights: &str| format!("c weights {weights}\np cnf 1 0\n");
    for (text, verdict, task, logarithm, value) in [
        (OR.to_owned(), "SAT", "mc", 3f64.log10(), "int 3"),
        (
            format!("c p show 1 0\n{OR}"),
            "SAT",
            "pmc",
            2f64.log10(),
            "int 2",
        ),
        (
            format!("c t wmc\n{OR}"),
            "SAT",
            "wmc",
            3f64.log10(),
            "float 3.0",
        ),
        (
            weighted("1/2 1/8"),
            "SAT",
            "wmc",
            0.625f64.log10(),
            "float 0.625",
        ),
        (
            weighted("1 1e-50"),
            "SAT",
            "wmc",
            0.0,
            &format!("frac 1{0}1/1{0}0", "0".repeat(49)),
        ),
        (weighted("999 1"), "SAT", "wmc", 3.0, "float 1000.0"),
        (
            weighted("1/3 1/3"),
            "SAT",
            "wmc",
            (2f64 / 3.0).log10(),
            "frac 2/3",
        ),
        (
            weighted("1e-5000 0"),
            "SAT",
            "wmc",
            -5000.0,
            "float 1.0e-5000",
        ),
        (
            weighted("-25e400 0"),
            "SAT",
            "wmc",
            400.0 + 25f64.log10(),
            "float -2.5e+401",
        ),
        (
            weighted("1 -1"),
            "SAT",
            "wmc",
            f64::NEG_INFINITY,
            "float 0.0",
        ),
        (
            "c weights 1 -1\n1 0\n-1 0\n".into(),
            "UNSAT",
            "wmc",
            f64::NEG_INFINITY,
            "float 0.0",
        ),
        (
            "1 0\n-1 0\n".into(),
            "UNSAT",
            "mc",
            f64::NEG_INFINITY,
            "int 0",
        ),
    ] {
        let output = lines(&text);
        let estimate = output.lines().nth(2).unwrap().rsplit(' ').next().unwrap();
        let found: f64 = estimate.parse().unwrap();
        assert!(
            found == logarithm || (found - logarithm).abs() < 1e-9,
            "{output}"
        );
        let neg = if value.contains(" -") { "neg" } else { "" };
        assert_eq!(
            output,
            format!(
                "s {verdict}ISFIABLE\nc s type {task}\nc s {neg}log10-estimate {estimate}\nc s exact arb {value}\n"
            )
        );
    }
}

#[test]
fn a_task_line_that_contradicts_the_file_gets_a_warning() {
    for opening in [
        "c t pmc",
        "c t mc\nc p show 1 0",
        "c t mc\nc weights 1 1 1 1",
    ] {
        let run = longedge(&["count"], format!("{opening}\n{OR}"));
        assert!(run.stderr.contains("the task is"), "{opening}");
    }
}

#[test]
fn verbatim_reading_skips_nothing() {
    let read = |ending: &str, verbatim| {
        let mut options = ReadOptions::default();
        options.verbatim = verbatim;
        format::read(
            Input::from_text("test", &format!("p cnf 2 1\n1 2{ending}")),
            &options,
        )
    };
    assert!(!read(" 0\n0\n", true).unwrap().holds_under(&[true, true]));
    for ending in [" 0\n0\n", " 0\n%\n0\n", " 0\n\x1A", "\n"] {
        assert!(read(ending, false).unwrap().holds_under(&[true, true]));
        assert_eq!(read(ending, true).is_ok(), ending == " 0\n0\n");
    }
    let folder = Folder::new();
    folder.write("or.cnf", OR);
    folder
        .run(&["check", "or.cnf", "-"], format!("{OR}0\n"))
        .expect(3);
}

#[test]
fn the_library_gives_a_cause_and_the_command_line_its_flag() {
    for (text, cause, flag) in [
        ("p cnf 1 2\n1 0\n", Cause::Suspect, "--relaxed"),
        ("what is this\n", Cause::UnknownFormat, "--from"),
        ("sdd 1\nT 0\n", Cause::NoVtree, "--vtree"),
        ("MODULE main\n", Cause::TransitionSystem, "longedge ctl"),
    ] {
        match format::read(Input::from_text("test", text), &ReadOptions::default()) {
            Err(Error::Input(error)) => assert_eq!(error.cause, Some(cause)),
            other => panic!("{other:?}"),
        }
        longedge(&["count"], text).expect_error(1, flag);
    }
    longedge(&["--vars", "1"], OR).expect_error(2, "--vars");
    longedge(&["--project"], OR).expect_error(1, "--project");
}
