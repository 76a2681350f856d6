//! Stages of any type behind one pointer.

use std::any::Any;
use std::fmt::Debug;

use arrow_schema::SchemaRef;
use featherwork_kernels::Vectors;
use featherwork_kernels::prediction::Classifier;

use super::saved::Saved;
use super::{
    Available, Column, EstimateWired, Findings, Fit, Json, Kept, Learned, Parameters, Spec, Step,
    TableStep, Transform, Wiring,
};
use crate::Result;

pub(crate) trait AnyStage: Debug + Send + Sync {
    fn as_any(&self) -> &dyn Any;
    fn check(&self) -> Result<()>;
    fn parameters(&self) -> Json;
    fn to_spec(&self) -> Option<Json>;
    fn wiring(&self, available: &Available) -> Result<Wiring>;
    fn role(&self) -> Role<'_>;
}

pub(crate) enum Role<'a> {
    Estimator(&'a dyn AnyEstimator),
    Transformer(&'a dyn AnyTransformer),
}

pub(crate) trait AnyEstimator {
    fn start(&self, inputs: &[Column], findings: &Findings, kept: &Kept) -> Result<Fit>;
}

pub(crate) trait AnyTransformer {
    fn input_size(&self) -> Option<usize>;
    fn plan(&self, inputs: &[Column], outputs: &[&str]) -> Result<Step>;
    fn plan_table(&self, schema: &SchemaRef) -> Option<Result<TableStep>>;
    fn save(&self, saved: &mut Saved) -> Result<()>;
    fn learned(&self) -> Vec<(&'static str, Learned)>;
    fn invert(&self, vectors: &Vectors) -> Result<Vectors>;
    fn classifier(&self) -> Option<Classifier>;
}

#[derive(Debug)]
pub(crate) struct Unfitted<E>(pub(crate) E);

#[derive(Debug)]
pub(crate) struct Ready<T>(pub(crate) T);

/// A builder takes any `usize`, so the parameters also go through the checks of parsing.
fn check(params: &impl Spec) -> Result<()> {
    fn reparse<P: Parameters>(params: &P) -> Result<P> {
        P::from_json(&params.to_json())
    }
    reparse(params)?.check()
}

impl<E: EstimateWired> AnyStage for Unfitted<E> {
    fn as_any(&self) -> &dyn Any {
        &self.0
    }

    fn check(&self) -> Result<()> {
        check(&self.0)
    }

    fn parameters(&self) -> Json {
        self.0.to_json()
    }

    fn to_spec(&self) -> Option<Json> {
        Some(self.0.to_json())
    }

    fn wiring(&self, available: &Available) -> Result<Wiring> {
        self.0.wiring(available)
    }

    fn role(&self) -> Role<'_> {
        Role::Estimator(self)
    }
}

impl<E: EstimateWired> AnyEstimator for Unfitted<E> {
    fn start(&self, inputs: &[Column], findings: &Findings, kept: &Kept) -> Result<Fit> {
        self.0.start_wired(inputs, findings, kept)
    }
}

impl<T: Transform> AnyStage for Ready<T> {
    fn as_any(&self) -> &dyn Any {
        self.0.as_any()
    }

    fn check(&self) -> Result<()> {
        check(self.0.params())
    }

    fn parameters(&self) -> Json {
        self.0.params().to_json()
    }

    fn to_spec(&self) -> Option<Json> {
        self.0.to_spec()
    }

    fn wiring(&self, available: &Available) -> Result<Wiring> {
        self.0.wiring(available)
    }

    fn role(&self) -> Role<'_> {
        Role::Transformer(self)
    }
}

impl<T: Transform> AnyTransformer for Ready<T> {
    fn input_size(&self) -> Option<usize> {
        self.0.input_size()
    }

    fn plan(&self, inputs: &[Column], outputs: &[&str]) -> Result<Step> {
        self.0.plan(inputs, outputs)
    }

    fn plan_table(&self, schema: &SchemaRef) -> Option<Result<TableStep>> {
        self.0.plan_table(schema)
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        self.0.save(saved)
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        self.0.learned()
    }

    fn invert(&self, vectors: &Vectors) -> Result<Vectors> {
        self.0.invert(vectors)
    }

    fn classifier(&self) -> Option<Classifier> {
        self.0.classifier()
    }
}
