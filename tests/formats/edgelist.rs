use kecss_batch::Mode;
use kecss_batch::formats::{Annotation, Design, Formats, Source};

use crate::common::{links, options, read_with, round_trip, solution, write};
use crate::{annotated, read, refused, warns};

#[test]
fn attributes_are_read_as_python_prints_them() {
    for text in [
        "p q {'weight': 1.5}\nq r {'weight': 2}\n",
        "# made by NetworkX\r\n\r\np\tq\t{'cost': '1.5'}\r\nq\tr\t{'cost': 2, 'weight': 9} # spare",
        "p,q,{'via': 'a, {b}: \\'c', 'weight': 1.5}\nq,r,{\"weight\": 2e0, 'note': \"it's\"}\n",
        "p; q; { 'at': (1, 2), 'weight' : np.float64(1.5) }\nq;r;{3: {'weight': 9}, 'weight': np.int64(2)}",
        "p q {'cost': None, 'length': 1.5}\nq  r {'length': 2}\nq p {'length': 1.5}\nr q {'length': 2}\n",
    ] {
        assert_eq!(links(&read("n.edgelist", text, "{}")), "p-q:1.5 q-r:2", "{text}");
    }
    let text = "New York|01|{'existing': np.True_, 'km': 4}\n01|1|{}\n1|1|{ }\n";
    let design = read("n.txt", text, "{}");
    assert_eq!(links(&design), "New York-01:1* 01-1:1");
    warns(&design, &["every link costs 1", "`km`"]);
}

#[test]
fn costs_spelled_in_several_ways_are_read_back() {
    for (first, second, json) in [
        ("weight", "Weight", "{}"),
        ("distance", "Distance", "{}"),
        ("km", "Km", r#"{"cost": "KM"}"#),
    ] {
        let text = format!("p q {{'{first}': 1.5}}\nq r {{'{second}': 2}}\n");
        assert_eq!(links(&read("n.edgelist", &text, json)), "p-q:1.5 q-r:2");
        for seed in 0..8 {
            assert_eq!(
                round_trip("n.edgelist", text.as_bytes(), &options(json), seed),
                text.as_bytes()
            );
        }
    }
}

#[test]
fn broken_lines_are_refused() {
    for line in [
        "New York Boston {}",
        "(0, 0) (0, 1) {}",
        "q r",
        "q {}",
        "q r {'weight': 2",
        "q r {'weight': (2}",
        "q r {'weight'}",
        "q r {'weight': 2,}",
        "q r {'weight': 2} 7",
    ] {
        refused(
            "n.edgelist",
            format!("p q {{'weight': 1}}\n{line}\n"),
            "{}",
            &["line 2", "two nodes"],
        );
    }
    refused("n", "p q {'weight': 1}\nq r {}", "{}", &["line 2", "--missing-cost"]);
    refused("n", "p q {'weight': Fraction(1, 2)}", "{}", &["line 1", "not a finite number"]);
    refused("n.edgelist", "p q\nq r {'weight': 1}\n", "{}", &["line 2", "dictionary"]);
    warns(&read("n", "p q {}\n#7 q {}\n", "{}"), &["line 2", "comment"]);
}

#[test]
fn annotations_are_entries_and_comments() {
    let values = "# kecss connectivity 3\n# kecss cost 12.5\n# kecss lower_bound 0.1\n\
                  # kecss mode ecsm\n# kecss k 2\n";
    let first = "p q {'kecss_selected': False, 'kecss_copies': 0}\n";
    let second = "q r {'a': 'b', 'kecss_selected': True, 'kecss_copies': 2}\n";
    let stale = "p q {'kecss_copies': 9}\nq r {'kecss_selected': False, 'a': 'b', 'kecss_k': 9}\n";
    for text in ["p q {}\nq r {'a': 'b'}\n", stale] {
        let design = read_with("n.edgelist", text, &options("{}"));
        assert_eq!(annotated(&design, &[0, 2], false), format!("{first}{second}{values}"));
        assert_eq!(annotated(&design, &[0, 2], true), format!("{second}{values}"));
        let none = read_with("n", annotated(&design, &[0, 0], true), &options("{}"));
        assert_eq!(none.network().node_count(), 0);
    }
}

fn with_nodes(text: &[u8], third: &str) -> Source {
    let nodes = format!("id,x,y\np,0,0\nq,3,4\n{third},0,1\n");
    Source::new("n.edgelist", text).with_companion(Source::new("n.nodes.csv", nodes))
}

fn planned(source: Source) -> Design {
    let mut design = Formats::default().read(source, &options(r#"{"candidates": "all"}"#)).unwrap();
    design.add_candidates(2, Mode::EcssFull).unwrap();
    design
}

#[test]
fn proposed_links_are_lines_unless_a_name_does_not_fit() {
    let text = b"p q {'cost': 7}\n";
    let design = planned(with_nodes(text, "r"));
    let once = annotated(&design, &[1, 1, 1], false);
    let line = "\np r {'cost': 1, 'kecss_selected': True, 'kecss_copies': 1, \
                'kecss_new': True, 'kecss_price': 1}\n";
    assert!(once.contains(line), "{once}");
    let source = || with_nodes(once.as_bytes(), "r");
    let written = Formats::default().read_written(source(), &design.settled_options()).unwrap();
    assert_eq!(links(&written.design), links(&design));
    assert_eq!(write(&planned(source()), None), text);

    let solution = solution(vec![1; 3]);
    let annotation = Annotation::new(&solution, Mode::Ecsm);
    let error = planned(with_nodes(text, "Site 3")).annotate(Some(annotation), Vec::new());
    assert!(error.unwrap_err().to_string().contains("`Site 3`"));
}
