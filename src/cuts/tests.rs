//! Every search against the enumeration of all cuts.

use proptest::prelude::*;

use super::*;
use crate::testing::{all_sides, mask, seeded};

/// Weights are quarters, so that cuts tie with each other and with thresholds.
fn graphs() -> impl Strategy<Value = (usize, Vec<WeightedEdge>)> {
    (2..10_u32).prop_flat_map(|nodes| {
        let edge = (0..nodes, 0..nodes, (0..9).prop_map(|quarters| f64::from(quarters) / 4.0));
        (Just(nodes as usize), prop::collection::vec(edge, 0..4 * nodes as usize))
    })
}

fn weight(edges: &[WeightedEdge], side: u32) -> f64 {
    edges.iter().filter(|&&(u, v, _)| parts(side, u, v)).map(|edge| edge.2).sum()
}

fn parts(side: u32, u: u32, v: u32) -> bool {
    (side >> u ^ side >> v) & 1 == 1
}

fn assert_true_cut(nodes: usize, edges: &[WeightedEdge], cut: &LightCut) {
    assert!(!cut.side.is_empty() && 2 * cut.side.len() <= nodes && cut.side.is_sorted());
    assert_eq!(weight(edges, mask(&cut.side)), cut.weight);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn minimum_cut_is_the_lightest((nodes, edges) in graphs()) {
        let cut = minimum_cut(nodes, edges.iter().copied()).unwrap();
        assert_true_cut(nodes, &edges, &cut);
        assert!(all_sides(nodes).all(|side| weight(&edges, side) >= cut.weight));
    }

    #[test]
    fn so_it_is_with_weights_of_many_sizes((nodes, mut edges) in graphs()) {
        edges.iter_mut().for_each(|edge| edge.2 = (4.0 * edge.2).powi(4));
        let least = all_sides(nodes).map(|side| weight(&edges, side)).fold(f64::MAX, f64::min);
        assert_eq!(minimum_cut(nodes, edges.iter().copied()).unwrap().weight, least);
    }

    #[test]
    fn light_cuts_are_found_if_there_are_any((nodes, edges) in graphs(), k in 1..5) {
        let k = f64::from(k);
        let found = light_cuts(nodes, edges.iter().copied(), k);
        assert_eq!(found.is_empty(), all_sides(nodes).all(|side| weight(&edges, side) >= k));
        for cut in found {
            assert_true_cut(nodes, &edges, &cut);
            assert!(cut.weight < k);
        }
    }

    #[test]
    fn only_cuts_that_split_a_group_count((nodes, edges) in graphs(), keys in prop::array::uniform9(0..4_u32)) {
        let groups = Partition::by_key(keys[..nodes].to_vec()).members();
        let splits = |side| groups.iter().any(|g| g.iter().any(|&node| parts(side, g[0], node)));
        let wanted = |side| splits(side) && weight(&edges, side) < 2.0;
        let found = light_cuts_within(nodes, edges.iter().copied(), &groups, 2.0);
        assert_eq!(found.is_empty(), !all_sides(nodes).any(wanted));
        assert!(found.iter().all(|cut| wanted(mask(&cut.side))));
    }

    #[test]
    fn classes_hold_the_strong_pairs((nodes, edges) in graphs(), k in 1..5) {
        let k = f64::from(k);
        let (classes, cuts) = weak_cuts(nodes, edges.iter().copied(), k, usize::MAX).unwrap();
        assert_eq!(weak_cuts(nodes, edges.iter().copied(), k, 0).is_some(), cuts.is_empty());
        cuts.iter().for_each(|cut| assert_true_cut(nodes, &edges, cut));
        let mut flow = Flow::new(nodes, edges.iter().copied());
        for (u, v) in (0..nodes as u32).flat_map(|u| (0..u).map(move |v| (u, v))) {
            let between = all_sides(nodes).filter(|&side| parts(side, u, v));
            let least = between.map(|side| weight(&edges, side)).fold(k, f64::min);
            assert_eq!(flow.between(u, v, k), least);
            assert_eq!(classes.of(u) == classes.of(v), least == k);
            assert_eq!(cuts.iter().any(|cut| parts(mask(&cut.side), u, v)), least < k);
        }
    }

    #[test]
    fn bridges_are_the_cuts_of_one_edge((nodes, edges) in graphs()) {
        let ends: Vec<_> = edges.iter().map(|&(u, v, _)| (u, v)).collect();
        let across = |side| (0..ends.len()).filter(|&e| parts(side, ends[e].0, ends[e].1)).collect();
        let found = bridges(nodes, ends.iter().copied());
        for place in 0..ends.len() {
            let alone = |side| -> bool { Vec::eq(&across(side), &[place]) };
            let reported = found.iter().find(|bridge| bridge.place == place);
            assert_eq!(reported.is_some_and(|b| alone(mask(b.side))), all_sides(nodes).any(alone));
        }
        assert!(found.iter().all(|bridge| across(mask(bridge.side)).len() == 1));
    }

    #[test]
    fn loads_add_the_parting_cuts(cuts in prop::collection::vec((1..63_u32, 1..9_u32), 0..12)) {
        let nodes_of = |side: u32| (0..6).filter(move |node| side >> node & 1 == 1);
        let loads = Loads::new(6, cuts.iter().map(|&(side, y)| (nodes_of(side), f64::from(y))));
        for (u, v) in (0..6).flat_map(|u| (0..6).map(move |v| (u, v))) {
            let load: u32 = cuts.iter().filter(|cut| parts(cut.0, u, v)).map(|cut| cut.1).sum();
            assert_eq!(loads.between(u, v), f64::from(load));
            assert!(loads.at_most(u, v) >= f64::from(load));
        }
    }
}

#[test]
fn hidden_cuts_are_found_behind_dropped_ones() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut hidden = 0;
    for _ in 0..20_000 {
        let nodes = rng.u32(3..9);
        let (mut total, mut fixed) = (Vec::new(), Vec::new());
        for _ in 0..rng.u32(nodes..4 * nodes) {
            let edge = (rng.u32(..nodes), rng.u32(..nodes), f64::from(rng.u8(2..5)) / 4.0);
            total.push(edge);
            fixed.push((edge.0, edge.1, edge.2.floor()));
        }
        let nodes = nodes as usize;
        let limits = [[4.0, 2.0], [3.0, 2.0], [2.0, 1.0], [3.0, 1.0]][rng.usize(..4)];
        let count = rng.u32(1..3);
        let groups = Partition::by_key((0..nodes).map(|_| rng.u32(..count)).collect()).members();
        let splits = |side| groups.iter().any(|g| g.iter().any(|&node| parts(side, g[0], node)));
        let violated = |side| {
            splits(side) && weight(&total, side) < limits[0] && weight(&fixed, side) < limits[1]
        };
        let found = hidden_cuts(nodes, [total.clone(), fixed.clone()], limits, &groups);
        assert_eq!(found.is_empty(), !all_sides(nodes).any(violated), "{total:?} {limits:?}");
        assert!(found.iter().all(|cut| violated(mask(&cut.side))));
        let lightest = minimum_cut(nodes, total.iter().copied()).unwrap();
        hidden += usize::from(!found.is_empty() && !violated(mask(&lightest.side)));
    }
    assert!(hidden > 100, "only {hidden} cases had a dropped minimum cut");
}
