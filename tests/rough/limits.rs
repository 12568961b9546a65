//! Input past the limits is refused, within 2 GiB of memory. So are dumps that are no diagrams.

use crate::common::{Folder, Run, longedge};
use crate::{DDDMP, SDD, VTREE, gzip, limited};

const TRILLION: &str = "1000000000000";

fn capped(folder: &Folder, args: &[&str]) -> Run {
    limited(folder, "-v 2097152", args)
}

#[test]
fn a_header_that_claims_a_trillion_is_refused() {
    let dddmp = |keyword: &str| {
        let line = DDDMP
            .lines()
            .find(|line| line.starts_with(keyword))
            .unwrap();
        DDDMP.replace(line, &format!("{keyword} @"))
    };
    let folder = Folder::new();
    folder.write("f.vtree", VTREE);
    folder.write("g.sdd", SDD);
    for (name, text, args) in [
        ("f.cnf", "p cnf @ 1\n1 0\n", &["encode", "f.cnf"][..]),
        (
            "f.cnf",
            "p cnf 1 @\n1 0\n",
            &["encode", "f.cnf", "--relaxed"],
        ),
        ("f.cnf", "p cnf 1 1\n@ 0\n", &["encode", "f.cnf"]),
        (
            "f.cnf",
            "p cnf 1 1\nc p weight 1 1e@ 0\n1 0\n",
            &["count", "f.cnf"],
        ),
        ("f.dddmp", &dddmp(".nnodes"), &["encode", "f.dddmp"]),
        ("f.dddmp", &dddmp(".nvars"), &["encode", "f.dddmp"]),
        ("f.dddmp", &dddmp(".nsuppvars"), &["encode", "f.dddmp"]),
        ("f.dddmp", &dddmp(".nroots"), &["encode", "f.dddmp"]),
        ("f.buddy", "@ 1\n0\n2 0 0 1\n", &["encode", "f.buddy"]),
        ("f.buddy", "1 @\n0\n2 0 0 1\n", &["encode", "f.buddy"]),
        ("f", "|@,0,0|@,1,1|", &["encode", "f"]),
        (
            "f.json",
            "{\"level_of_var\": {\"a\": @}, \"roots\": [1]}",
            &["encode", "f.json"],
        ),
        (
            "f.opb",
            "* #variable= @ #constraint= 1\n+1 x1 >= 1 ;\n",
            &["encode", "f.opb"],
        ),
        (
            "f.opb",
            "* #variable= 1 #constraint= @\n+1 x1 >= 1 ;\n",
            &["encode", "f.opb"],
        ),
        (
            "f.opb",
            "* #variable= 1 #constraint= 1\n+1 x@ >= 1 ;\n",
            &["encode", "f.opb"],
        ),
        ("f.sdd", "sdd @\nT 0\n", &["encode", "f.sdd"]),
        ("f.sdd", "sdd 1\nD 0 1 @\n", &["encode", "f.sdd"]),
        ("g.vtree", "vtree @\nL 0 1\n", &["encode", "g.sdd"]),
        (
            "f.ite",
            "longedge-ite 1\nvars @\nroot true\n",
            &["encode", "f.ite"],
        ),
        ("f.kripke", "@ p\n", &["reach", "f.kripke"]),
        ("f.kripke", "0 @ 0\n", &["reach", "f.kripke"]),
        ("f.kripke", "0 1 @ 0 0\n", &["reach", "f.kripke"]),
        (
            "witness",
            "longedge witness 1\np @ @\n",
            &["extend", "witness", "g.sdd"],
        ),
    ] {
        folder.write(name, text.replace('@', TRILLION));
        let run = capped(&folder, args);
        assert_eq!(run.status, 1, "{text}: {}", run.stderr);
        run.expect_error(1, &format!("error: {name}"));
    }
}

