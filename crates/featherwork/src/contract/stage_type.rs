//! The list of stage types, and all that follows from being on it.

use super::{
    Column, Estimate, Json, ParameterInfo, Parameters, Spec, Stage, Transform, invalid, join_doc,
};
use crate::contract::saved::Saved;
use crate::stages::FAMILIES;
use crate::suggest::did_you_mean;
use crate::{Error, Result};

/// A type of stage: an estimator, a fitted model or a stateless transformer.
#[derive(Debug)]
pub struct StageType {
    name: &'static str,
    model: Option<&'static str>,
    estimator: Option<&'static str>,
    doc: &'static [&'static str],
    parameters: fn() -> Vec<ParameterInfo>,
    pub(crate) replaces_table: bool,
    pub(crate) from_spec: fn(&Json) -> Option<Result<Stage>>,
    pub(crate) load: fn(&Saved) -> Result<Stage>,
    pub(crate) from_spark: fn(&mut Saved) -> Result<()>,
    pub(crate) to_spark: fn(&mut Saved) -> Result<()>,
    pub(crate) settle_for_spark: fn(&mut Saved, &[Column]) -> Result<()>,
    pub(crate) check_parameters: fn(&Json) -> Result<()>,
}

impl StageType {
    /// Every type of stage, family by family.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FAMILIES.iter().flat_map(|family| family.iter().copied())
    }

    /// The type with Spark's class name `name`. The error suggests the nearest.
    pub fn named(name: &str) -> Result<&'static Self> {
        Self::all().find(|known| known.name == name).ok_or_else(|| {
            let remedy = did_you_mean(name, Self::all().map(Self::name), "The types include");
            invalid("unknown type of stage").with_value(name).with_remedy(remedy)
        })
    }

    /// Spark's class name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// For an estimator, the name of the type that fitting gives.
    pub fn model(&self) -> Option<&'static str> {
        self.model
    }

    /// For a fitted model, the name of the estimator whose parameters it has.
    pub fn estimator(&self) -> Option<&'static str> {
        self.estimator
    }

    /// What it does, in Markdown. A model has its estimator's description.
    pub fn doc(&self) -> String {
        join_doc(self.doc)
    }

    /// Its parameters.
    pub fn parameters(&self) -> Vec<ParameterInfo> {
        (self.parameters)()
    }

    pub(crate) const fn of_estimator<E: Estimate + Into<Stage>>(model: &'static str) -> Self {
        Self {
            name: E::NAME,
            model: Some(model),
            estimator: None,
            doc: E::DOC,
            parameters: E::infos,
            replaces_table: false,
            from_spec: |json| Some(E::from_json(json).map(Into::into)),
            load: |saved| E::from_json(&saved.params).map(Into::into),
            from_spark: E::from_spark,
            to_spark: E::to_spark,
            settle_for_spark: E::settle_for_spark,
            check_parameters: |json| E::from_json(json)?.check(),
        }
    }

    pub(crate) const fn of_transformer<T: Transform + Into<Stage>>(
        name: &'static str,
        is_model: bool,
    ) -> Self {
        Self {
            name,
            model: None,
            estimator: if is_model { Some(T::Params::NAME) } else { None },
            doc: T::Params::DOC,
            parameters: T::Params::infos,
            replaces_table: T::Params::REPLACES_TABLE,
            from_spec: |json| Some(T::from_spec(json)?.map(Into::into)),
            load: |saved| {
                let params = T::Params::from_json(&saved.params)?;
                params.check()?;
                T::load(params, saved).map(Into::into)
            },
            from_spark: T::Params::from_spark,
            to_spark: T::Params::to_spark,
            settle_for_spark: T::Params::settle_for_spark,
            check_parameters: |json| T::Params::from_json(json)?.check(),
        }
    }
}

/// Drops the position from an error of a stage that was run on its own.
pub(crate) fn alone(error: Error) -> Error {
    match error.stage().map(str::to_owned) {
        Some(stage) => error.with_stage(stage, None),
        None => error,
    }
}

/// Registers a family's stages. It re-exports them, lets each convert into a [`Stage`], gives it
/// `fit` or `transform`, and lists them in the constant `STAGES`.
///
/// An entry is `module::Transformer`, `module::Estimator => Model`, or `module::Estimator -> Other`
/// for an estimator that gives a stage with an entry of its own.
macro_rules! register {
    ($($module:ident::$name:ident $(=> $model:ident)? $(-> $other:ident)?,)*) => {
        $(
            pub use $module::$name;
            $(pub use $module::$model;)?
            $crate::contract::register!(@entry $name $(=> $model)? $(-> $other)?);
        )*

        pub(super) const STAGES: &[&$crate::StageType] = &[$($name::TYPE, $($model::TYPE,)?)*];
    };
    (@entry $name:ident) => {
        $crate::contract::register!(@transformer $name, false);
    };
    (@entry $name:ident => $model:ident) => {
        $crate::contract::register!(@entry $name -> $model);
        $crate::contract::register!(@transformer $model, true);

        impl $model {
            /// The parameters that it was fitted with.
            pub fn parameters(&self) -> &$name {
                $crate::contract::Transform::params(self)
            }
        }
    };
    (@entry $name:ident -> $model:ident) => {
        impl $name {
            const TYPE: &$crate::StageType = &$crate::StageType::of_estimator::<Self>(stringify!($model));

            /// Fits the stage on its own.
            pub fn fit(&self, data: &(impl $crate::Source + ?Sized)) -> $crate::Result<$model> {
                $crate::Stage::from(self.clone()).fit_as(&data)
            }
        }

        impl From<$name> for $crate::Stage {
            fn from(stage: $name) -> Self {
                Self::new($name::TYPE, $crate::contract::Unfitted(stage))
            }
        }
    };
    (@transformer $name:ident, $is_model:literal) => {
        impl $name {
            const TYPE: &$crate::StageType = &$crate::StageType::of_transformer::<Self>(stringify!($name), $is_model);

            /// Transforms one batch. For many, put the stage in a
            /// [`PipelineModel`](crate::PipelineModel), which prepares it once.
            pub fn transform(&self, batch: &arrow_array::RecordBatch) -> $crate::Result<arrow_array::RecordBatch> {
                $crate::Stage::from(self.clone()).transform(batch)
            }
        }

        impl From<$name> for $crate::Stage {
            fn from(stage: $name) -> Self {
                Self::new($name::TYPE, $crate::contract::Ready(stage))
            }
        }
    };
}

pub(crate) use register;
