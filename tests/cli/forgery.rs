//! No field of any result can be changed without `verify` reporting a fault, or naming that field
//! as not checked. The results are walked as JSON, so a new field is covered once a kind has it.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use kecss_batch::batch::{Batch, Check, Settings};
use serde_json::{Value, json};

use crate::support::*;

/// Six sites, each with three links or more.
const PRISM: &str = "source,target,cost\na,b,11\nb,c,13\nc,a,17\nd,e,19\ne,f,23\nf,d,29\n\
                     a,d,3\nb,e,5\nc,f,7\na,e,31\n";
const BUILT: &str =
    "source,target,cost,existing\na,b,1,yes\nb,c,2,no\nc,d,3,yes\nd,a,4,no\na,c,9,no\n";
const DUCTS: &str = "source,target,cost,srlg\na,b,1,x\nb,c,2,x\nc,a,3,\nc,d,5,\n";
const PATH: &str = "source,target\na,b\nb,c\nc,d\n";
/// A ring whose last end is joined across a gap, and a point that is nearly joined.
const MAP: &str = "WKT,name\n\"LINESTRING (0 0, 90 0)\",\n\"LINESTRING (90 0, 0 70)\",\n\
                   \"LINESTRING (0 70, 0 0.5)\",\n\"POINT (40 -3)\",Hut\n";

/// Each kind of result: a network, and the options.
const KINDS: &[(&str, &str)] = &[
    (PRISM, ""),
    (PRISM, "--mode ecss-full"),
    (PRISM, "--mode ecss-full --effort exact"),
    (PRISM, "--mode ecss-full --effort paper"),
    (PRISM, "--mode ecss-full --solver microlp"),
    (PRISM, "--mode ecss-full --selected-only"),
    (PRISM, "--mode ecss-near -k 3"),
    (PRISM, "--mode ecss"),
    (PRISM, "--mode ecss --effort paper --selected-only"),
    (PRISM, "--mode budget --budget 40"),
    (PRISM, "--mode budget --budget 100"),
    (PRISM, "--mode budget --budget 100 --selected-only"),
    (PRISM, "--time-limit 0.000000001"),
    (BUILT, "-k 3"),
    (PATH, "--mode ecss-full --candidates all"),
    (SPUR, "--mode ecss-full"),
    (SPUR, "--mode ecss-full --partial"),
    (SPUR, "--mode ecss-full --partial --selected-only"),
    (MAP, "--coordinates plane --partial"),
    (APART, ""),
    (APART, "--partial"),
    (BROKEN, ""),
    (BUILT, "--mode ecss-full --availability 0.99"),
    (SPUR, "--mode ecss-full --curve 3"),
    (SQUARE, "--curve 3"),
    (SQUARE, "--audit"),
    (DUCTS, "--audit --availability 0.99"),
    (DUCTS, "--audit --failures nodes,groups"),
    (PRISM, "--mode ecss-full --failures nodes"),
    (PRISM, "--mode ecss-full --require tier --pairs pairs.csv"),
    (PRISM, "--require tier --selected-only"),
    (DUCTS, "--failures groups"),
    (DUCTS, "--mode ecss-full --failures nodes,groups"),
    (DUCTS, "--mode ecss-full --failures nodes,groups --partial"),
    (DUCTS, "--failures groups --partial --selected-only"),
];

/// An output folder with one result and no summaries, which would give a forgery away.
struct Run {
    folder: Folder,
    honest: Value,
}

impl Run {
    fn new(network: &str, options: &str) -> Self {
        Self::of("a.csv", network, options)
    }

    fn of(name: &str, network: &str, options: &str) -> Self {
        let folder = Folder::with(&[(&format!("in/{name}"), network)]);
        if options.contains("--candidates") {
            folder.write("in/a.nodes.csv", SQUARE_NODES);
        }
        if options.contains("--require") {
            folder.write("in/a.nodes.csv", "id,tier\na,2\nb,1\nc,2\nd,0\ne,0\nf,1\n");
        }
        if options.contains("--pairs") {
            folder.write("in/pairs.csv", "source,target,k\nb,f,2\n");
        }
        let output = folder.command(&format!("in -o out {options}")).output().unwrap();
        assert_ne!(output.status.code(), Some(2), "{options}: {output:?}");
        folder.run("verify out", 0);
        folder.remove("out/kecss-summary.json");
        folder.remove("out/kecss-summary.csv");
        Self { honest: folder.result(name), folder }
    }