#[test]
fn the_limit_on_variables_is_stated_and_exact() {
    let folder = Folder::new();
    folder.write("most.cnf", "p cnf 67108864 1\n1 -67108864 0\n");
    folder.write("more.cnf", "p cnf 67108865 1\n1 0\n");
    assert!(
        capped(&folder, &["most.cnf"])
            .expect(0)
            .contains("-67108864 ")
    );
    capped(&folder, &["more.cnf"]).expect_error(1, "the limit is 67108864");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let folder = Folder::new();
    // These two take the most stack for each level.
    folder.write("f.formula", "exists a.".repeat((1 << 20) + 2));
    capped(&folder, &["f.formula"]).expect_error(1, "1048576 levels deep");
    folder.write(
        "f.smv",
        format!(
            "MODULE main VAR x : boolean; INIT {}",
            "case x : ".repeat((1 << 20) + 2)
        ),
    );
    capped(&folder, &["reach", "f.smv"]).expect_error(1, "1048576 levels deep");
    folder.write("f.json", format!("{{\"roots\": {}", "[".repeat(1 << 20)));
    capped(&folder, &["f.json"]).expect_error(1, "f.json");
}

#[test]
fn a_small_file_that_unpacks_to_gigabytes_is_refused() {
    let folder = Folder::new();
    let blanks = zstd::encode_all(&vec![b' '; 1 << 24][..], 1)
        .unwrap()
        .repeat(256);
    for (name, opening) in [
        ("f.cnf.zst", "p cnf 1 1\n"),
        ("f.dddmp.zst", ".ver DDDMP-2.0\n"),
    ] {
        folder.write(
            name,
            [
                zstd::encode_all(opening.as_bytes(), 1).unwrap(),
                blanks.clone(),
            ]
            .concat(),
        );
        capped(&folder, &[name]).expect_error(1, "1 GiB");
    }
    let onion = (0..20).fold(b"p cnf 1 0\n".to_vec(), |inner, _| gzip(inner));
    longedge(&[], onion).expect_error(1, "compressed too many times");
}

#[test]
fn a_diagram_past_the_node_budget_is_refused() {
    let run = longedge(
        &[
            "compile",
            "--max-nodes",
            "10",
            "-e",
            "exactly(4, a, b, c, d, e, f, g, h)",
        ],
        "",
    );
    run.expect_error(4, "--max-nodes");
}

#[test]
fn cyclic_dangling_and_unordered_dumps_are_errors() {
    let folder = Folder::new();
    folder.write("vtree", VTREE);
    let dddmp = |nodes| DDDMP.replace("2 0 1 1 -1\n3 2 0 2 1", nodes);
    let json =
        |nodes| format!("{{\"level_of_var\": {{\"a\": 0, \"b\": 1}}, \"roots\": [7], {nodes}}}");
    let sdd = |decision| SDD.replace("D 0 1 2 1 2 3 4", decision);
    for (format, faulty) in [
        (
            "dddmp",
            [
                "2 0 1 3 -1\n3 2 0 2 1",
                "2 0 1 1 -1\n3 2 0 9 1",
                "2 2 0 1 -1\n3 0 1 2 1",
            ]
            .map(dddmp),
        ),
        (
            "buddy",
            [
                "2 2 0 1  4 1 5 1  5 0 4 0",
                "1 2 0 1  5 0 4 0",
                "2 2 0 1  4 0 0 1  5 1 4 0",
            ]
            .map(String::from),
        ),
        (
            "biodivine-string",
            ["1,3,0|0,0,2|", "1,1,0|0,0,9|", "0,1,0|1,0,2|"]
                .map(|nodes| format!("|2,0,0|2,1,1|{nodes}")),
        ),
        (
            "dd-json",
            [
                r#""4": [1, 7, "T"], "7": [0, "T", 4]"#,
                r#""7": [0, "T", 4]"#,
                r#""4": [0, "F", "T"], "7": [1, "T", 4]"#,
            ]
            .map(json),
        ),
        (
            "sdd",
            ["D 0 1 2 1 0 3 4", "D 0 1 2 1 9 3 4", "D 0 1 2 2 1 3 4"].map(sdd),
        ),
    ] {
        for input in faulty {
            let vtree: &[&str] = if format == "sdd" {
                &["--vtree", "vtree"]
            } else {
                &[]
            };
            let run = folder.run(&[&["count", "--from", format], vtree].concat(), &input);
            assert_eq!(run.status, 1, "{input}");
            run.expect_error(1, "error: <stdin>");
        }
    }
    longedge(
        &["count"],
        "longedge-ite 1\nvars 1\nf = ite x1 f true\nroot f\n",
    )
    .expect_error(1, "<stdin>:3");
}
