//! The multilayer perceptron.

mod perceptron;

pub use perceptron::Perceptron;
