//! Prints the share of reading, solving at `--effort paper` and annotating that is spent inside the
//! LP engine: `engine_share FILE MODE K`.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use clap::ValueEnum;
use kecss_batch::formats::{Annotation, Formats, ReadOptions};
use kecss_batch::{Effort, Mode, Options, Outcome, solve};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, mode, k] = &arguments[..] else {
        return Err("usage: engine_share FILE MODE K".into());
    };
    let (mode, start) = (Mode::from_str(mode, false)?, Instant::now());
    let (formats, reading) = (Formats::default(), ReadOptions::default());
    let design = formats.read(formats.load(Path::new(file), &reading)?, &reading)?;
    let options = Options::new(mode, k.parse()?).effort(Effort::Paper);
    let Outcome::Solved(solution) = solve(design.network(), &options)? else {
        return Err("the network has no design".into());
    };
    design.annotate(Some(Annotation::new(&solution, mode)), &mut Vec::new())?;
    println!("{}", solution.statistics.engine_time.div_duration_f64(start.elapsed()));
    Ok(())
}
