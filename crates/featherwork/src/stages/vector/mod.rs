mod dct;
mod elementwise_product;
mod interaction;
pub(super) mod matrix;
mod pca;
mod polynomial_expansion;
mod vector_assembler;
mod vector_size_hint;
mod vector_slicer;

pub use vector_size_hint::HandleWrongSize;

super::register! {
    vector_assembler::VectorAssembler,
    vector_size_hint::VectorSizeHint,
    vector_slicer::VectorSlicer,
    elementwise_product::ElementwiseProduct,
    polynomial_expansion::PolynomialExpansion,
    interaction::Interaction,
    dct::DCT,
    pca::PCA => PCAModel,
}
