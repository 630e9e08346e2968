//! MATLAB and NumPy files for fiberlift. As in the paper, a row is a receiver and a column a sender.
//!
//! ```
//! let mut registry = fiberlift_io::Registry::default();
//! registry.register(fiberlift_format_array::mat());
//! assert!(registry.find("mat")?.exporter.is_some());
//! # Ok::<(), fiberlift_io::Error>(())
//! ```
#![cfg(any(feature = "mat", feature = "numpy"))]

mod array;
mod choose;
mod load;
#[cfg(feature = "mat")]
mod mat;
mod numbers;
#[cfg(feature = "numpy")]
mod numpy;

use fiberlift_io::Format;

/// MATLAB's files of versions 5 to 7.
#[cfg(feature = "mat")]
pub fn mat() -> Format {
    Format::new("mat", &["mat"], "MATLAB and Octave: a sparse A, the clusters and Q")
        .binary()
        .dropping(fiberlift_io::Feature::EdgeTypes)
        .holding(&[fiberlift_io::Feature::Weights])
        .writes(mat::Mat)
        .reads(mat::Mat)
}

/// NumPy's arrays and SciPy's sparse matrices, which are read but not written.
#[cfg(feature = "numpy")]
pub fn numpy() -> Format {
    Format::new("numpy", &["npy", "npz"], "NumPy arrays and SciPy's sparse matrices")
        .binary()
        .reads(numpy::Numpy)
}
