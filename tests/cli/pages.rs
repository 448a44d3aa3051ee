//! What the pages hold. `tests/browser` checks how they behave.

use crate::support::*;

#[test]
fn the_index_puts_failures_first_and_links_each_page() {
    let folder =
        Folder::with(&[("in/a #1.csv", SQUARE), ("in/b.csv", APART), ("in/x/c.csv", BROKEN)]);
    folder.run("in -o out --html --mode ecss-full", 3);
    let index = folder.read("out/index.html");
    let links: Vec<_> =
        index.split("href=\"./").skip(1).filter_map(|it| it.split('"').next()).collect();
    assert_eq!(links, ["x/c.csv.kecss.html", "b.csv.kecss.html", "a%20%231.csv.kecss.html"]);
    assert_has(&folder.read("out/x/c.csv.kecss.html"), "line 3");
    assert_has(&folder.read("out/x/c.csv.kecss.html"), "href=\"../index.html\"");
    assert_has(&folder.read("out/b.csv.kecss.html"), "Weakest cut (0 links)");
    assert_has(&folder.read("out/a #1.csv.kecss.html"), "stay connected if any one link fails");
}

#[test]
fn a_page_says_what_is_exposed_and_what_protection_costs() {
    let network =
        "source,target,cost,status\na,b,1000,built\nb,c,2000,built\nc,a,1234567,\nc,d,5,built\n";
    let folder = Folder::with(&[("in/a.csv", network)]);
    let common = "in -o out --html --existing status=built";
    folder.run(&format!("{common} --mode ecss-full --partial --availability 0.99 --curve 2"), 0);
    let page = folder.read("out/a.csv.kecss.html");
    assert_has(&page, "The design costs 1,234,567,");
    assert_has(&page, "<code>--failures</code> nodes");
    // Of 525,960 minutes: 1 - 0.99 * (0.99³ + 3 * 0.99² * 0.01), and 1 - 0.99³.
    assert_has(&page, "cut off for 5,415 minutes");
    assert_has(&page, "Without the new links, that would be 15,620 minutes");
    assert_has(&page, "What more protection costs");

    folder.run(&format!("{common} --audit"), 1);
    let page = folder.read("out/a.csv.kecss.html");
    assert_has(&page, "3 routes, 2 nodes");
    assert!(!page.contains("Links to build"));
    let index = folder.read("out/index.html");
    assert_has(&index, "in the worst case, losing route b – c cuts off 2 nodes");
    assert!(!index.contains("Lower bound"));
}

#[test]
fn names_stay_text() {
    let design = SPUR.replace("Köln", "</script><img src=x onerror=alert(1)><!--");
    let folder = Folder::with(&[("in/a.csv", &design)]);
    for (options, status) in [("", 0), ("--mode ecss-full", 1), ("--mode ecss-full --partial", 0)] {
        folder.run(&format!("in -o out --html {options}"), status);
        let pages = folder.read("out/index.html") + &folder.read("out/a.csv.kecss.html");
        assert_has(&pages, "onerror");
        assert!(!pages.contains("<img") && !pages.contains("<!--"), "{options}");
    }
}

#[test]
fn a_report_or_a_rerun_draws_the_same_pages_without_solving() {
    let folder = Folder::with_meshes(5);
    folder.write("in/apart.csv", APART);
    let pages = |out| {
        let files = folder.files(out).into_iter();
        files
            .filter(|(name, _)| name.to_string_lossy().ends_with(".kecss.html"))
            .collect::<Vec<_>>()
    };
    folder.run("in -o direct --html", 1);
    folder.run("in -o reported", 1);
    folder.run("report reported --html", 1);
    folder.run("in -o rerun", 1);
    assert_has(&folder.run("in -o rerun --html", 1).stdout, "Skipped 6");
    assert_eq!(pages("direct").len(), 6);
    assert!(pages("reported") == pages("direct") && pages("rerun") == pages("direct"));
}

#[test]
fn no_page_outlives_its_result_and_no_other_index_is_touched() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("site/index.html", "<p>Mine</p>")]);
    folder.run("in -o out --html", 0);
    folder.run("in -o out --mode ecss-full -k 3", 1);
    assert!(!folder.has("out/a.csv.kecss.html"));
    assert_has(&folder.read("out/index.html"), "no design reaches k = 3");
    folder.run("in -o site", 0);
    assert_eq!(folder.read("site/index.html"), "<p>Mine</p>");
}

#[test]
fn an_edited_file_is_not_drawn_as_if_it_were_the_result() {
    let folder = Folder::with(&[("in/a.csv", SQUARE)]);
    folder.run("in -o out", 0);
    folder.write("out/a.csv", folder.read("out/a.csv").replace("false,0", "true,1"));
    folder.run("report out --html", 0);
    assert_has(&folder.read("out/a.csv.kecss.html"), "cannot be drawn");
}
