use crate::common::{links, options, read_with, round_trip};
use crate::{annotated, read, refused, warns};

const TRIANGLE: &str = "p-q:1.5 q-r:2 r-p:3";

#[test]
fn every_dialect_gives_the_same_links() {
    for text in [
        "source,target,cost\np,q,1.5\nq,r,2\nr,p,3\n",
        "source,target,cost\r\np,q,1.5\r\nq,r,2\r\nr,p,3",
        "source,target,cost\rp,q,1.5\rq,r,2\rr,p,3\r",
        "From;To;Weight\np;q;1,5\nq;r;2\nr;p;3,0\n",
        "sep=;\nsrc;dst;dist\np;q;1,5\nq;r;2\nr;p;3\n",
        "u\tv\tlength\np\tq\t1.5\nq\tr\t2\nr\tp\t3\n",
        "a|b|cost\np|q|1.5\nq|r|2\nr|p|3\n",
        "  Node1  Node2   cost\n  p  q\t 1.5 \n q r 2\nr p 3\n",
        "\"bus0\", \"bus1\", \"cost\"\n\"p\", \"q\" , \"1,5\"\n q , r , 2\nr,p,3\n",
        "'From Node ID','to_node_id','cost',note\n'p','q',1.5,'it''s, \"so\"'\nq,r,2,\nr,p,3,\n",
        "Links from here to there\nExported,2024\n\n,,\nsource,target,cost\np,q,1.5\n,,\nq,r,2\nr,p,3\n\n",
        "# a \"comment\n% another\nsource,target,cost\np,q,1.5\n# q,p,9\nq,r,2\nr,p,3\n# end",
        "# source target load cost\np q 7 1.5\nq r 7 2\nr p 7 3\n",
        ",target,cost,source,\n0,q,1.5,p,\n1,r,2,q,\n2,p,3,r,\n",
        "source,target,note,cost\np,q,\"two\nlines\",1.5\nq,r,,2,,\nr,p,,3\n",
        "u,v,note,cost\np,q,{'a': 1},1.5\nq,r,,2\nr,p,,3\n",
        "p,q,1.5\nq,r,2\nr,p,3\n",
        "p q 1,5\nq r 2,0\nr p 3,0",
        "p;q;1,5;\nq;r;2,0;\nr;p;3,0;\n",
        "Links\n,p,q,1.5\n,q,r,2\n,r,p,0x1.8p1\n",
    ] {
        assert_eq!(links(&read("n.csv", text, "{}")), TRIANGLE, "{text}");
    }
}

#[test]
fn names_are_text() {
    let design = read("n.csv", "source,target\n01,1\n1,\"#2, \"\"east\"\"\"\n", "{}");
    assert_eq!(links(&design), "01-1:1 1-#2, \"east\":1");
    warns(&design, &["`01` and `1`", "two different nodes"]);
    let design = read("n.csv", "'s-Hertogenbosch,'t Zand,3\n't Zand,Site 2,4\n", "{}");
    assert_eq!(links(&design), "'s-Hertogenbosch-'t Zand:3 't Zand-Site 2:4");
    let design = read("n.csv", "Site 1,Site 2\nSite 2,Site 3\n", "{}");
    assert_eq!(links(&design), "Site 1-Site 2:1 Site 2-Site 3:1");
}

#[test]
fn names_that_look_alike_stay_apart_with_a_warning() {
    for other in ["LIÈGE", "Lie\u{300}ge", "Ｌiège", "Liège.", "Liège\u{200b}"] {
        let design = read("n.csv", format!("u,v\nLiège,p\n{other},p\n"), "{}");
        assert_eq!(design.network().node_count(), 3);
        warns(&design, &["`Liège`", "look alike"]);
    }
}

#[test]
fn a_missing_name_is_not_silently_a_hub() {
    let design = read("n.csv", "source,target\np,#N/A\nq,#N/A\nq,nan\n", "{}");
    warns(&design, &["missing values", "`#N/A`, `nan`"]);
}

