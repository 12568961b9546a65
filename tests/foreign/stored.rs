//! Version 1 of each of our own formats, as release 0.1.0 wrote it. These files never change.

use serde_json::Value;

use crate::common::{Folder, longedge};

fn stored(name: &str) -> String {
    format!("{}/tests/foreign/stored/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn text(name: &str) -> String {
    std::fs::read_to_string(stored(name)).unwrap()
}

#[test]
fn a_witness_extends_a_model() {
    let answer = longedge(&["solve", &stored("simplified.cnf")], "").expect(10);
    let extended = longedge(&["extend", &stored("v1.witness")], answer).expect(10);
    let lits = extended.lines().filter_map(|line| line.strip_prefix("v "));
    let model: Vec<&str> = lits
        .flat_map(str::split_whitespace)
        .filter(|&lit| lit != "0")
        .collect();
    let input = text("mixed.cnf");
    for clause in input.lines().filter(|line| !line.starts_with(['c', 'p'])) {
        assert!(
            clause.split(' ').any(|lit| model.contains(&lit)),
            "{clause}"
        );
    }
}

#[test]
fn a_graph_and_its_order_give_the_stored_map() {
    let folder = Folder::new();
    let (graph, order) = (stored("v1.ite"), stored("v1.order"));
    assert_eq!(
        folder.run(&["count", "--strict", &graph], "").expect(0),
        "8\n"
    );
    let args = [
        &graph,
        "--encoding",
        "plain",
        "--order",
        &order,
        "--map",
        "map",
        "--save-order",
        "order",
    ];
    folder.run(&args, "").expect(0);
    assert_eq!(folder.read("order"), text("v1.order"));
    assert_eq!(folder.read("map"), text("v1.map"));
}

/// Whether `new` has every key of `old`, with a value of the same type.
fn covers(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(old) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| covers(new, old))),
        _ => std::mem::discriminant(new) == std::mem::discriminant(old),
    }
}

#[test]
fn statistics_keep_their_keys() {
    let (folder, graph) = (Folder::new(), stored("v1.ite"));
    for command in ["encode", "compile", "check", "count", "simplify", "solve"] {
        folder.run(&[command, &graph, "--stats", "stats"], "");
        let [new, old] = [folder.read("stats"), text(&format!("v1-{command}.json"))]
            .map(|json| serde_json::from_str::<Value>(&json).unwrap());
        assert!(covers(&new, &old), "{new}\n{old}");
        assert_eq!(
            (&new["version"], &new["command"]),
            (&old["version"], &old["command"])
        );
    }
}
