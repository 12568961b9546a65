//! BDD dumps in and out, with OxiDD as the other side.

use fastrand::Rng;
use longedge::compile::{self, Order};
use longedge::format::{self, Input, ReadOptions};
use longedge::{Problem, Var};
use oxidd::{BooleanFunction, Manager, ManagerRef};
use oxidd_dump::dddmp;

use crate::oracle::*;

/// `c & !a` over a, b, c in the order c, b, a: index, level and rank all differ.
const HEADER: &str = ".ver DDDMP-2.0\n.mode A\n.varinfo 0\n.nnodes 3\n.nvars 3\n.nsuppvars 2\n.suppvarnames a c\n\
                      .orderedvarnames c b a\n.ids 0 2\n.permids 2 0\n.nroots 1\n.rootids -3\n.nodes\n";
const RECORDS: &str = "1 T 1 0 0\n2 0 1 1 -1\n3 2 0 2 1\n.end\n";

fn text_dump() -> String {
    [HEADER, RECORDS].concat()
}

/// One function in every format.
fn dumps() -> Vec<Vec<u8>> {
    let add = HEADER
        .replace(".mode", ".add\n.mode")
        .replace("nnodes 3", "nnodes 4")
        .replace("-3", "4");
    let entries: [(u16, u32, u32); 4] = [(3, 0, 0), (3, 1, 1), (2, 0, 1), (0, 2, 0)];
    vec![
        text_dump().into(),
        format!("# a comment\n\n{}", text_dump().replace(".ids 0 2", ".ids 0\n2").replace('\n', " \r\n")).into(),
        text_dump().replace("2.0", "1.0").replace(".suppvarnames", ".varnames").into(),
        [HEADER.replace(".mode A", ".mode B").as_bytes(), b"\0\0\x64\x38\0\0.end\n"].concat(),
        (add + "1 T 0 0 0\n2 T 1 0 0\n3 0 1 1 2\n4 2 0 3 1\n.end\n").into(),
        "2 3\n2 1 0\n9 0 1 0\n5 2 0 9\n".into(),
        "|3,0,0|3,1,1|2,0,1|0,2,0|".into(),
        entries
            .iter()
            .flat_map(|(var, low, high)| [&var.to_le_bytes()[..], &low.to_le_bytes(), &high.to_le_bytes()].concat())
            .collect(),
        r#"{"7": [0, -4, "T"], "level_of_var": {"c": 2, "a": 0, "b": 1}, "roots": {"f": -7}, "4": [2, "F", "T"]}"#
            .into(),
    ]
}

#[test]
fn every_format_reads_the_same_function() {
    for dump in dumps() {
        let problem = read(&dump).unwrap();
        assert_eq!(
            table_of_problem(&problem),
            table_of(&vec![vec![3], vec![-1]], 3),
            "{}",
            dump.escape_ascii()
        );
        assert_eq!(
            compile::whole(&problem, &compile::Options::default())
                .unwrap()
                .count(),
            2u8.into()
        );
    }
}

#[test]
fn a_cut_off_dump_is_refused() {
    // Biodivine's formats have no length: cut after a subdiagram, they are whole dumps of that.
    for dump in dumps()
        .into_iter()
        .filter(|dump| !matches!(dump[0], b'|' | 3))
    {
        for len in 0..dump.trim_ascii_end().len() {
            assert!(
                read(&dump[..len]).is_err(),
                "{}",
                dump[..len].escape_ascii()
            );
        }
    }
    assert!(read("|3,0,0|3,1,1|2,0,1|0,2,").is_err());
    assert!(
        read("|3,0,0|3,1,1|2,0,1|2,1,0|")
            .unwrap_err()
            .to_string()
            .contains("cut off")
    );
}

