//! The searches against a list of all pairs.

use fastrand::Rng;

use super::*;
use crate::cuts::Loads;

const SITES: u32 = 90;

fn prices() -> impl Iterator<Item = Price> {
    let names = "EUC_2D EUC_3D CEIL_2D MAN_3D MAX_3D ATT GEO GEOM XRAY1 XRAY2".split(' ');
    let distances = [false, true].map(|geographic| Price::Distance { geographic, rate: 2.5 });
    names.map(|name| Price::Tsplib(Metric::named(name).unwrap().0)).chain(distances)
}

/// Clusters of very different sizes, with repeated points, on both sides of the date line and at a pole.
fn sites(price: Price, rng: &mut Rng) -> Sites {
    let centres =
        [(179.9, 0.0), (-179.9, 0.0), (0.0, 89.0), (0.1, 0.0), (rng.f64() * 100.0, -40.0)];
    let widths = centres.map(|_| [0.0, 1e-6, 1.0, 30.0][rng.usize(..4)]);
    let points = (0..SITES as usize).map(|site| {
        let ((x, y), width) = (centres[site % 5], widths[site % 5]);
        let [x, y, z] = [x, y, 0.0].map(|it| it + width * (rng.f64() - 0.5));
        if matches!(price, Price::Tsplib(Metric::Geo | Metric::Geom)) {
            [y, x, z]
        } else {
            [x, y, z]
        }
    });
    Sites::new(price, points.collect()).unwrap()
}

#[test]
fn the_nearest_sites_are_found_under_every_metric() {
    let rng = &mut Rng::with_seed(1);
    for price in prices().flat_map(|price| [price; 6]) {
        let sites = sites(price, rng);
        for u in 0..SITES {
            let mut all: Vec<f64> =
                (0..SITES).filter(|&v| v != u).map(|v| sites.price(u, v)).collect();
            all.sort_by(f64::total_cmp);
            let count = rng.usize(1..40);
            let found = sites.best(u, (count, f64::NEG_INFINITY), |_, _| 0.0, |_| true);
            assert_eq!(Vec::from_iter(found.iter().map(|it| -it.0)), all[..count], "{price:?}");
        }
    }
}

#[test]
fn every_overloaded_pair_is_found() {
    let (rng, mut overloaded) = (&mut Rng::with_seed(2), 0);
    for price in prices().flat_map(|price| [price; 10]) {
        let sites = sites(price, rng);
        let mut ball = |_| {
            let (centre, size) = (rng.u32(..SITES), rng.usize(1..40));
            let near = sites.best(centre, (size, f64::NEG_INFINITY), |_, _| 0.0, |_| true);
            let multiplier = -near[size - 1].0 * rng.f64() / 4.0;
            (near.into_iter().map(|it| it.1).chain([centre]), multiplier)
        };
        let loads = Loads::new(SITES as usize, (0..25).map(&mut ball));
        let pairs = (0..SITES).flat_map(|u| (u + 1..SITES).map(move |v| (u, v)));
        let excess = pairs.map(|(u, v)| (loads.between(u, v) - sites.price(u, v)).max(0.0));
        let expected: f64 = excess.sum();
        let found = Overloads::new(&sites, &loads).sum(|_, _| true, f64::INFINITY);
        assert!((found - expected).abs() <= 1e-9 * expected, "{price:?}: {found}, {expected}");
        overloaded += usize::from(expected > 0.0);
    }
    assert!(overloaded > 100);
}
