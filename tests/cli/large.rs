//! Networks that are large enough for the solver's short cuts, and the proofs that come with them.
#![cfg(feature = "clp")]

use std::sync::{Arc, Mutex};

use kecss_batch::batch::{Batch, Event};

use crate::support::*;

fn csv(links: impl Iterator<Item = (u32, u32, u32)>) -> String {
    links.fold("u,v,cost\n".to_owned(), |text, (u, v, cost)| text + &format!("n{u},n{v},{cost}\n"))
}

fn torus(width: u32) -> String {
    let nodes = width * width;
    let right = (0..nodes).map(|u| (u, u / width * width + (u + 1) % width, 1));
    csv(right.chain((0..nodes).map(|u| (u, (u + width) % nodes, 1))))
}

/// Solves `input`, and requires that `verify` leaves no bound open.
fn certified(folder: &Folder, input: &str, options: &str) -> serde_json::Value {
    folder.run(&format!("{input} -o out {options}"), 0);
    let printed = folder.run("verify out", 0).stdout;
    assert!(!printed.contains("what the certificate proves"), "{printed}");
    folder.result(input)
}

#[test]
fn a_torus_of_unit_costs_takes_a_link_for_each_node() {
    let result = certified(&Folder::with(&[("a.csv", &torus(34))]), "a.csv", "");
    assert_eq!([&result["lp_bound"], &result["cost"]], [34.0 * 34.0; 2]);
}

/// It is large enough for cells, and for districts that are improved side by side.
#[test]
fn one_large_network_gets_the_same_design_on_one_thread_and_on_three() {
    let folder = Folder::with(&[("a.dimacs", &mesh(2100, 3))]);
    let result = certified(&folder, "a.dimacs", "-j 1");
    assert!((1e-9..0.01).contains(&result["gap"].as_f64().unwrap()), "{}", result["gap"]);
    folder.run("a.dimacs -o three -j 3", 0);
    assert!(folder.read("out/a.dimacs") == folder.read("three/a.dimacs"));
}
#[test]
fn the_caps_are_lifted_where_a_link_should_be_doubled() {
    // A ring of cheap links, with a cheap spur at each node and expensive links between the spurs.
    let at = |u: u32| {
        [(u, (u + 1) % 600, 1 + u % 50), (u, 600 + u, 60), (600 + u, 600 + (u + 1) % 600, 999)]
    };
    let links = (0..600).flat_map(at).chain((0..600).map(|u| (600 + u, (u + 7) % 600, 998)));
    let result = certified(&Folder::with(&[("a.csv", &csv(links))]), "a.csv", "");
    let optimum = f64::from((0..600).map(|u| 1 + u % 50 + 2 * 60).sum::<u32>());
    assert_eq!([&result["lp_bound"], &result["cost"]], [optimum; 2]);
}

#[test]
fn the_proof_for_a_ladder_grows_in_proportion_and_its_cuts_are_checked() {
    let ladder = |rungs: u32| {
        let mut rng = fastrand::Rng::with_seed(1);
        let links =
            (0..2 * rungs - 2).map(|u| (u, u + 2)).chain((0..rungs).map(|u| (2 * u, 2 * u + 1)));
        let folder = Folder::with(&[("a.csv", &csv(links.map(|(u, v)| (u, v, rng.u32(1..100)))))]);
        certified(&folder, "a.csv", "");
        folder
    };
    let (short, long) = (ladder(400), ladder(1200));
    let size = |folder: &Folder| folder.read("out/a.csv.kecss.json").len();
    // Its names are a little longer. As lists of nodes, its cuts would take nine times the room.
    assert!(2 * size(&long) < 7 * size(&short), "{} and {}", size(&long), size(&short));

    let mut forged = short.result("a.csv");
    forged["certificate"]["thin_cuts"][0]["links"].as_array_mut().unwrap().pop();
    short.write("out/a.csv.kecss.json", forged.to_string());
    let printed = short.run("verify out", 3);
    assert_has(&(printed.stdout + &printed.stderr), "but they are not one");
}

/// Its thin cuts are among the inequalities, and cross built links too.
#[test]
fn a_strip_with_built_links_gets_a_certified_bound_at_odd_k() {
    let mut rng = fastrand::Rng::with_seed(1);
    let links = (0..597)
        .flat_map(|u| [(u, u + 1), (u, u + 3)])
        .map(|(u, v)| format!("n{u},n{v},{},{}\n", rng.u32(1..100), rng.u32(..9) == 0));
    let text: String = std::iter::once("u,v,cost,existing\n".to_owned()).chain(links).collect();
    let result = certified(&Folder::with(&[("a.csv", &text)]), "a.csv", "-k 3");
    let inequalities = result["certificate"]["inequalities"].as_array().unwrap();
    assert!(inequalities.iter().any(|it| it["links"].is_array()));
    assert!(result["lp_bound"].as_f64() < result["lower_bound"].as_f64());
}

/// All links of a ring but one take two copies at k = 3, where the Cut-LP takes 1.5 of each.
#[test]
fn the_certificate_proves_the_optimum_of_a_ring_at_odd_k() {
    let folder = Folder::with(&[("a.csv", &csv((0..9).map(|u| (u, (u + 1) % 9, 10))))]);
    let mut result = certified(&folder, "a.csv", "-k 3");
    assert_eq!([&result["lp_bound"], &result["lower_bound"]], [135.0, 170.0]);

    result["certificate"].as_object_mut().unwrap().remove("inequalities").unwrap();
    folder.write("out/a.csv.kecss.json", result.to_string());
    assert_has(
        &folder.run("verify out", 0).stdout,
        "(170) that is above what the certificate proves (140)",
    );
}

#[test]
fn a_large_sparse_network_gets_a_tight_and_certified_bound_at_odd_k() {
    let mut rng = fastrand::Rng::with_seed(2);
    let ring = (0..1600).map(|u| (u, (u + 1) % 1600));
    let links = ring.chain((0..1600).step_by(5).map(|u| (u, (u + 12) % 1600)));
    let folder = Folder::with(&[("a.csv", &csv(links.map(|(u, v)| (u, v, rng.u32(50..100)))))]);
    let result = certified(&folder, "a.csv", "-k 3");
    let figure = |name: &str| result[name].as_f64().unwrap();
    assert!(
        figure("cost") > 1.08 * figure("lp_bound") && figure("gap") < 0.04,
        "{}",
        figure("gap")
    );
}

#[test]
fn a_long_solve_tells_its_stages() {
    let folder = Folder::with(&[("a.dimacs", &mesh(700, 1))]);
    let told = Arc::new(Mutex::new(Vec::new()));
    let heard = told.clone();
    let batch = Batch::new(folder.path("out")).input(folder.path("a.dimacs"));
    let observer = move |event: Event<'_>| {
        if let Event::Progress(_, progress) = event {
            heard.lock().unwrap().push(progress);
        }
    };
    batch.observe(observer).run().unwrap();
    let (told, result) = (told.lock().unwrap(), folder.result("a.dimacs"));
    let last = told.last().unwrap();
    assert!(told[0].cost.is_none() && last.stage != told[0].stage);
    assert!(result["cost"].as_f64() <= last.cost && last.bound <= result["lower_bound"].as_f64());
    assert!(last.bound >= result["lp_bound"].as_f64());
}