#[test]
fn unsound_dumps_are_refused_with_the_cause() {
    let with = |old: &str, new: &str| text_dump().replace(old, new);
    let cases = [
        (
            with("3 2 0 2 1", "3 2 0 3 1"),
            "test:16: node 3 of 3: 3 is no earlier node",
        ),
        (with("3 2 0 2 1", "3 2 1 2 1"), "not ordered"),
        (
            with("3 2 0 2 1", "3 2 2 2 1"),
            "variable 2 in a support of 2",
        ),
        (with("1 T 1 0 0", "1 T 2 0 0"), "leaf with value `2`"),
        (with("1 T 1 0 0", "1 B 0 0"), "zero-suppressed"),
        (with(".varinfo 0", ".varinfo 4"), "three children"),
        (
            with(".rootids -3", ".rootids 0"),
            "test:12: root: 0 is no earlier node",
        ),
        (
            with(".permids 2 0", ".permids 2 2"),
            "test:10: `.permids` should list distinct",
        ),
        (with(".nvars 3", ".nvars 1000000000000"), "the limit is"),
        (with(".nnodes 3", ".nnodes 1000000000000"), "cut off"),
        (
            "2 3\n0 1 2\n9 0 1 0\n5 2 0 9\n".to_owned(),
            "test:4: the diagram is not ordered",
        ),
        (
            "|3,0,0|3,1,1|2,0,2|".to_owned(),
            "child 2 is no earlier entry",
        ),
        (
            r#"{"level_of_var": {"a": 0}, "roots": [2], "2": [0, 2, "T"]}"#.to_owned(),
            "node 2: a child is missing",
        ),
    ];
    for (text, words) in cases {
        let message = read(&text).unwrap_err().to_string();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn an_unreduced_dump_is_reduced() {
    let problem = read("|2,0,0|2,1,1|1,0,1|1,0,1|0,2,3|").unwrap();
    assert_eq!(
        compile::diagram(&problem, &compile::Options::default())
            .unwrap()
            .order(),
        [Var::from_index(1)]
    );
}

#[test]
fn several_roots_need_a_choice() {
    let text = text_dump().replace(
        ".nroots 1\n.rootids -3",
        ".nroots 2\n.rootnames f g\n.rootids -3 2",
    );
    assert!(
        read(&text)
            .unwrap_err()
            .to_string()
            .contains("2 roots: 0 (`f`), 1 (`g`)")
    );
    let with_root = |root: &str| {
        let mut options = ReadOptions::default();
        options.root = Some(root.to_owned());
        format::read(Input::from_text("test", &text), &options)
            .map(|problem| table_of_problem(&problem))
    };
    assert_eq!(with_root("1").unwrap(), table_of(&vec![vec![1]], 3));
    assert_eq!(with_root("f").unwrap(), with_root("0").unwrap());
    assert!(with_root("2").is_err());
}

#[test]
fn names_by_level_are_not_taken_for_names_by_index() {
    let problem = read(
        text_dump()
            .replace("2.0", "3.0")
            .replace(".ids", ".varnames c b a\n.ids"),
    )
    .unwrap();
    assert_eq!(
        [0, 1, 2].map(|index| problem.name(Var::from_index(index))),
        ["a", "b", "c"].map(Some)
    );
}

fn random_dumps(seed: u64) -> impl Iterator<Item = (Problem, Vec<u8>, Vec<u8>)> {
    let mut rng = Rng::with_seed(seed);
    (0..100).map(move |_| {
        let (vars, count) = (rng.usize(1..=8), rng.usize(..8));
        let names: String = (1..=vars)
            .map(|var| format!("c {var} name{var}\n"))
            .collect();
        let problem =
            read(names + &dimacs(&random_clauses(&mut rng, vars, count, 1..=4), vars)).unwrap();
        let mut options = compile::Options::default();
        options.order = Some(Order::Given(random_order(&mut rng, vars)));
        let (diagram, mut dddmp, mut buddy) = (
            compile::diagram(&problem, &options).unwrap(),
            Vec::new(),
            Vec::new(),
        );
        format::write_dddmp(&mut dddmp, &diagram, &problem).unwrap();
        format::write_buddy(&mut buddy, &diagram, &problem).unwrap();
        for dump in [&dddmp, &buddy] {
            assert_eq!(
                compile::diagram(&read(dump).unwrap(), &compile::Options::default()).unwrap(),
                diagram
            );
        }
        (problem, dddmp, buddy)
    })
}

#[test]
fn our_dumps_read_back_with_their_order_and_names() {
    for (problem, dddmp, _) in random_dumps(11) {
        let again = read(dddmp).unwrap();
        assert_eq!(again.var_count(), problem.var_count());
        assert!(
            (0..problem.var_count())
                .map(Var::from_index)
                .all(|var| again.name(var) == problem.name(var))
        );
    }
}

#[test]
fn oxidd_reads_our_dddmp_and_we_read_its_binary() {
    for (problem, dump, _) in random_dumps(12).take(40) {
        let (mut reader, table) = (&dump[..], table_of_problem(&problem));
        let header = dddmp::DumpHeader::load(&mut reader).unwrap();
        let manager = oxidd::bcdd::new_manager(1 << 10, 1 << 8, 1);
        manager.with_manager_exclusive(|manager| _ = manager.add_vars(header.num_support_vars()));
        manager.with_manager_shared(|manager| {
            // OxiDD's variable r is the one of rank r.
            let (ranks, not) = (
                0..header.num_support_vars(),
                oxidd::bcdd::BCDDFunction::not_edge_owned,
            );
            let root =
                dddmp::import::<oxidd::bcdd::BCDDFunction>(reader, &header, manager, ranks, not)
                    .unwrap()
                    .remove(0);
            let mut binary = Vec::new();
            dddmp::ExportSettings::default()
                .binary()
                .export(&mut binary, manager, [&root])
                .unwrap();
            let theirs = read(binary).unwrap();
            for (r, &holds) in table.iter().enumerate() {
                let by_rank: Vec<bool> = header
                    .support_var_order()
                    .iter()
                    .map(|index| r >> index & 1 == 1)
                    .collect();
                assert_eq!(root.eval((0..).zip(by_rank.iter().copied())), holds);
                assert_eq!(theirs.holds_under(&by_rank), holds);
            }
        });
    }
}
