//! What scripts rely on: defaults, files, streams and exit statuses.

use serde_json::Value;

use crate::common::{Folder, longedge, sample};

const SMALL: &str = "p cnf 3 2\n1 -2 0\n2 3 0\n";

#[test]
fn encode_is_the_default_command_and_standard_input_the_default_file() {
    let folder = Folder::new();
    folder.write("in.cnf", SMALL);
    let expected = folder.run(&["encode", "in.cnf"], "").expect(0);
    for args in [
        &[][..],
        &["-"],
        &["in.cnf"],
        &["-q", "encode"],
        &["--whole", "--threads", "1"],
        &["--from", "cnf", "-o", "-"],
    ] {
        assert_eq!(folder.run(args, SMALL).expect(0), expected, "{args:?}");
    }
}

#[test]
fn bad_usage_exits_2() {
    longedge(&["cuont"], "").expect_error(2, "'count'");
    longedge(&["--encoding", "best"], SMALL).expect_error(2, "compact");
    longedge(&["--strict", "--relaxed"], SMALL).expect_error(2, "--relaxed");
    longedge(&["-o", "same", "--map", "same"], SMALL).expect_error(2, "two outputs");
    longedge(&["--root", "1"], SMALL).expect_error(2, "--root");
}

#[test]
fn output_replaces_a_file_only_when_it_is_whole() {
    let folder = Folder::new();
    folder.write("out.cnf", SMALL);
    folder
        .run(&["-o", "out.cnf", "--map", "map"], "p cnf 3 2\n1 -2 0\n")
        .expect_error(1, "<stdin>:2: found fewer clauses");
    folder
        .run(
            &[
                "--whole",
                "--max-nodes",
                "5",
                &sample("queens6.cnf"),
                "-o",
                "out.cnf",
            ],
            "",
        )
        .expect_error(4, "--max-nodes");
    assert_eq!(
        (folder.read("out.cnf"), folder.names()),
        (SMALL.to_owned(), vec!["out.cnf".to_owned()])
    );
    assert_eq!(folder.run(&["out.cnf", "-o", "out.cnf"], "").expect(0), "");
    assert_eq!(folder.read("out.cnf"), folder.run(&[], SMALL).expect(0));
}

#[test]
fn a_split_formula_says_so_in_the_comments_the_stats_and_one_line() {
    let folder = Folder::new();
    let run = folder.run(
        &[
            "--max-nodes",
            "4",
            "--stats",
            "stats.json",
            &sample("queens6.cnf"),
        ],
        "",
    );
    assert_eq!(
        run.stderr
            .lines()
            .filter(|line| line.contains("only per part"))
            .count(),
        run.stderr.lines().count().max(1)
    );
    assert!(
        run.expect(0)
            .contains("c longedge domain consistency holds only per part")
    );
    let stats: Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
    assert_eq!(
        (&stats["whole"], &stats["domain_consistency"]),
        (&false.into(), &"per part".into())
    );
}

#[test]
fn a_constant_formula_says_so_and_exits_0() {
    assert!(
        longedge(&[&sample("pigeons.cnf")], "")
            .expect(0)
            .contains("constant false")
    );
    assert!(
        longedge(&[], "p cnf 2 0\n")
            .expect(0)
            .contains("constant true")
    );
}

#[test]
fn a_saved_order_gives_the_same_diagram() {
    let (folder, bicycle) = (Folder::new(), sample("bicycle.cnf"));
    let first = folder
        .run(&["compile", &bicycle, "--save-order", "saved"], "")
        .expect(0);
    assert_eq!(
        folder
            .run(&["compile", &bicycle, "--order", "saved"], "")
            .expect(0),
        first
    );
    folder.write("empty", "");
    folder
        .run(&["compile", &bicycle, "--order", "empty"], "")
        .expect_error(1, "the order is empty");
    folder.write("bad", "motor\nwings\n");
    folder
        .run(&["compile", &bicycle, "--order", "bad"], "")
        .expect_error(1, "bad:2: `wings`");
}

#[test]
fn an_order_file_of_version_1_opens() {
    let folder = Folder::new();
    folder.write("stored", "# longedge order 1\n3 # 1\n1 # 3\n2\n");
    let dump = folder
        .run(
            &["compile", "--order", "stored"],
            format!("c 1 3\nc 3 1\n{SMALL}"),
        )
        .expect(0);
    assert!(dump.contains(".permids 1 2 0\n"), "{dump}");
    folder.write("later", "# longedge order 2\n");
    folder
        .run(&["compile", "--order", "later"], SMALL)
        .expect_error(1, "newer longedge");
}

#[test]
fn the_map_names_every_added_variable() {
    let folder = Folder::new();
    folder
        .run(
            &["--encoding", "plain", "--map", "map"],
            "p cnf 2 1\n1 -2 0\n",
        )
        .expect(0);
    let map = folder.read("map");
    let ids: Vec<&str> = map
        .lines()
        .skip(1)
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    assert_eq!(ids, ["3", "4", "5", "6", "7", "8", "9"]);
    assert!(
        map.starts_with("c longedge map 1\n3 node N1 ")
            && map.ends_with("8 sink true\n9 sink false\n"),
        "{map}"
    );
}

#[test]
fn every_command_has_an_example_and_a_man_page() {
    let help = longedge(&["--help"], "").expect(0);
    let listed = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !matches!(*name, "" | "help"))
        .collect();
    assert_eq!(commands.len(), 13);
    for command in commands {
        assert!(
            longedge(&[command, "--help"], "")
                .expect(0)
                .contains("Example"),
            "{command}"
        );
        assert!(
            longedge(&["man", command], "")
                .expect(0)
                .contains(".SH SYNOPSIS")
        );
        assert!(
            longedge(&["completions", "bash"], "")
                .expect(0)
                .contains(command)
        );
    }
}
