//! Brings GeoJSON into one form: a feature on each line, in longitude and latitude.

use std::fmt;

use serde::Deserializer;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::RECORD_SEPARATOR;
use crate::formats::core::map::features::{Features, one_line};
use crate::formats::core::map::geometry::Geometry;
use crate::formats::core::map::json::{Members, Properties, Text, without_nan, without_place};
use crate::formats::core::map::projection::Projection;
use crate::formats::{Axes, Import, Original, ReadError};

pub(super) fn import(original: &Original<'_>) -> Result<Import, ReadError> {
    let mut text = without_nan(original.input.text);
    if text.starts_with(RECORD_SEPARATOR) {
        text = text.replace(RECORD_SEPARATOR, " ").into();
    }
    let Collection { members, features, .. } = Collection::of(&text)?;
    let system =
        members.get("crs").filter(|_| original.input.options.coordinates != Some(Axes::Plane));
    let projection = system.map(projection).transpose()?.flatten();
    let is_outdated = |name: &str| projection.is_some() && matches!(name, "crs" | "bbox");
    let mut kept = Properties::default();
    for (name, value) in members.0.iter().filter(|(name, _)| name != "type" && !is_outdated(name)) {
        kept.raw(name, one_line(value).collect::<String>());
    }
    let mut map = Features::new(original, &kept);
    map.layer("feature", projection);
    for feature in features {
        if !feature.starts_with('{') {
            return Err(map.error("the feature is not a JSON object"));
        }
        if !map.is_projected() {
            map.push_json(feature)?;
            continue;
        }
        let mut converted = Properties::default();
        for (name, value) in Members::of(feature).map_err(|cause| map.error(cause))?.0 {
            match &*name {
                "bbox" => {}
                "geometry" => {
                    let geometry = Geometry::from_json(value).map_err(|cause| map.error(cause))?;
                    converted.raw(&name, map.convert(geometry)?);
                }
                _ => converted.raw(&name, value),
            }
        }
        map.push_json(&format!("{{{}}}", converted.0))?;
    }
    map.finish()
}

/// The system that a `crs` member names, as GeoJSON had it before 2016.
fn projection(system: &str) -> Result<Option<Projection>, ReadError> {
    let members = Members::of(system).unwrap_or_default();
    let properties =
        members.get("properties").and_then(|it| Members::of(it).ok()).unwrap_or_default();
    let code = || Some(format!("EPSG:{}", properties.text("code")?).into());
    match properties.text("name").or_else(code) {
        None if system == "null" => Ok(None),
        name => Projection::named(name.as_deref().unwrap_or(system)),
    }
}

#[derive(Default)]
struct Collection<'a> {
    members: Members<'a>,
    features: Vec<&'a str>,
    has_features: bool,
    is_in_features: bool,
}

impl<'a> Collection<'a> {
    /// A collection, or else one feature after another.
    fn of(text: &'a str) -> Result<Self, ReadError> {
        let mut this = Self::default();
        let mut json = serde_json::Deserializer::from_str(text);
        let mut result = json.deserialize_map(&mut this);
        if result.is_ok() && this.members.text("type").as_deref() == Some("Feature") {
            this = Self { has_features: true, is_in_features: true, ..Self::default() };
            let mut features = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
            result =
                features.try_for_each(|feature| feature.map(|it| this.features.push(it.get())));
        } else {
            result = result.and_then(|()| json.end());
        }
        let error = match result {
            Ok(()) if this.has_features => return Ok(this),
            Ok(()) => ReadError::new("this is not GeoJSON, because it has no `features`"),
            Err(error) => {
                let cause = format!(
                    "the JSON is damaged on line {}: {}",
                    error.line(),
                    without_place(&error)
                );
                let feature =
                    this.is_in_features.then(|| format!("feature {}", this.features.len() + 1));
                ReadError::new(cause).at_place(feature)
            }
        };
        Err(error.remedy("correct the file, or export the map again"))
    }
}

impl<'de> Visitor<'de> for &mut Collection<'de> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.is_in_features { "a list of features" } else { "an object" })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(Text(name)) = map.next_key()? {
            match &*name {
                "features" => map.next_value_seed(&mut *self)?,
                _ => self.members.0.push((name, map.next_value::<&RawValue>()?.get())),
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut features: A) -> Result<(), A::Error> {
        while let Some(feature) = features.next_element::<&RawValue>()? {
            self.features.push(feature.get());
        }
        self.is_in_features = false;
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Collection<'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        (self.has_features, self.is_in_features) = (true, true);
        json.deserialize_seq(self)
    }
}
