//! Geometry as well-known binary (WKB), as a GeoPackage stores it.

use crate::formats::core::map::geometry::{Geometry, MAX_NESTING, Position};

/// Reads the header of a GeoPackage geometry and the WKB after it. Curves cannot be read.
pub(super) fn geometry(blob: &[u8]) -> Option<Geometry> {
    let [b'G', b'P', _, flags, ..] = blob else { return None };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    let is_empty = flags & 16 != 0;
    let mut reader = Reader { rest: blob.get(8 + envelope..)?, is_little: true };
    if is_empty { Some(Geometry::default()) } else { reader.geometry(0) }
}

struct Reader<'a> {
    rest: &'a [u8],
    is_little: bool,
}

impl Reader<'_> {
    /// The next bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        if !self.is_little {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..u32::from_le_bytes(self.take()?)).map(|_| item(self)).collect()
    }

    fn geometry(&mut self, depth: usize) -> Option<Geometry> {
        self.is_little = self.take()? == [1];
        let code = u32::from_le_bytes(self.take()?);
        let (kind, variant) = ((code & 0xFFFF) % 1000, (code & 0xFFFF) / 1000);
        let (has_height, has_measure) =
            (variant & 1 != 0 || code >> 31 != 0, variant & 2 != 0 || code >> 30 & 1 != 0);
        let position = |reader: &mut Self| -> Option<Position> {
            let mut number = |is_there| {
                if is_there { reader.take().map(f64::from_le_bytes) } else { Some(f64::NAN) }
            };
            let [x, y, z, _] =
                [number(true)?, number(true)?, number(has_height)?, number(has_measure)?];
            Some([x, y, z])
        };
        match kind {
            1 => position(self).map(Geometry::Point),
            2 => self.list(position).map(Geometry::Line),
            3 => self.list(|ring| ring.list(position)).map(Geometry::Polygon),
            // A multi-curve may hold plain lines.
            4..=7 | 11 if depth < MAX_NESTING => {
                self.list(|it| it.geometry(depth + 1)).map(Geometry::multi)
            }
            _ => None,
        }
    }
}
