//! The unit in which all costs are whole.

/// Costs count as whole up to this many units, which a float still tells apart with ease.
const MOST_UNITS: f64 = (1_u64 << 47) as f64;

/// The largest amount of which all costs are whole multiples, if it is the least cost or a decimal.
///
/// In that unit bounds can be rounded up, and prices in cents give the same search as in euros.
pub fn common_unit(costs: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let costs = costs.filter(|&cost| cost > 0.0);
    let (least, most) =
        costs.clone().fold((f64::MAX, 0.0_f64), |(lo, hi), cost| (lo.min(cost), hi.max(cost)));
    if most == 0.0 {
        return Some(1.0);
    }
    let exponent = least.log10().floor() as i32;
    let decimals = (0..14).filter_map(|digits| format!("1e{}", exponent - digits).parse().ok());
    let mut units = std::iter::once(least).chain(decimals).filter(|unit| most / unit <= MOST_UNITS);
    units.find_map(|unit: f64| {
        let divisor = costs.clone().try_fold(0, |divisor, cost| {
            let (count, whole) = (cost / unit, (cost / unit).round());
            ((count - whole).abs() <= 4.0 * f64::EPSILON * count)
                .then(|| gcd(divisor, whole as u64))
        })?;
        Some(unit * divisor as f64)
    })
}

fn gcd(a: u64, b: u64) -> u64 {
    match a {
        0 => b,
        1 => 1,
        _ => gcd(b % a, a),
    }
}

#[cfg(test)]
mod tests {
    use super::common_unit;

    #[test]
    fn the_unit_divides_every_cost() {
        let unit = |costs: &[f64]| common_unit(costs.iter().copied());
        assert_eq!(unit(&[150.0, 0.0, 100.0]), Some(50.0));
        assert_eq!(unit(&[12.34, 7.0, 0.99]), Some(0.01));
        assert_eq!(unit(&[1e-3, 1e9]), Some(1e-3));
        assert_eq!(unit(&[std::f64::consts::PI; 3]), Some(std::f64::consts::PI));
        assert_eq!(unit(&[std::f64::consts::PI, std::f64::consts::E]), None);
        assert_eq!(unit(&[1e-300, 1e100]), None);
    }
}
