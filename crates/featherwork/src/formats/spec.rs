//! The spec: a pipeline's stages and parameters, as JSON.

use serde_json::{Value, json};

use crate::contract::invalid;
use crate::{Pipeline, Result, Stage, StageType};

impl Stage {
    /// Reads one entry of a spec: `type`, and Spark's parameters.
    pub fn from_spec(spec: &Value) -> Result<Self> {
        let (Some(mut params), Some(name)) = (spec.as_object().cloned(), spec["type"].as_str())
        else {
            return Err(invalid(r#"a stage must be an object with a "type""#)
                .with_value(format_args!("{spec}")));
        };
        let stage_type = StageType::named(name)?;
        params.shift_remove("type");
        stage_type.stage_from_spec(&params)
    }
}

impl Pipeline {
    /// Reads and checks the text of a spec: `{"stages": [...]}`.
    pub fn from_json(text: &str) -> Result<Self> {
        let spec = serde_json::from_str(text.strip_prefix('\u{feff}').unwrap_or(text));
        Self::from_spec(
            &spec.map_err(|error| invalid(format!("the spec is not valid JSON: {error}")))?,
        )
    }

    /// Reads and checks a spec.
    pub fn from_spec(spec: &Value) -> Result<Self> {
        let remedy = r#"Write it as {"stages": [{"type": "StringIndexer", "inputCol": "a"}]}"#;
        if let Some(key) =
            spec.as_object().and_then(|spec| spec.keys().find(|key| *key != "stages"))
        {
            return Err(invalid("the spec has an unknown key").with_value(key).with_remedy(remedy));
        }
        let stages = spec["stages"]
            .as_array()
            .ok_or_else(|| invalid("the spec has no list of stages").with_remedy(remedy))?;
        let stage = |(position, spec)| {
            Stage::from_spec(spec).map_err(|error| match error.stage().map(str::to_owned) {
                Some(name) => error.with_stage(name, Some(position)),
                None => error.with_context(format!("stages[{position}]")),
            })
        };
        let pipeline: Self = stages.iter().enumerate().map(stage).collect::<Result<_>>()?;
        pipeline.check()?;
        Ok(pipeline)
    }

    /// The spec, with the parameters that are set.
    pub fn to_spec(&self) -> Result<Value> {
        Ok(
            json!({ "stages": self.stages().iter().map(Stage::to_spec).collect::<Result<Vec<_>>>()? }),
        )
    }
}

impl serde::Serialize for Stage {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_spec().map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Stage {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_spec(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

impl serde::Serialize for Pipeline {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_spec().map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Pipeline {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_spec(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
