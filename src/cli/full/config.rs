//! Options from a TOML file. Each value is read as if it were typed after its flag.

use std::ops::Range;
use std::path::Path;

use globset::GlobBuilder;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::cli::options::{Config, Glob, Layer, RUN, is_path};
use crate::settings::SETTINGS;
use crate::settings::declared::Takes;

/// What is wrong, and at which bytes of the file.
type Fault = (Range<usize>, String);

pub fn load_config(path: &Path) -> Result<Config, String> {
    let name = path.display();
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    parse(&text, path.parent().unwrap_or(path)).map_err(|(span, fault)| {
        let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        format!("{name}, line {line}: {fault}")
    })
}

fn parse(text: &str, folder: &Path) -> Result<Config, Fault> {
    let top = DeTable::parse(text)
        .map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()))?;
    let mut config = Config::default();
    for (key, value) in top.get_ref() {
        match (key.get_ref().as_ref(), value.get_ref()) {
            ("override", DeValue::Array(tables)) => {
                config.overrides = tables.iter().map(parse_override).collect::<Result<_, _>>()?;
            }
            ("override", _) => return Err((key.span(), "write it as [[override]]".into())),
            (name, value) => {
                add(&mut config.top, name, value, folder).map_err(|fault| (key.span(), fault))?;
            }
        }
    }
    Ok(config)
}

fn parse_override(table: &Spanned<DeValue<'_>>) -> Result<(Glob, Layer), Fault> {
    let (mut glob, mut layer) = (None, Layer::default());
    for (key, value) in table.get_ref().as_table().into_iter().flatten() {
        match key.get_ref().as_ref() {
            "glob" => glob = value.get_ref().as_str().map(|glob| (value.span(), glob)),
            name if RUN.find(name).is_some() => {
                let fault =
                    format!("`{name}` applies to the whole run, so move it above the overrides");
                return Err((key.span(), fault));
            }
            name => add(&mut layer, name, value.get_ref(), Path::new(""))
                .map_err(|fault| (key.span(), fault))?,
        }
    }
    let lacking = || (table.span(), "an override needs a glob, such as glob = \"core/**\"".into());
    let (span, glob) = glob.ok_or_else(lacking)?;
    let glob = GlobBuilder::new(glob).literal_separator(true).build();
    let glob = glob.map_err(|error| (span, error.to_string()))?.compile_matcher();
    Ok((Box::new(move |input| glob.is_match(input)), layer))
}

fn add(layer: &mut Layer, key: &str, value: &DeValue<'_>, folder: &Path) -> Result<(), String> {
    let option = SETTINGS.find(key).or(RUN.find(key)).filter(|_| key != "config");
    let unknown = || format!("there is no option `{key}`; `kecss-batch --help` lists the options");
    let option = option.ok_or_else(unknown)?;
    let text = match value {
        DeValue::Boolean(set) => Some(set.to_string()),
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => Some(number.to_string()),
        DeValue::Float(number) => Some(number.to_string()),
        DeValue::Array(words) if option.takes == Takes::Text && !is_path(option) => {
            let words: Option<Vec<_>> = words.iter().map(|it| it.get_ref().as_str()).collect();
            words.map(|words| words.join(","))
        }
        _ => None,
    };
    let text = text.ok_or_else(|| format!("`{key}` must have a single value"))?;
    // A job under cron has no meaningful current folder.
    match is_path(option) && !matches!(&*text, "" | "-") {
        true => layer.add(option, folder.join(text).as_os_str()),
        false => layer.add(option, text.as_ref()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::Settings;
    use crate::{Failures, Mode};

    const LAYERS: &str = r#"
        mode = "budget"
        budget = 1_000
        [[override]]
        glob = "core/**"
        mode = "ecsm"
        k = 3
        partial = true
        [[override]]
        glob = "*/old-*"
        k = 4
        partial = false
    "#;

    #[test]
    fn later_layers_win() {
        let config = |text| parse(text, Path::new("")).unwrap();
        let (settings, plain) = (config(LAYERS).settings(Layer::default()), Settings::default);
        assert_eq!(settings("a.csv"), plain().mode(Mode::Budget).budget(1000.0));
        assert_eq!(settings("core/x/old-a.csv"), plain().k(3).partial(true));
        assert_eq!(settings("core/old-a.csv"), plain().k(4));
        let flags = config("k = 5\nfailures = ['nodes', 'groups']").top;
        let expected = plain().k(5).failures(Failures::LINKS.and_nodes().and_groups());
        assert_eq!(config(LAYERS).settings(flags)("core/old-a.csv"), expected);
    }

    #[test]
    fn a_fault_points_at_its_key() {
        let cases = [
            ("k = 2\nkay = 3", "kay", "no option `kay`"),
            ("html = true\nmode = \"fast\"", "mode", "one of ecss"),
            ("k = 0", "k", "from 1 to 100000"),
            ("k = [2]", "k", "a single value"),
            ("html = 1", "html", "true or false"),
            ("candidates = 3", "candidates", "nearest:N"),
            ("[override]\nk = 3", "override", "[[override]]"),
            ("[[override]]\nk = 3", "[[override]]", "needs a glob"),
            ("[[override]]\nglob = \"a[\"", "\"a[\"", "unclosed"),
            ("[[override]]\nglob = \"*\"\njobs = 2", "jobs", "the whole run"),
        ];
        for (text, place, message) in cases {
            let (span, fault) = parse(text, Path::new("")).err().unwrap();
            assert_eq!(&text[span], place);
            assert!(fault.contains(message), "{fault}");
        }
    }
}