    fn name(&self) -> &str {
        self.honest["input"].as_str().unwrap()
    }

    /// Stores a result, with the digest of the annotated file as it is now, and verifies it.
    fn verify(&self, result: &Value) -> Check {
        let (mut result, name) = (result.clone(), self.name());
        if let (Ok(bytes), Some(digest)) = (
            std::fs::read(self.folder.path(&format!("out/{name}"))),
            result.pointer_mut("/provenance/annotated"),
        ) {
            *digest = format!("{:032x}", xxhash_rust::xxh3::xxh3_128(&bytes)).into();
        }
        self.folder.write(&format!("out/{name}.kecss.json"), result.to_string());
        Batch::new(self.folder.path("out")).jobs(NonZeroUsize::MIN).verify().unwrap().swap_remove(0)
    }

    /// Uses `verify` itself to make the other fields fit: whatever it says a figure should be, the
    /// result then states. Only the field `kept` stays as it was forged.
    fn make_consistent(&self, result: &mut Value, kept: &str) -> Check {
        for _ in 0..6 {
            let (check, before) = (self.verify(result), result.clone());
            for fault in &check.faults {
                let parts = fault.split_once(" is stated as ").zip(fault.rsplit_once(", but is "));
                let Some(((field, _), (_, actual))) = parts else { continue };
                let pointer = format!("/{}", field.split(',').next().unwrap().replace('.', "/"));
                if let (Some(stated), Ok(actual)) = (result.pointer_mut(&pointer), actual.parse())
                    && top(&pointer) != kept
                {
                    *stated = actual;
                }
            }
            if *result == before {
                return check;
            }
        }
        self.verify(result)
    }

    /// The honest result with `changes` at its top, made consistent.
    fn forge(&self, kept: &str, changes: Value) -> Check {
        let mut result = self.honest.clone();
        changes
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(field, value)| result[field] = value.clone());
        self.make_consistent(&mut result, kept)
    }

    fn edit(&self, change: impl FnOnce(&str) -> String) {
        let name = format!("out/{}", self.name());
        let (before, after) = (self.folder.read(&name), change(&self.folder.read(&name)));
        assert_ne!(before, after);
        self.folder.write(&name, after);
    }

    /// A forger who also changes the options asks another question, and may hit on its answer.
    fn is_true_of_other_options(&self, result: &Value, field: &str) -> bool {
        let settings = &result["provenance"]["settings"];
        *settings != self.honest["provenance"]["settings"] && {
            let settings: Settings = serde_json::from_value(settings.clone()).unwrap();
            let batch = Batch::new(self.folder.path("again")).input(self.folder.path("in"));
            let Ok(_) = batch.settings(settings).run() else { return false };
            let again = self.folder.json(&format!("again/{}.kecss.json", self.name()));
            again[field] == result[field] && again["status"] == result["status"]
        }
    }
}

fn top(pointer: &str) -> &str {
    pointer.split('/').nth(1).unwrap()
}

/// Every value below `value`, with its JSON pointer. Of a list, the first and the last item.
fn walk(value: &Value, pointer: &str, found: &mut Vec<(String, Value)>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(name, it)| (name.clone(), it)).collect(),
        Value::Array(items) => (items.iter().enumerate())
            .filter(|&(index, _)| index == 0 || index + 1 == items.len())
            .map(|(index, item)| (index.to_string(), item))
            .collect(),
        _ => Vec::new(),
    };
    for (name, child) in children {
        let pointer = format!("{pointer}/{name}");
        found.push((pointer.clone(), child.clone()));
        walk(child, &pointer, found);
    }
}

fn places(value: &Value) -> Vec<(String, Value)> {
    let mut found = Vec::new();
    walk(value, "", &mut found);
    found
}

/// A cut or a proof stands for a claim, and another one may do so just as well.
fn is_witness(pointer: &str) -> bool {
    ["certificate", "weakest_cut", "weak_spots", "breach"].contains(&top(pointer))
}

