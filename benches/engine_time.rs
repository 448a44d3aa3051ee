//! Prints the seconds that `--effort paper` spends inside the LP engine: `engine_time FILE MODE K`.

use std::error::Error;
use std::path::Path;

use clap::ValueEnum;
use kecss_batch::formats::{Formats, ReadOptions};
use kecss_batch::{Effort, Mode, Options, Outcome, solve};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, mode, k] = &arguments[..] else {
        return Err("usage: engine_time FILE MODE K".into());
    };
    let (formats, reading) = (Formats::default(), ReadOptions::default());
    let design = formats.read(formats.load(Path::new(file), &reading)?, &reading)?;
    let options = Options::new(Mode::from_str(mode, false)?, k.parse()?).effort(Effort::Paper);
    let Outcome::Solved(solution) = solve(design.network(), &options)? else {
        return Err("the design has no solution".into());
    };
    println!("{}", solution.statistics.engine_time.as_secs_f64());
    Ok(())
}
