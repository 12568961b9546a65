//! Names, XOR lines and calls as LinPB, VeriPB, SymPy, PyEDA and `dd` write them.

use longedge::format::{self, Format, Input, ReadOptions};

use crate::common::{Folder, longedge};
use crate::count;

#[test]
fn opb_as_other_tools_write_it() {
    let or = |opening: &str| format!("{opening}\n+1 x1 +1 x2 +1 x3 >= 1 ;\n");
    for (text, expected) in [
        (or("* #variable= 3 #constraint= 1\n* xor x1 x2 x3 1"), "4"),
        (or("* #variable= 3 #constraint= 2\n* xor x1 x2 x3 0"), "3"),
        (or("* xor ~x1 x2 1 ;"), "3"),
        (or("* xor x1 x4 1"), "7"),
        (or("* xor x1 x1 1"), "0"),
        (or("* xor constraints 1\n* xor of x1 and x2 is 1"), "7"),
        (or("* ind x1 x2 0"), "4"),
        (or("* ind 1 0\n* ind 2 0"), "4"),
        (or("* w x1 2\n* w ~x1 3"), "17/1"),
        ("* xor x1 x2 1\n".into(), "2"),
        (
            "* xor sun rain 1\n* ind sun 0\n+1 sun +1 wind >= 2 ;\n".into(),
            "1",
        ),
        ("+1 red-car +1 blue-car +1 van >= 1 ;".into(), "7"),
        ("preserved: a-1 b ;\n+1 a-1 +1 b +1 ~c- >= 1 ;".into(), "4"),
        (
            "@a @b 1 i[X][eq-1] 1 ~i[X][eq-2] 1 _f{1}^2 >= 3 ;".into(),
            "1",
        ),
        ("+1 X1 +1 x1 >= 1 ;".into(), "3"),
        ("+1 X1 +1 x2 >= 1 ;".into(), "3"),
        (
            "* #variable= 2 #constraint= 1\n+1 x50 +1 y >= 1 ;".into(),
            "3",
        ),
        ("+1 x1-x2 >= 1 ;".into(), "1"),
        // VeriPB reads none of these, so the hyphen is a minus.
        ("* #variable= 2\nx1-x2 >= 0 ;".into(), "3"),
        ("+1 x1-1 x2-1 x3 >= 0 ;".into(), "4"),
        ("2*a-3*b >= 0 ;".into(), "2"),
        ("2x1-3x2>=0;".into(), "2"),
    ] {
        assert_eq!(count(&text), expected, "{text}");
    }
    longedge(&["solve"], "* xor x1 x2 1\n+1 x1 +1 x2 >= 2 ;").expect(20);
    for line in [
        "* xor x1 x2",
        "* xor x1 x2 2",
        "* xor 1 2 1",
        "* xor x1 -x2 1",
    ] {
        longedge(&["count"], or(line)).expect_error(1, ":1: an XOR line");
    }
    for line in ["* ind car 0", "* p show x1 car 0", "* ind x2 0"] {
        longedge(&["count"], format!("{line}\n+1 x1 +1 van >= 1 ;"))
            .expect_error(1, "in a projection");
    }
    longedge(&["count"], "1 x1 ==> 1 x2 >= 1 ;").expect_error(1, "reified");
    assert!(
        longedge(&["count"], "+1 x1-x2 >= 1 ;")
            .stderr
            .contains("one name")
    );
}

#[test]
fn calls_of_sympy_and_pyeda_match_their_definitions() {
    type Definition = fn(usize, usize) -> bool;
    let calls: [(&str, Definition); 8] = [
        ("Equivalent", |ones, all| ones == 0 || ones == all),
        ("Equal", |ones, all| ones == 0 || ones == all),
        ("Unequal", |ones, all| 0 < ones && ones < all),
        ("Xnor", |ones, _| ones % 2 == 0),
        ("OneHot", |ones, _| ones == 1),
        ("OneHot0", |ones, _| ones <= 1),
        ("Exclusive", |ones, _| ones <= 1),
        ("Majority", |ones, all| 2 * ones > all),
    ];
    let mut options = ReadOptions::default();
    options.format = Some(Format::Formula);
    for ((name, holds), all) in itertools::iproduct!(calls, 1..=5) {
        let operands: Vec<_> = (0..all).map(|at| format!("x[0,{at}]")).collect();
        let text = format!("{name}({})", operands.join(", "));
        let problem = format::read(Input::from_text("test", &text), &options).unwrap();
        let diagram = longedge::compile::diagram(&problem, &Default::default()).unwrap();
        for row in 0..1usize << all {
            let values: Vec<bool> = (0..all).map(|at| row >> at & 1 == 1).collect();
            let expected = holds(row.count_ones() as usize, all);
            assert_eq!(problem.holds_under(&values), expected, "{text}");
            assert_eq!(diagram.holds_under(&values), expected, "{text}");
        }
    }
}

#[test]
fn names_with_several_indices_work_in_lists() {
    let formula = "x[0,0] & (x[0, 1] | y) & !x[0,1]";
    let run = |args: &[&str]| longedge(&[args, &["-e", formula]].concat(), "").expect(0);
    assert_eq!(run(&["count"]), "1\n");
    assert!(
        run(&["compile", "--order", "x[0,1],y,x[0,0]"])
            .contains(".orderedvarnames x[0,1] y x[0,0]")
    );
    assert_eq!(count(&run(&["simplify", "--keep", "x[0,0],y,x[0,1]"])), "1");
}

#[test]
fn a_hash_between_operands_gets_a_warning() {
    let warns = |text| {
        longedge(&["count", "-e", text], "")
            .stderr
            .contains("write `^`")
    };
    for text in ["x # y", "a\n(x) # !(y & z)", "(x # y) & z", "x#y#z"] {
        assert!(warns(text), "{text}");
    }
    for text in [
        "# y\nx",
        "x # the first one",
        "x & # y\nz",
        "\"x # y\"",
        "x // # y",
    ] {
        assert!(!warns(text), "{text}");
    }
}

#[test]
fn a_dump_always_has_names_and_matches_its_source() {
    let folder = Folder::new();
    let dump = folder.run(&["compile"], "p cnf 3 1\n1 -3 0\n").expect(0);
    assert!(
        dump.contains("\n.suppvarnames DUMMY0 DUMMY2\n.orderedvarnames DUMMY"),
        "{dump}"
    );
    assert!(!folder.run(&["encode"], dump).expect(0).contains("DUMMY"));

    let names = "c 1 big wheel\nc 2 big_wheel\nc 3 a\tb\n";
    folder.write("in.cnf", format!("{names}p cnf 3 2\n1 -2 0\n2 3 0\n"));
    folder.write("other.cnf", format!("{names}p cnf 3 2\n-1 2 0\n1 3 0\n"));
    folder
        .run(&["compile", "in.cnf", "-o", "in.dddmp"], "")
        .expect(0);
    for (first, second, status) in [
        ("in.cnf", "in.dddmp", 0),
        ("in.dddmp", "in.cnf", 0),
        ("other.cnf", "in.dddmp", 3),
    ] {
        folder
            .run(&["equiv", "--match", "name", first, second], "")
            .expect(status);
    }
}