/// Other values for one place. `seen` are those that it has in other kinds of result.
fn lies(pointer: &str, value: &Value, seen: &[Value]) -> Vec<Value> {
    let is_empty = value.is_null() || *value == json!([]);
    let mut lies = vec![Value::Null];
    match value {
        Value::Bool(flag) => lies.push(json!(!flag)),
        Value::Number(number) => match (number.as_i64(), number.as_f64().unwrap()) {
            (Some(count), _) => lies.extend([json!(count + 1), json!(count - 1), json!(0)]),
            (_, amount) if is_witness(pointer) => lies.push(json!(-1.0 - amount)),
            (_, amount) => {
                let factors = [0.0, 0.9, 1.0 + 1e-6, 1.1].map(|factor| json!(amount * factor));
                lies.extend(factors.into_iter().chain([json!(amount + 1.0), json!(-1.0)]));
            }
        },
        Value::String(text) => lies.push(json!(format!("{text}?"))),
        Value::Array(items) if !is_empty => {
            lies.push(json!([]));
            if !is_witness(pointer) {
                lies.extend([json!(items[1..]), json!([&items[..], &items[..1]].concat())]);
            }
        }
        _ => {}
    }
    if is_empty || !(is_witness(pointer) || value.is_number()) {
        lies.extend(seen.iter().take(6).cloned());
    }
    lies.retain(|lie| lie != value);
    lies
}

/// Claiming less than is proven is no lie.
fn claims_less(field: &str, honest: &Value, forged: &Value) -> bool {
    let is_lower = |bound: &str| forged[bound].as_f64() < honest[bound].as_f64();
    match field {
        "optimal" => forged[field] == false,
        "lower_bound" => is_lower(field),
        "cost_ceiling" => forged[field].is_null(),
        "probability_disconnected" | "probability_disconnected_before" => {
            let ends = |it: &Value| it[field]["low"].as_f64().zip(it[field]["high"].as_f64());
            ends(forged).zip(ends(honest)).is_some_and(|(a, b)| a.0 <= b.0 && b.1 <= a.1)
        }
        // Another certificate may prove a weaker bound, or the one that microlp left unproven.
        "certificate" => is_lower("lp_bound") || honest[field].is_null() && honest["cost"].is_f64(),
        _ => false,
    }
}

/// Changes one place: alone; with every place of the same name; and with every equal figure.
fn forgeries(honest: &Value, pointer: &str, lie: &Value) -> Vec<Value> {
    let (name, value) = (pointer.rsplit('/').next(), honest.pointer(pointer).unwrap());
    let is_option = |place: &str| place.strip_prefix("/provenance/settings") == Some(pointer);
    let is_alike = |place: &str, _: &Value| {
        is_option(place) || place.rsplit('/').next() == name && place.matches('/').count() == 1
    };
    let is_equal =
        |place: &str, it: &Value| it == value && it.is_number() && place.matches('/').count() == 1;
    let mut forgeries = Vec::new();
    let alone = |_: &str, _: &Value| false;
    for follows in [&alone as &dyn Fn(&str, &Value) -> bool, &is_alike, &is_equal] {
        let mut forged = honest.clone();
        for (place, _) in
            places(honest).iter().filter(|(place, it)| place == pointer || follows(place, it))
        {
            forged.pointer_mut(place).into_iter().for_each(|it| *it = lie.clone());
        }
        if !forgeries.contains(&forged) {
            forgeries.push(forged);
        }
    }
    forgeries
}

#[test]
fn every_changed_field_is_a_fault_or_is_named_as_not_checked() {
    let runs: Vec<Run> =
        KINDS.iter().map(|(network, options)| Run::new(network, options)).collect();
    let mut seen = BTreeMap::<String, Vec<Value>>::new();
    for (pointer, value) in runs.iter().flat_map(|run| places(&run.honest)) {
        let values = seen.entry(pointer).or_default();
        if !values.contains(&value) {
            values.push(value);
        }
    }
    for (field, _) in runs[0].honest.as_object().unwrap() {
        let is_used = seen[&format!("/{field}")].iter().any(|it| !it.is_null() && *it != json!([]));
        assert!(is_used || Check::NEVER_CHECKED.contains(&&**field), "add a kind that has {field}");
    }

    let mut accepted = Vec::new();
    for (run, (_, options)) in runs.iter().zip(KINDS) {
        for (pointer, value) in places(&run.honest) {
            let field = top(&pointer);
            if Check::NEVER_CHECKED.contains(&field) {
                continue;
            }
            for lie in lies(&pointer, &value, &seen[&pointer]) {
                for mut forged in forgeries(&run.honest, &pointer, &lie) {
                    let check = run.make_consistent(&mut forged, field);
                    // Without its inequalities, a certificate no longer proves the stronger bound.
                    let claim =
                        if pointer == "/certificate/inequalities" { "lower_bound" } else { field };
                    let is_caught = !check.faults.is_empty()
                        || check.unchecked_fields.iter().any(|it| it == field || it == claim)
                        || claims_less(field, &run.honest, &forged)
                        || run.is_true_of_other_options(&forged, field);
                    if !is_caught {
                        accepted.push(format!("`{options}`: {pointer} from {value} to {lie}"));
                    }
                }
            }
        }
    }
    assert!(accepted.is_empty(), "verify accepts:\n{}", accepted.join("\n"));
}

