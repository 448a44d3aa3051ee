use super::ring::Ring;
use super::*;

fn edges(ring: &Ring, nodes: u32) -> Vec<(u32, u32)> {
    let mut edges: Vec<_> = (0..nodes).map(|node| pair(node, ring.beside(node)[1])).collect();
    edges.sort_unstable();
    edges
}

#[test]
fn an_exchange_is_made_exactly_if_it_leaves_one_ring() {
    let (rng, mut made) = (&mut Rng::with_seed(1), 0);
    for _ in 0..2000 {
        let (nodes, cycles, cycle) = (rng.u32(9..14), rng.usize(1..3), 2 * rng.usize(2..5));
        let mut order: Vec<u32> = (0..nodes).collect();
        rng.shuffle(&mut order);
        let mut ring = Ring::new(order);
        let before = edges(&ring, nodes);
        let mut after = before.clone();
        rng.shuffle(&mut after);
        let removed = after.drain(..cycles * cycle / 2);
        let chain =
            Vec::from_iter(removed.flat_map(|(u, v)| if rng.bool() { [u, v] } else { [v, u] }));
        for cycle in chain.chunks(cycle) {
            after.extend(
                (1..cycle.len())
                    .step_by(2)
                    .map(|it| pair(cycle[it], cycle[(it + 1) % cycle.len()])),
            );
        }
        after.sort_unstable();
        let pieces =
            crate::cuts::components(nodes as usize, after.iter().map(|it| (it.0, it.1, 1.0)));
        assert_eq!(ring.stays_whole(&chain, cycle), pieces.count == 1);
        if pieces.count == 1 {
            ring.exchange();
            assert_eq!(edges(&ring, nodes), after);
            ring.restore();
            assert_eq!(edges(&ring, nodes), before);
            made += 1;
        }
    }
    assert!(made > 200);
}

/// Each node of a square lattice has links to its eight neighbours. The best ring takes no diagonal.
#[test]
fn a_tangled_ring_on_a_lattice_becomes_the_best_one() {
    const SIDE: u32 = 12;
    let (nodes, mut edge) = (SIDE * SIDE, 0);
    let mut links = vec![Vec::new(); nodes as usize];
    let mut design = Vec::new();
    for (right, down) in [(1, 0), (0, 1), (1, 1), (-1, 1)] {
        for u in 0..nodes {
            let (x, y) = ((u % SIDE).wrapping_add_signed(right), u / SIDE + down);
            if x < SIDE && y < SIDE {
                let (v, cost) = (y * SIDE + x, f64::from(right).hypot(down.into()));
                links[u as usize].push(Link { to: v, edge, cost });
                links[v as usize].push(Link { to: u, edge, cost });
                design.push(u32::from(right * down as i32 != 0 || y == 0));
                edge += 1;
            }
        }
    }
    let (graph, meter) =
        (Graph { links, penalties: vec![0.0; nodes as usize], noise: 1e-9 }, Meter::default());
    let mut ring = Draft::of(&graph, &design, &meter).unwrap();
    for round in 0..ROUNDS {
        let before = ring.cost();
        ring.kick(&vec![1.0; design.len()], round, &meter);
        assert!(ring.cost() <= before + 1e-9);
    }
    assert_eq!(ring.cost(), f64::from(nodes));
    ring.order.sort_unstable();
    assert!(ring.order.into_iter().eq(0..nodes));
}
