use kecss_batch::{Mode, Network, NodeId, Options, Outcome, solve};
use petgraph::graph::{NodeIndex, UnGraph};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut graph = UnGraph::<&str, f64>::default();
    let [harbour, mill, school, tower, depot] =
        ["Harbour", "Mill", "School", "Tower", "Depot"].map(|site| graph.add_node(site));
    graph.extend_with_edges([
        (harbour, mill, 4.0),
        (harbour, school, 9.0),
        (harbour, depot, 5.0),
        (mill, school, 3.0),
        (mill, tower, 8.0),
        (school, tower, 2.0),
        (school, depot, 7.0),
        (tower, depot, 6.0),
    ]);

    let network = Network::from_petgraph(&graph, |&cost| cost)?;
    let name = |node: NodeId| graph[NodeIndex::new(node.index())];
    for k in [2, 4] {
        match solve(&network, &Options::new(Mode::EcssFull, k))? {
            Outcome::Solved(solution) => {
                let (cost, bound) = (solution.cost, solution.lower_bound);
                println!("k = {k}: these links cost {cost}, and no design costs less than {bound}");
                for (id, _copies) in solution.selection.iter() {
                    let link = network.links()[id.index()];
                    println!("  {} - {}", name(link.source), name(link.target));
                }
            }
            Outcome::Infeasible(proof) => {
                let side: Vec<_> = proof.cut.nodes.iter().map(|&node| name(node)).collect();
                println!(
                    "k = {k}: impossible, since only {} links leave {side:?}",
                    proof.cut.links
                );
            }
            _ => println!("k = {k}: no answer in time"),
        }
    }
    Ok(())
}
