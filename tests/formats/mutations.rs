//! The checks of the fuzz targets, on seeded mutations of their seeds.

#[cfg_attr(not(feature = "maps"), allow(dead_code))]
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
    let native = ["graphml", "dimacs", "csv", "networkx"];
    for format in native.into_iter().chain(["gml", "node-link", "sndlib", "tsplib"]) {
        let check = if native.contains(&format) { fuzz::check } else { fuzz::check_import };
        for entry in fs::read_dir(seeds.join(format)).unwrap() {
            let path = entry.unwrap().path();
            let (seed, mut rng) = (fs::read(&path).unwrap(), fastrand::Rng::with_seed(4));
            let is_read = |_: &usize| {
                let mut bytes = seed.clone();
                (0..rng.u8(1..3)).for_each(|_| mutate(&mut bytes, &mut rng));
                catch_unwind(|| check(format, &bytes))
                    .unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii()))
            };
            let read = (0..ROUNDS).filter(is_read).count();
            assert!((ROUNDS / 50..ROUNDS).contains(&read), "{path:?}: {read} were read");
        }
    }
}

#[test]
#[cfg(feature = "maps")]
fn mutated_maps_are_refused_or_read_back_the_same() {
    for format in ["geojson", "wkt", "kml", "shapefile", "gpkg"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(format);
        let seeds = fs::read_dir(folder).unwrap().map(|it| fs::read(it.unwrap().path()).unwrap());
        let (mut pool, mut rng) = (Vec::from_iter(seeds), fastrand::Rng::with_seed(4));
        let mut read = 0;
        for _ in 0..ROUNDS {
            let mut bytes = rng.choice(&pool).unwrap().clone();
            let at = rng.usize(..bytes.len());
            match rng.bool() {
                true => mutate(&mut bytes, &mut rng),
                false => bytes[at] = if rng.bool() { rng.u8(..) } else { rng.u8(b'0'..=b'9') },
            }
            let is_read = catch_unwind(|| fuzz::maps::check(format, &bytes))
                .unwrap_or_else(|_| panic!("on {format} {}", bytes.escape_ascii()));
            read += usize::from(is_read);
            pool.extend(is_read.then_some(bytes));
        }
        assert!((ROUNDS / 50..ROUNDS).contains(&read), "{format}: {read} were read");
    }
}
