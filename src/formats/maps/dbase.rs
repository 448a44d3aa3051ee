//! The dBASE table of a Shapefile. Its numbers stay text: the `dbase` crate would round those of
//! type F to single precision, and with them a planner's costs.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::formats::core::map::json::Properties;
use crate::formats::core::read::number;

pub(super) struct Table<'a> {
    /// The name, type and width of each field.
    fields: Vec<(String, u8, usize)>,
    records: std::slice::ChunksExact<'a, u8>,
    encoding: &'static Encoding,
    /// Whether nothing named the encoding, and it is not UTF-8.
    pub is_guessed: bool,
}

impl<'a> Table<'a> {
    /// `label` names the encoding, as a `.cpg` file does.
    pub fn open(bytes: &'a [u8], label: Option<&str>) -> Option<Self> {
        let number = |at: usize, size| {
            Some(bytes.get(at..at + size)?.iter().rfold(0, |sum, &it| sum << 8 | usize::from(it)))
        };
        let (count, start, width) = (number(4, 4)?, number(8, 2)?, number(10, 2)?);
        let records = bytes
            .get(start..start.checked_add(count.checked_mul(width)?)?)
            .filter(|_| width > 0)?;
        let known = |prefix| {
            Encoding::for_label(
                format!("{prefix}{}", label?.trim().replace("8859", "8859-").replace("--", "-"))
                    .as_bytes(),
            )
        };
        let named = ["", "windows-", "iso-", "cp"].into_iter().find_map(known);
        let is_guessed = named.is_none() && str::from_utf8(records).is_err();
        let encoding = named.unwrap_or(if is_guessed { WINDOWS_1252 } else { UTF_8 });
        let field = |it: &[u8]| {
            let name = it[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            (encoding.decode_without_bom_handling(name).0.into_owned(), it[11], usize::from(it[16]))
        };
        let fields: Vec<_> = bytes
            .get(32..start)?
            .chunks_exact(32)
            .take_while(|it| it[0] != b'\r')
            .map(field)
            .collect();
        let fits = fields.iter().map(|field| field.2).sum::<usize>() < width;
        fits.then(|| Self { fields, records: records.chunks_exact(width), encoding, is_guessed })
    }
}

impl Iterator for Table<'_> {
    /// A record, unless it is marked as deleted.
    type Item = Option<Properties>;

    fn next(&mut self) -> Option<Self::Item> {
        let (&mark, mut rest) = self.records.next()?.split_first()?;
        let mut properties = Properties::default();
        for (name, kind, width) in &self.fields {
            let text = self.encoding.decode_without_bom_handling(rest.split_off(..*width)?).0;
            match (kind, text.trim_matches([' ', '\0'])) {
                (_, "") | (b'L', "?") | (b'D', "00000000") => properties.raw(name, "null"),
                (b'N' | b'F', text) if text.starts_with('*') => properties.raw(name, "null"),
                (b'N' | b'F', text) => properties.number(name, text),
                (b'L', text) => properties.raw(name, matches!(text, "T" | "t" | "Y" | "y")),
                (b'D', text) if text.len() == 8 && number::whole(text).is_some() => {
                    properties
                        .text(name, &format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]));
                }
                (_, text) => properties.text(name, text),
            }
        }
        Some((mark != b'*').then_some(properties))
    }
}
