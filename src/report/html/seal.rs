//! The digest with which a page ends.
//!
//! `report` writes pages without touching the results, and a later version draws them differently.
//! So each page carries its own digest, and any version can tell whether it was edited.

use std::io::{self, Write};

use xxhash_rust::xxh3::Xxh3Default;

use crate::report::record::Record;

const OPENING: &str = r#"<data id="kecss-digest" value=""#;
const CLOSING: &str = "\"></data>\n</body>\n</html>\n";

/// Writes `content`, and ends the page with a digest of that and of the result that it shows.
pub fn write(
    out: &mut impl Write,
    record: Option<&Record>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut tee = Tee { out, hasher: hasher(record) };
    content(&mut tee)?;
    tee.out.write_all(ending(&tee.hasher).as_bytes())
}

/// Whether a page is still what was written for `record`; `None` if it has no digest.
pub fn is_intact(page: &[u8], record: Option<&Record>) -> Option<bool> {
    let (content, end) = page.split_at(memchr::memmem::rfind(page, OPENING.as_bytes())?);
    let mut hasher = hasher(record);
    hasher.update(content);
    Some(end == ending(&hasher).as_bytes())
}

/// Stored pages depend on these bytes, so they must never change.
fn hasher(record: Option<&Record>) -> Xxh3Default {
    let mut hasher = Xxh3Default::new();
    if let Some(Record { input, status, cost, .. }) = record {
        hasher.update(format!("{input}\n{status}\n").as_bytes());
        hasher.update(&cost.unwrap_or(-1.0).to_le_bytes());
    }
    hasher
}

fn ending(hasher: &Xxh3Default) -> String {
    format!("{OPENING}{:032x}{CLOSING}", hasher.digest128())
}

struct Tee<'a, W> {
    out: &'a mut W,
    hasher: Xxh3Default,
}

impl<W: Write> Write for Tee<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
