//! Models that are spread over files.

use longedge::format::{self, Input, ReadOptions};

use crate::common::Folder;
use crate::{count, names};

const WHEEL: &str = "features\n Wheel\n  alternative\n   Big\n   Small\n";

fn importing(imports: &str, children: &str) -> String {
    format!("imports\n {imports}\nfeatures\n Root\n  optional\n   {children}\n")
}

#[test]
fn an_import_stands_where_the_tree_names_its_root() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("parts")).unwrap();
    folder.write("parts/wheel.uvl", WHEEL);
    folder.write(
        "parts/axle.uvl",
        "imports\n wheel as l\n wheel as r\nfeatures\n Axle\n  mandatory\n   l.Wheel\n   r.Wheel\nconstraints\n l.Big <=> r.Big\n",
    );
    let children = "parts.axle.Axle {abstract}\n    optional\n     Brake\n   Big";
    let main = importing("parts.axle\n missing", children);
    folder.write("main.uvl", main + "constraints\n Big => parts.axle.l.Big\n");
    let input = Input::open(folder.path("main.uvl")).unwrap();
    let problem = format::read(input, &ReadOptions::default()).unwrap();
    assert_eq!(
        names(&problem).join(" ").replace("parts.axle.", "*"),
        "Root *Axle *l.Wheel *l.Big *l.Small *r.Wheel *r.Big *r.Small Brake Big"
    );
    // No axle; small wheels, with or without the brake; big ones, and `Big` is free too.
    assert_eq!(count(&problem), (1 + 2 + 4).to_string());
    assert!(matches!(problem.warnings(), [warning] if warning.contains("`missing`")));
}

#[test]
fn faults_name_the_file_that_has_them() {
    let folder = Folder::new();
    folder.write("wheel.uvl", WHEEL);
    folder.write(
        "typed.uvl",
        "features\n Real Size\nconstraints\n Size > 2\n",
    );
    folder.write("loop.uvl", importing("main", "main.Root"));
    for (imports, children, words) in [
        (
            "gone",
            "gone.A",
            "main.uvl:2: cannot import `gone`: gone.uvl",
        ),
        ("typed", "typed.Size", "typed.uvl:4: `>` is arithmetic"),
        (
            "loop",
            "loop.Root",
            "loop.uvl:2: cannot import `main`: the imports form a cycle",
        ),
        (
            "wheel",
            "wheel.Big",
            "main.uvl:6: `wheel.Big` is not the root",
        ),
        (
            "wheel",
            "wheel.Wheel\n   wheel.Wheel",
            "main.uvl:7: the feature `wheel.Wheel` is declared twice",
        ),
        (
            "wheel as w\n typed as w",
            "w.Wheel",
            "main.uvl:3: two imports",
        ),
        (
            "\"../wheel\" as w",
            "w.Wheel",
            "beside the model or below it",
        ),
        ("\"/wheel\" as w", "w.Wheel", "beside the model or below it"),
    ] {
        folder.write("main.uvl", importing(imports, children));
        folder
            .run(&["count", "main.uvl"], "")
            .expect_error(1, words);
    }
    folder
        .run(&["count"], importing("wheel", "wheel.Wheel"))
        .expect_error(1, "not in a file");
}

#[test]
fn imports_that_double_meet_the_limit() {
    let folder = Folder::new();
    folder.write("m0.uvl", "features\n Root\n");
    for at in 0..30 {
        let text = importing(&format!("m{at} as a\n m{at} as b"), "a.Root\n   b.Root");
        folder.write(&format!("m{}.uvl", at + 1), text);
    }
    assert_eq!(folder.run(&["count", "m2.uvl"], "").expect(0), "25\n");
    folder
        .run(&["count", "m30.uvl"], "")
        .expect_error(1, "the limit is 4096 imports");
}
