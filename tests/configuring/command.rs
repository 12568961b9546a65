//! `longedge configure`, as a person and as a program use it.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::common::{Folder, longedge, sample};

fn answers(model: &str, requests: &str) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("model", model);
    folder.write("arm.uvl", "features\n Arm\n  mandatory\n   Joint\n");
    let output = folder
        .run(&["configure", "model", "--json"], requests)
        .expect(0);
    output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn cited(why: &Value) -> Vec<String> {
    let constraints = why["constraints"].as_array().unwrap().iter();
    constraints
        .map(|each| format!("{}: {}", each["line"], each["text"].as_str().unwrap()))
        .collect()
}

const LAMP: &str = "features\n Lamp\n  optional\n   \"Big shade\"\n   Timer\n  alternative\n   Mains\n   Battery\nconstraints\n Timer => !Battery // drains it\n";

#[test]
fn each_request_gets_one_line_of_json() {
    let requests = "\u{feff}select Timer\r\n\n# note\nselect Battery\nDESELECT  Big shade \nstate\rcount\nretract Timer\ncomplete\nselect timr\nselekt Timer\nretract Mains\nwhy\nwhy Mains\nquit\ncount\n";
    let all = answers(LAMP, requests);
    assert_eq!(all.len(), 12);
    assert_eq!(
        all[0],
        json!({"ok": true, "forced": ["Mains"], "excluded": ["Battery"]})
    );
    assert_eq!(
        (&all[1]["ok"], &all[1]["why"]["choices"]),
        (&json!(false), &json!(["Timer"]))
    );
    assert_eq!(cited(&all[1]["why"]), ["10: Timer => !Battery"]);
    let state = json!({"ok": true, "selected": ["Timer"], "deselected": ["Big shade"], "forced": ["Lamp", "Mains"], "excluded": ["Battery"], "open": []});
    assert_eq!((&all[3], &all[4]["count"]), (&state, &json!("1")));
    assert_eq!(all[5]["freed"], json!(["Timer", "Mains", "Battery"]));
    assert_eq!(all[6]["features"], json!(["Lamp", "Mains"]));
    for (answer, words) in
        all[7..]
            .iter()
            .zip(["`Timer`", "`select`", "not chosen", "needs a feature"])
    {
        assert!(
            answer["ok"] == false && answer["error"].as_str().unwrap().contains(words),
            "{answer}"
        );
    }
    assert_eq!(
        (&all[11]["status"], &all[11]["choices"]),
        (&json!("open"), &json!([]))
    );
}

#[test]
fn each_source_is_cited_in_its_own_words() {
    let xml = std::fs::read_to_string(sample("bicycle.xml")).unwrap();
    let importing = "imports\n arm\nfeatures\n Lamp\n  optional\n   arm.Arm\n";
    for (model, requests, expected) in [
        (
            LAMP,
            "select Timer\nwhy Mains",
            &["2: Lamp", "6: alternative", "10: Timer => !Battery"][..],
        ),
        (
            &xml,
            "select offroad\nwhy racing_bars",
            &["23: offroad => !racing_bars"],
        ),
        (
            &xml,
            "why use",
            &[
                "4: <and abstract=\"true\" mandatory=\"true\" name=\"bicycle\">",
                "5: <alt abstract=\"true\" mandatory=\"true\" name=\"use\">",
            ],
        ),
        (importing, "select arm.Arm\nwhy arm.Joint", &["4: Joint"]),
        (
            "c 1 a\np cnf 4 3\n\n-1 2 0\nc gap\n3 4 0\n-2\n3 0\n",
            "select a\nwhy 3",
            &["4: -1 2 0", "8: -2 3 0"],
        ),
        (
            "+1 x1 +1 x2\n +1 x3 >= 2 ;\n+1 x2 +1 x4 != 1; * note\n",
            "deselect x1\nwhy 4",
            &["1: +1 x1 +1 x2 +1 x3 >= 2 ;", "3: +1 x2 +1 x4 != 1;"],
        ),
        (
            "a -> b; c | d # note here\nb ->\n  (c ^ d)",
            "select a\nselect c\nwhy d",
            &["1: a -> b", "2: b -> (c ^ d)"],
        ),
        ("0010", "why 1", &["null: the constraint on 1, 2"]),
    ] {
        assert_eq!(
            cited(answers(model, requests).last().unwrap()),
            expected,
            "{model}"
        );
    }
}

#[test]
fn every_feature_has_a_label_that_leads_back_to_it() {
    let model = "c 1 twin\nc 2 twin\nc 3 4\nc 5 #4\np cnf 5 0\n";
    let open = answers(model, "state")[0]["open"].clone();
    assert_eq!(open, json!(["twin", "2", "4", "##4", "#4"]));
    for label in open.as_array().unwrap() {
        let all = answers(model, &format!("select {}\nstate", label.as_str().unwrap()));
        assert_eq!(all[1]["selected"], json!([label]));
    }
}

#[test]
fn a_model_without_configurations_is_said_to_be_so() {
    let folder = Folder::new();
    folder.write(
        "void.uvl",
        format!("{LAMP} Timer\n \"Big shade\"\n !Mains\n"),
    );
    let answer: Value = serde_json::from_str(
        &folder
            .run(&["configure", "void.uvl", "--json"], "")
            .expect(3),
    )
    .unwrap();
    assert_eq!(
        cited(&answer)[1..],
        [
            "6: alternative",
            "10: Timer => !Battery",
            "11: Timer",
            "13: !Mains"
        ]
    );
    let text = folder
        .run(&["configure", "void.uvl", "--page", "page.html"], "")
        .expect(3);
    assert!(text.starts_with("the model has no configuration") && text.contains("line 13: !Mains"));
    assert_eq!(folder.names(), ["void.uvl"]);
}

#[test]
fn an_answer_comes_before_the_next_request() {
    let mut command = Folder::new().command(&["configure", "-e", "a | b"]);
    let mut child = command
        .current_dir("/")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut requests, mut line) = (child.stdin.take().unwrap(), String::new());
    writeln!(requests, "count").unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut line)
        .unwrap();
    drop(requests);
    assert_eq!(
        (line.as_str(), child.wait().unwrap().code()),
        ("3\n", Some(0))
    );
    longedge(&["configure"], LAMP).expect_error(2, "give the model as a file");
}

#[test]
fn a_page_keeps_names_as_text_and_needs_the_guarantee() {
    let folder = Folder::new();
    folder.write(
        "model.cnf",
        "c 1 </script><!--<img src=x>/* script */\np cnf 2 1\n1 2 0\n",
    );
    folder
        .run(&["configure", "model.cnf", "--page", "page.html"], "")
        .expect(0);
    let page = folder.read("page.html");
    assert_eq!(
        (
            page.matches("</script>").count(),
            page.contains("<img"),
            page.contains("<!--")
        ),
        (2, false, false)
    );
    let data = page
        .split("application/json\">")
        .nth(1)
        .unwrap()
        .split("</script>")
        .next()
        .unwrap();
    let model: Value = serde_json::from_str(data).unwrap();
    assert_eq!(
        model["names"],
        json!(["</script><!--<img src=x>/* script */", "2"])
    );
    folder
        .run(&["configure", "model.cnf", "--page", "model.cnf"], "")
        .expect(2);
    let hard = sample("constraints/knapsack.opb");
    folder
        .run(
            &[
                "configure",
                &hard,
                "--max-nodes",
                "2",
                "--page",
                "hard.html",
            ],
            "",
        )
        .expect_error(4, "whole guarantee");
    assert_eq!(folder.names(), ["model.cnf", "page.html"]);
}
