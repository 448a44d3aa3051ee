//! Files that are read with a network, and files that are written beside its annotated copy.

use crate::support::*;

const LINKS: &str = "from,to,cost\na,b,1\nb,c,1\nc,a,5\n";
const SITES: &str = "id,need\na,1\nb,1\nc,1\n";

#[test]
fn named_tables_of_nodes_and_pairs_are_shared_and_copied() {
    let graphml = "<graphml><graph><edge source='a' target='b'/><edge source='b' target='c'/></graph></graphml>";
    let folder = Folder::with(&[
        ("in/one.csv", LINKS),
        ("in/two.graphml", graphml),
        ("in/sites.csv", &format!("{SITES}d,1\n")),
        ("in/pairs.csv", "source,target,k\na,b,1\n"),
    ]);
    let command = "in --out out -k 1 --nodes sites.csv --pairs pairs.csv";
    folder.run(command, 1);
    assert_eq!(folder.inputs(), ["one.csv", "two.graphml"]);
    assert_eq!(folder.result("two.graphml")["nodes"], 4);
    assert_eq!(folder.result("two.graphml")["output"], "two.graphml");
    assert_eq!(folder.read("out/pairs.csv"), folder.read("in/pairs.csv"));

    folder.write("in/sites.csv", SITES);
    folder.run(command, 0);
    folder.run("verify out", 0);
    folder.write("in/pairs.csv", "source,target,k\na,nowhere,1\n");
    folder.run(command, 3);
    assert_has(folder.result("one.csv")["message"].as_str().unwrap(), "pairs.csv, line 2");
    folder.run("in/one.csv --out out --nodes missing.csv", 3);
    assert_has(folder.result("one.csv")["message"].as_str().unwrap(), "missing.csv");
}
