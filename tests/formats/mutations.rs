//! The checks of the fuzz targets, on seeded mutations of their seeds.

#[path = "../../fuzz/src/lib.rs"]
mod fuzz;

use std::fs;
use std::panic::catch_unwind;
use std::path::Path;

const ROUNDS: usize = 600;

/// Cuts a piece out of `bytes`, copies one, or changes a byte.
fn mutate(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    let (start, at) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
    let piece = start..bytes.len().min(start + rng.usize(1..12));
    match rng.u8(..3) {
        0 => _ = bytes.drain(piece),
        1 => _ = bytes.splice(at..at, bytes[piece].to_vec()),
        _ => bytes[at] = rng.choice(*b"\n\r\t \"'#&,;.01\xe9").unwrap(),
    }
}

#[test]
fn mutated_files_are_refused_or_survive_annotation() {
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
    for format in ["graphml", "dimacs", "csv", "networkx"] {
        for entry in fs::read_dir(seeds.join(format)).unwrap() {
            let path = entry.unwrap().path();
            let (seed, mut rng) = (fs::read(&path).unwrap(), fastrand::Rng::with_seed(4));
            let is_read = |_: &usize| {
                let mut bytes = seed.clone();
                (0..rng.u8(1..3)).for_each(|_| mutate(&mut bytes, &mut rng));
                catch_unwind(|| fuzz::check(format, &bytes))
                    .unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii()))
            };
            let read = (0..ROUNDS).filter(is_read).count();
            assert!((ROUNDS / 50..ROUNDS).contains(&read), "{path:?}: {read} were read");
        }
    }
}
