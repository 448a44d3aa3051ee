//! Numbers with their digits in groups of three.

use crate::report::text::{amount, counted};

/// `text`, which holds no names, with commas in the whole part of each number.
pub fn grouped(text: &str) -> String {
    let word = |word: &str| {
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        let mut word = word.to_owned();
        (1..digits).rev().skip(2).step_by(3).for_each(|at| word.insert(at, ','));
        word
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

pub fn sum(value: f64) -> String {
    grouped(&amount(value))
}

pub fn count(value: u64) -> String {
    grouped(&value.to_string())
}

pub fn count_of(value: u64, noun: &str) -> String {
    grouped(&counted(value, noun))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_whole_part_is_grouped() {
        let shown = [999.0, 1000.0, 123_456.78, 23_260_728.0, 0.012_345, 1e22].map(sum);
        assert_eq!(shown, ["999", "1,000", "123,456.78", "23,260,728", "0.01235", "1.0000e22"]);
        assert_eq!(grouped("1200 to 13000"), "1,200 to 13,000");
    }
}
