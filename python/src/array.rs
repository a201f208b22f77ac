//! Numbers between Rust and NumPy. Ours are lent through NumPy's array interface, and theirs come as bytes.

use arrow_buffer::Buffer;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// Numbers that NumPy may read, and never write. It keeps this object for as long as it has a view of them.
#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Array {
    /// What holds the numbers, and never changes or moves them.
    _owner: Box<dyn Send + Sync>,
    address: usize,
    shape: Vec<usize>,
    /// NumPy's name for their type, as in `f8`.
    kind: &'static str,
}

impl Array {
    /// All of a buffer, whose numbers take `size` bytes each.
    pub fn of_buffer(buffer: &Buffer, kind: &'static str, size: usize) -> Self {
        Self {
            address: buffer.as_ptr().expose_provenance(),
            shape: vec![buffer.len() / size],
            kind,
            _owner: Box::new(buffer.clone()),
        }
    }

    /// Indices or numbers, in NumPy's usual type for them.
    pub fn of_indices(indices: impl IntoIterator<Item = u32>) -> Self {
        let indices: Vec<i64> = indices.into_iter().map(i64::from).collect();
        Self::of_buffer(&Buffer::from_vec(indices), "i8", size_of::<i64>())
    }

    pub fn of_nodes(study: &souspoint::Study) -> Self {
        // A clone shares the mesh.
        let owner = study.clone();
        let address = owner.nodes().as_ptr().expose_provenance();
        Self { address, shape: vec![owner.nodes().len(), 3], kind: "f8", _owner: Box::new(owner) }
    }
}

#[pymethods]
impl Array {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let is_read_only = true;
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", PyTuple::new(py, &self.shape)?)?;
        interface
            .set_item("typestr", format!("{}{}", if cfg!(target_endian = "big") { '>' } else { '<' }, self.kind))?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}

/// The numbers that NumPy's `tobytes` gave.
pub(crate) fn from_bytes<T, const SIZE: usize>(bytes: &[u8], read: fn([u8; SIZE]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().map(|&chunk| read(chunk)).collect()
}
