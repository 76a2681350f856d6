mod perceptron;

super::register! {
    perceptron::MultilayerPerceptronClassificationModel of MultilayerPerceptronClassifier,
}