#[test]
fn every_changed_field_of_the_summary_is_a_fault() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("in/b.csv", APART)]);
    folder.run("in -o out", 1);
    let printed = folder.run("verify out", 0).stdout;
    Check::NEVER_CHECKED.iter().for_each(|field| assert_has(&printed, field));
    let honest = folder.summary();
    for (pointer, value) in places(&honest) {
        let name = pointer[1..].replace('/', ".");
        for lie in lies(&pointer, &value, &[json!(1)]) {
            let mut forged = honest.clone();
            *forged.pointer_mut(&pointer).unwrap() = lie.clone();
            folder.write("out/kecss-summary.json", forged.to_string());
            let check = Batch::new(folder.path("out")).verify().unwrap().pop().unwrap();
            let is_caught = !check.faults.is_empty() || Check::NEVER_CHECKED.contains(&&*name);
            assert!(is_caught, "{pointer} from {value} to {lie}");
        }
    }
}

#[track_caller]
fn assert_fault(check: &Check, fault: &str) {
    assert_has(&check.faults.join("\n"), fault);
}

#[track_caller]
fn assert_named(check: &Check, field: &str) {
    assert!(check.unchecked_fields.iter().any(|it| it == field), "{field}: {check:?}");
}

#[test]
fn a_network_that_cannot_reach_k_is_not_solved() {
    // At k = 3 this mode promises no connectivity, and a cut of 2 links "proves" any bound.
    let mut run = Run::new(SQUARE, "--mode ecss --effort paper -k 2");
    run.honest["provenance"]["settings"]["k"] = json!(3);
    let certificate = json!({"cuts": [{"nodes": ["b"], "multiplier": 997.0}], "bridges": []});
    let check = run.forge("k", json!({"k": 3, "certificate": certificate, "lower_bound": 1e3}));
    assert_eq!(check.faults, ["the status is solved, but no design for this network reaches k"]);
}

#[test]
fn a_design_below_k_is_not_confirmed_as_optimal() {
    let run = Run::new(SQUARE, "--mode ecss --effort paper");
    assert_named(&run.forge("optimal", json!({"optimal": true})), "optimal");
}

#[test]
fn the_k_of_a_budget_is_confirmed_only_where_it_is_proven() {
    let run = Run::new(PRISM, "--mode budget --budget 100");
    assert_eq!(run.honest["k"], 2);
    let nothing = json!({"cuts": [], "bridges": []});
    let raised = |k: u32| {
        run.forge(
            "k",
            json!({"k": k, "certificate": nothing, "lower_bound": 0.0, "optimal": false}),
        )
    };
    assert_named(&raised(3), "k");
    assert_fault(&raised(4), "no design for this network reaches k");
}

#[test]
fn selected_links_alone_must_still_keep_the_guarantee() {
    for (options, gone) in [("", "b,"), ("", "a,b,"), ("--partial", "b,"), ("--partial", "a,b,")] {
        let run = Run::new(SQUARE, &format!("--mode ecss-full --selected-only {options}"));
        let connectivity = u64::from(gone == "a,b,");
        run.edit(|text| {
            let lines = text.lines().filter(|line| !line.contains(gone));
            lines
                .map(|line| format!("{line}\n").replace(",2\n", &format!(",{connectivity}\n")))
                .collect()
        });
        let mut selected = run.honest["selected"].as_array().unwrap().clone();
        selected.retain(|it| {
            !format!("{},{},", it["source"], it["target"]).replace('"', "").contains(gone)
        });
        let cut = json!({"nodes": ["b"], "links": connectivity});
        let changes = json!({
            "selected": selected, "connectivity": connectivity, "weakest_cut": cut,
            "guaranteed_connectivity": connectivity, "lp_bound": 5.0, "lower_bound": 5.0,
            "optimal": false,
        });
        let check = run.forge("guaranteed_connectivity", changes);
        assert_fault(&check, "guaranteed_connectivity is stated");
        if !options.is_empty() {
            assert_named(&check, "partial");
        }
    }
}

