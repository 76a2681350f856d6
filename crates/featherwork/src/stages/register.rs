//! The macro with which a family lists its stages.

/// Registers a family's stages. It re-exports them, lets each convert into a [`Stage`], gives it
/// `fit` or `transform`, and lists them in the constant `STAGES`.
///
/// An entry is `module::Transformer`, `module::Estimator => Model`, or `module::Estimator -> Other`
/// for an estimator that gives a stage with an entry of its own. A model that only Spark trains is
/// `module::Model of Parameters`, whose parameters have the name of Spark's estimator.
macro_rules! register {
    ($($module:ident::$name:ident $(=> $model:ident)? $(-> $other:ident)? $(of $params:ident)?,)*) => {
        $(
            pub use $module::$name;
            $(pub use $module::$model;)?
            $(pub use $module::$params;)?
            $crate::stages::register!(@entry $name $(=> $model)? $(-> $other)? $(of $params)?);
        )*

        pub(super) const STAGES: &[&$crate::StageType] = &[$($name::TYPE, $($model::TYPE,)?)*];
    };
    (@entry $name:ident) => {
        $crate::stages::register!(@transformer $name, of_transformer(false));
    };
    (@entry $name:ident => $model:ident) => {
        $crate::stages::register!(@entry $name -> $model);
        $crate::stages::register!(@transformer $model, of_transformer(true));

        impl $model {
            /// The parameters that it was fitted with.
            pub fn parameters(&self) -> &$name {
                $crate::contract::Transform::params(self)
            }
        }
    };
    (@entry $name:ident of $params:ident) => {
        $crate::stages::register!(@transformer $name, of_predictor());

        impl $name {
            /// Its parameters.
            pub fn parameters(&self) -> &$params {
                $crate::contract::Transform::params(self)
            }
        }
    };
    (@entry $name:ident -> $model:ident) => {
        impl $name {
            pub(crate) const TYPE: &$crate::StageType = &$crate::StageType::of_estimator::<Self>(stringify!($model));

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
    (@transformer $name:ident, $constructor:ident($($is_model:literal)?)) => {
        impl $name {
            pub(crate) const TYPE: &$crate::StageType = &$crate::StageType::$constructor::<Self>(stringify!($name) $(, $is_model)?);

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

pub(super) use register;