#[test]
fn nodes_may_have_the_names_of_columns() {
    assert_eq!(links(&read("n.csv", "a,b\nb,c\nc,a\n", "{}")), "a-b:1 b-c:1 c-a:1");
    assert_eq!(links(&read("n.csv", "a,b,5\nc,d,6\n", "{}")), "a-b:5 c-d:6");
    assert_eq!(links(&read("n.csv", "a,b,cost\na,b,5\n", "{}")), "a-b:5");
    assert_eq!(links(&read("n.csv", "x,y\nu,v\nv,x\n", "{}")), "x-y:1 u-v:1 v-x:1");
    assert_eq!(links(&read("n.csv", "id,a,b\na,2,5\nb,5,0\n", "{}")), "2-5:1 5-0:1");
    let flow = "source,m,1\nsource,target,2\nm,target,3\n";
    assert_eq!(links(&read("n.csv", flow, "{}")), "source-m:1 source-target:2 m-target:3");
    let plane = "p,q,road\nx,y,road\ny,p,rail\n";
    assert_eq!(links(&read("n.csv", plane, "{}")), "p-q:1 x-y:1 y-p:1");
}

#[test]
fn an_unknown_header_is_not_a_link() {
    let text = "Hier,Dort,Preis\np,q,1.5\nq,r,2\nr,p,3\n";
    refused("n.csv", text, "{}", &["line 1", "no endpoint columns", "`Hier`", "--source"]);
    refused("n.csv", "origin,head\np,q\n", "{}", &["--source"]);
    refused("n.csv", "target,cost\np,4\nq,5\n", "{}", &["no endpoint columns"]);
    refused("n.csv", "left,right\n1,2\n2,3\n", "{}", &["--source"]);
    refused("n.csv", text, r#"{"source": "x", "target": "y"}"#, &["no columns `x` and `y`"]);
    refused("n.csv", text, r#"{"source": "1", "target": "9"}"#, &["--source and --target"]);
    for json in [r#"{"source": "hier", "target": "Dort"}"#, r#"{"source": "1", "target": "2"}"#] {
        assert_eq!(links(&read("n.csv", text, json)), TRIANGLE);
    }
    warns(&read("n.csv", "0,1,2\np,q,4\nq,r,5\n", "{}"), &["pandas", "--header"]);
    warns(&read("n.csv", "left,right\np,q\nq,r\n", "{}"), &["`left` – `right`", "header"]);
}

#[test]
fn apostrophes_on_different_lines_do_not_swallow_the_rows_between() {
    let text = "source,target,cost,note\np,q,1,'80s cable\nq,r,2,\nr,p,3,depth 5'\n";
    let design = read("n.csv", text, "{}");
    assert_eq!(links(&design), "p-q:1 q-r:2 r-p:3");
    warns(&design, &["line 2", "double quotes"]);
    let text = "'source','target','note'\n'p','q','two\nlines, here'\n'q','r',''\n";
    assert_eq!(links(&read("n.csv", text, "{}")), "p-q:1 q-r:1");
    refused("n.csv", "'source','target'\n'p','q\n", "{}", &["line 2", "not closed"]);
}

#[test]
fn a_row_is_read_the_same_whatever_apostrophes_other_rows_have() {
    let text = "'Site, 1',q,1\n's-Hertogenbosch,q,2\n";
    assert_eq!(links(&read("n.csv", text, "{}")), "Site, 1-q:1 's-Hertogenbosch-q:2");
}

#[test]
fn added_columns_do_not_change_the_dialect_of_a_table_of_nodes() {
    let design = read("n.csv", "id;x;y\t\n", r#"{"candidates": "all"}"#);
    assert_eq!(design.network().node_count(), 0);
}

#[test]
fn added_columns_do_not_change_the_dialect_of_numbered_ends() {
    let text = "Links,2\nsource,target,kind,note\t\n";
    assert_eq!(links(&read("n.csv", text, r#"{"source": "2", "target": "1"}"#)), "");
}

#[test]
fn numbers_of_unknown_meaning_are_refused() {
    let text = "id,source,target,capacity,delay\n1,p,q,10,3\n";
    refused("n.csv", text, "{}", &["numbers in `capacity`, `delay`;", "--cost"]);
    refused("n.csv", "source,target,capacity\np,q,10\n", "{}", &["`capacity`", "--cost"]);
    refused("n.csv", "p,q,1,5\nq,r,2,5\n", "{}", &["`3`, `4`", "--cost"]);
    assert_eq!(links(&read("n.csv", text, r#"{"cost": "Delay"}"#)), "p-q:3");
    assert_eq!(links(&read("n.csv", text, r#"{"cost": "unit"}"#)), "p-q:1");
    assert_eq!(links(&read("n.csv", "p,q,1,5\nq,r,2,6\n", r#"{"cost": "4"}"#)), "p-q:5 q-r:6");
    assert_eq!(links(&read("n.csv", "link_id,source,target,kind\n7,p,q,duct\n", "{}")), "p-q:1");
}

#[test]
fn the_third_of_three_columns_is_the_cost() {
    assert_eq!(read("n.csv", "p,q,4\n", "{}").cost_source(), "column");
    let design = read("n.csv", "source,target,km\np,q,4\n", "{}");
    assert_eq!((links(&design).as_str(), design.cost_source()), ("p-q:4", "km"));
    warns(&design, &["`km`", "--cost"]);
    refused("n.csv", "p,q,4 km\nq,r,5 km\n", "{}", &["line 1", "`4 km`"]);
}

#[test]
fn amounts_of_money_or_length_are_not_passed_over() {
    for amount in ["$1,200.50", "12,50 €", "EUR 7", "4 km"] {
        let text = format!("source;target;quote;port\np;q;{amount};m12\n");
        refused("n.csv", &text, "{}", &["numbers in `quote`;", "--cost"]);
        refused("n.csv", &text, r#"{"cost": "quote"}"#, &["line 2", "currency sign"]);
    }
}

#[test]
fn a_first_row_that_may_be_counts_gets_a_warning() {
    for counts in ["4 5", "5 5", "9 5"] {
        let design = read("n.txt", format!("{counts}\n1 2\n2 3\n3 4\n4 1\n1 3\n"), "{}");
        warns(&design, &["could be the number of nodes", "#"]);
    }
    for first in ["3 5", "4 2", "# 4 5"] {
        let design = read("n.txt", format!("{first}\n1 2\n2 3\n3 4\n4 1\n1 3\n"), "{}");
        assert!(!design.warnings().concat().contains("could be the number"), "{first}");
    }
}

#[test]
fn the_costs_show_their_decimal_mark() {
    let table = |a: &str, b: &str| format!("source;target;cost\np;q;{a}\nq;r;{b}\n");
    let costs = |a, b, json| links(&read("n.csv", table(a, b), json));
    assert_eq!(costs("1.234", "2,5", "{}"), "p-q:1234 q-r:2.5");
    assert_eq!(costs("1,234", "2.5", "{}"), "p-q:1234 q-r:2.5");
    assert_eq!(costs("1.234,5", "1 000", "{}"), "p-q:1234.5 q-r:1000");
    assert_eq!(costs("1.234", "7", r#"{"decimal": "comma"}"#), "p-q:1234 q-r:7");
    warns(&read("n.csv", table("1,234", "7"), "{}"), &["line 2", "read as 1.234", "--decimal"]);
    warns(&read("n.csv", table("7", "1.234"), "{}"), &["line 3", "read as 1.234", "--decimal"]);
    refused("n.csv", table("1.5", "2,5"), "{}", &["line 3", "different decimal mark"]);
    let tabs = |a, b| read("n.tsv", table(a, b).replace(';', "\t"), "{}");
    warns(&tabs("850", "1.200"), &["line 3", "read as 1.200", "--decimal"]);
    assert_eq!(tabs("8.5", "1.200").warnings(), [""; 0]);

    let quoted = "source,target,cost\np,q,\"1,234\"\n";
    refused("n.csv", quoted, "{}", &["line 2", "1.234 or 1234", "--decimal"]);
    assert_eq!(links(&read("n.csv", quoted, r#"{"decimal": "point"}"#)), "p-q:1234");
}

#[test]
fn broken_rows_are_refused_with_their_line() {
    let with = |row: &str| format!("source,target,cost\np,q,1\n{row}\n\"r\",p,3\n");
    refused("n.csv", with("q,r,2,5"), "{}", &["line 3", "4 cells", "quotes"]);
    refused("n.csv", with("\"q,r,2"), "{}", &["line 3", "quote"]);
    refused("n.csv", with("Total,,4"), "{}", &["line 3", "no node in column `target`"]);
    refused("n.csv", with("source,target,cost"), "{}", &["line 3", "header is repeated"]);
    refused("n.csv", "p,,1\nq,,2\n", "{}", &["line 1", "no node in column `2`"]);
    refused("n.csv", "source,target,source\np,q,r\n", "{}", &["two columns", "column numbers"]);
    refused("n.csv", "source,target,cost,Cost\np,q,1,2\n", "{}", &["line 2", "two values"]);
    refused("n.csv", "id,lat,lon\np,1,2\n", "{}", &["table of nodes", "--candidates"]);
    warns(&read("n.csv", with("#7,r,2"), "{}"), &["line 3", "comment"]);
}

#[test]
fn rows_with_more_than_two_names_are_refused() {
    for text in
        ["p,q,r\nq,r\nr,s\n", "p to q\nq to r\nr to p\n", "New York Boston\nBoston Albany\n"]
    {
        refused("n.edges", text, "{}", &["line 1", "more than two nodes", "--source"]);
    }
    let json = r#"{"source": "1", "target": "3"}"#;
    assert_eq!(links(&read("n.edges", "p via q\nq via r\n", json)), "p-q:1 q-r:1");
}

#[test]
fn a_title_does_not_hide_links() {
    let design = read("n.csv", "p,q,1\nq,r,2\nsource,target,cost\nr,p,3\n", "{}");
    warns(&design, &["line 1 was skipped"]);
    let four_words = read("n.csv", "Links of the north\np,q\nq,r\nr,p\n", "{}");
    assert_eq!(links(&four_words), "p-q:1 q-r:1 r-p:1");
    refused("n.csv", "\"p,q,1\nq,r,2\n", "{}", &["line 1", "quote"]);
}

#[test]
fn annotations_are_columns_in_the_file_s_dialect() {
    let design = read("n.csv", "to;from;cost\r\n=p;q;1,5\r\nq;q;1\r\nq;r;2", "{}");
    let header = "to;from;cost;kecss_selected;kecss_copies;kecss_connectivity\r\n";
    let rows = "=p;q;1,5;true;2;3\r\nq;q;1;false;0;3\r\nq;r;2;false;0;3";
    assert_eq!(annotated(&design, &[2, 0], false), format!("{header}{rows}"));
    assert_eq!(annotated(&design, &[2, 0], true), format!("{header}=p;q;1,5;true;2;3"));
    assert_eq!(
        annotated(&read("n.edges", "p q 4\n", "{}"), &[1], false),
        "# kecss columns from 4: kecss_selected kecss_copies kecss_connectivity\np q 4 true 1 3\n"
    );
}

#[test]
fn short_rows_are_filled_up_and_moved_annotations_are_found() {
    let text = "kecss_copies,source,kecss_selected,target,note\n9,p,true,q\n9,q,true,r,x\n";
    let stripped = round_trip("n.csv", text.as_bytes(), &options("{}"), 1);
    assert_eq!(String::from_utf8(stripped).unwrap(), "source,target,note\np,q,\nq,r,x\n");
}

#[test]
fn every_shape_of_matrix_is_read() {
    let four = "p-q:1 p-s:4 q-r:2 r-s:3";
    for (text, expected) in [
        (",p,q,r,s\np,0,1,,4\nq,1,0,2,0\nr,,2,0,3\ns,4,0,3,0\n", four),
        ("km;p;q;r;s\np;-;1;;4\nq;;-;2\nr;;;-;3\ns;;;;-\n", four),
        ("p q r s\np 0 1 0 4\nq 1 0 2 0\nr 0 2 0 3\ns 4 0 3 0\n", four),
        ("p,q,r,s\n0,1,0,4\n1,0,2,0\n0,2,0,3\n4,0,3,0\n", four),
        ("p,0,1,0,4\nq,1,0,2,0\nr,0,2,0,3\ns,4,0,3,0\n", four),
        ("0 1 0 4\n1 0 2 0\n0 2 0 3\n4 0 3 0\n", "1-2:1 1-4:4 2-3:2 3-4:3"),
        (",a,b,c\nc,2,3,0\na,0,1,2\nb,1,0,3\n", "c-a:2 c-b:3 a-b:1"),
        (",a,b\na,0,5\nb,5,0\n", "a-b:5"),
        (",a,b\na,9,5\nb,5,9\n", "a-b:5"),
        (",0,1,2\n0,0,5,6\n1,5,0,7\n2,6,7,0\n", "0-1:5 0-2:6 1-2:7"),
        (",3,1,2\n3,,5,\n1,5,,\n2,,,\n", "1-2:3 1-3:1 1-4:2 2-3:5"),
        ("p,q,r\n0,1,2\n1,0,3\n2,3,0\n", "p-q:1 p-r:2 q-r:3"),
        (",a,b,c\na,0,5,\nb,5,0,\nc,,,\n", "a-b:5"),
        ("0,1,2\n1,0,3\n2,3,0\n", "1-2:1 1-3:2 2-3:3"),
    ] {
        let design = read_with("n.csv", text, &options("{}"));
        assert_eq!((links(&design).as_str(), design.cost_source()), (expected, "cell"), "{text}");
        round_trip("n.csv", text.as_bytes(), &options("{}"), 3);
    }
    assert_eq!(links(&read("n.csv", "1,2,3\n2,3,4\n3,1,5\n", "{}")), "1-2:3 2-3:4 3-1:5");
}

#[test]
fn numbers_that_may_be_labels_get_a_warning() {
    let matrix = |diagonal| ".,1,2,3\n1,.,5,6\n2,5,.,7\n3,6,7,.\n".replace('.', diagonal);
    for (diagonal, nodes, reading) in [("0", 4, "read as costs"), ("", 3, "read as labels")] {
        let design = read_with("n.csv", matrix(diagonal), &options("{}"));
        assert_eq!(design.network().node_count(), nodes);
        warns(&design, &[reading]);
    }
}

#[test]
fn a_matrix_is_written_as_links() {
    let design = read_with("n.csv", ";a;b;c\na;0;1,5;\nb;2,5;0;\nc;;;\n", &options("{}"));
    warns(&design, &["differ in cost"]);
    assert_eq!(
        annotated(&design, &[1], false),
        "source;target;cost;kecss_selected;kecss_copies;kecss_connectivity\n\
         a;b;2,5;true;1;3\nc;c;0;false;0;3\n"
    );
}

#[test]
fn a_crooked_matrix_is_refused() {
    refused("n.csv", ",p,q,r\np,0,1,2\nq,1,0,3\n", "{}", &["3 columns but 2 rows"]);
    refused("n.csv", ",p,q,r\np,1,2\nq,3,0\nr,0\n", "{}", &["line 2", "2 cells"]);
    refused("n.csv", ",p,q,r\np,0,1,2\nq,1,0,-3\nr,2,3,0\n", "{}", &["line 3", "negative"]);
    let respelled = read_with("n.csv", ",p,q,r\np,0,1,2\nQ.,1,0,3\nr,2,3,0\n", &options("{}"));
    warns(&respelled, &["Q. as q"]);
}