#[cfg(feature = "clp")]
#[test]
fn a_cost_just_above_a_large_optimum_is_not_confirmed_as_optimal() {
    for (excess, is_fault) in [(250, true), (1, false)] {
        let (price, cost) = (1_000_000_000 + excess, 3e9 + f64::from(excess));
        let network =
            format!("u,v,cost\na,b,1000000000\nb,c,1000000000\nc,a,1000000000\na,b,{price}\n");
        let run = Run::new(&network, "--mode ecss-full --reciprocal keep");
        run.edit(|text| {
            text.replacen("true,1", "false,0", 1)
                .replace(&format!("{price},false,0"), &format!("{price},true,1"))
        });
        let mut selected = run.honest["selected"].clone();
        selected[0]["cost"] = json!(f64::from(price));
        let changes =
            json!({"selected": selected, "cost": cost, "lp_bound": cost, "lower_bound": cost});
        let check = run.forge("lp_bound", changes);
        assert_eq!(check.faults.len(), usize::from(is_fault), "{check:?}");
        assert_named(&check, "optimal");
    }
}

#[cfg(feature = "clp")]
#[test]
fn a_warning_does_not_replace_the_certificate() {
    let changes = json!({"certificate": null, "warnings": ["a node is named certificate"]});
    assert_fault(&Run::new(SQUARE, "").forge("certificate", changes), "the certificate is missing");
}

#[test]
fn a_proposed_link_has_one_price() {
    let network = "source,target,cost\na,b,70\nb,c,111\nc,d,70\n";
    // The diagonals are not selected, and cost 131.7.
    for times in [1, 2] {
        let run = Run::new(network, "--mode ecss-full --candidates all");
        run.edit(|text| text.replacen(",131.", ",931.", times));
        let check = run.forge("cost", json!({}));
        assert_fault(&check, "kecss_price");
    }
}

#[test]
fn no_annotation_of_the_graph_can_be_deleted() {
    for (name, network, mark) in
        [("a.graphml", SQUARE_GRAPHML, "key=\"kecss_"), ("a.gr", SQUARE_DIMACS, "kecss ")]
    {
        for value in ["connectivity", "cost", "lower_bound", "mode", "k"] {
            let run = Run::of(name, network, "");
            let mark = format!("{mark}{value}");
            let is_it = |line: &str| {
                line.contains(&format!("{mark}\"")) || line.contains(&format!("{mark} "))
            };
            run.edit(|text| {
                text.lines().filter(|it| !is_it(it)).map(|it| format!("{it}\n")).collect()
            });
            assert_fault(
                &run.verify(&run.honest),
                &format!("kecss_{value} is missing, or differs"),
            );
        }
    }
}

#[test]
fn a_changed_page_is_a_fault_and_one_without_a_digest_is_named() {
    let folder = Folder::with(&[("in/a.csv", SQUARE), ("in/b.csv", SPUR)]);
    folder.run("in -o out --html --mode ecss-full", 1);
    assert!(!folder.run("verify out", 0).stdout.contains("not checked:"));
    for (file, name) in [("out/a.csv.kecss.html", "page"), ("out/index.html", "index")] {
        let honest = folder.read(file);
        let changed = honest.replace(">10<", ">9<");
        folder.write(file, &changed);
        assert_has(&folder.run("verify out", 3).stderr, &format!("the {name} has changed"));
        folder.write(file, changed.replace("kecss-digest", "other"));
        assert_has(&folder.run("verify out", 0).stdout, &format!("[{name}]"));
        folder.write(file, honest);
    }
    folder.write("out/b.csv.kecss.html", folder.read("out/a.csv.kecss.html"));
    assert_has(&folder.run("verify out", 3).stderr, "shows a different result");
}

#[test]
fn a_field_that_is_unknown_is_named() {
    let check = Run::new(SQUARE, "").forge("", json!({"savings": 1e6}));
    assert!(check.faults.is_empty());
    assert_named(&check, "savings");
}
