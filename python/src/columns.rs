//! A table in memory. Its columns become Arrow's without a copy, and NumPy reads the same buffers.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::Int32Type;
use arrow_array::{
    Array as _, ArrayRef, DictionaryArray, Float64Array, Int32Array, Int64Array, RecordBatch, RecordBatchIterator,
    StringArray,
};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::{ArrowError, DataType};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule};
use rayon::prelude::*;
use souspoint::{Column, Values};

use crate::array::{Array, from_bytes};
use crate::errors;

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Columns {
    names: Vec<String>,
    arrays: Vec<ArrayRef>,
}

/// `None` when no value is missing.
fn nulls<T: Copy>(values: &[T], is_missing: impl Fn(T) -> bool) -> Option<NullBuffer> {
    // A test without a branch for each value is several times faster, and most columns have no gap.
    let has_gaps = values.iter().fold(false, |any, &value| any | is_missing(value));
    has_gaps.then(|| BooleanBuffer::collect_bool(values.len(), |row| !is_missing(values[row])).into())
}

fn to_arrow(values: Values) -> Result<ArrayRef, ArrowError> {
    Ok(match values {
        Values::Reals(reals) => {
            let nulls = nulls(&reals, f64::is_nan);
            Arc::new(Float64Array::try_new(reals.into(), nulls)?)
        }
        Values::Numbers(numbers) => Arc::new(Int32Array::from(numbers)),
        Values::Integers(integers) => Arc::new(Int64Array::from(integers)),
        Values::Texts { codes, legend } => {
            let nulls = nulls(&codes, i32::is_negative);
            let codes = Int32Array::try_new(codes.into(), nulls)?;
            Arc::new(DictionaryArray::try_new(codes, Arc::new(StringArray::from(legend)))?)
        }
    })
}

impl Columns {
    /// To be called within a job, whose threads it takes.
    pub fn new(columns: Vec<Column>) -> Self {
        let names = columns.iter().map(|column| column.name.clone()).collect();
        let to_arrow = |column: Column| to_arrow(column.values).expect("the library's codes are within their legend");
        Self { names, arrays: columns.into_par_iter().map(to_arrow).collect() }
    }

    fn array(&self, py: Python<'_>, rank: usize) -> PyResult<&ArrayRef> {
        self.arrays.get(rank).ok_or_else(|| errors::usage(py, &format!("there is no column {rank}")))
    }
}

/// A column as it is pickled: its name, kind, values, presence and legend.
#[derive(FromPyObject)]
struct Part<'py>(String, String, Bound<'py, PyBytes>, Option<Vec<u8>>, Vec<String>);

fn present(integers: Vec<i64>, presence: Option<&[u8]>) -> Vec<Option<i64>> {
    let has_value =
        |row: usize| presence.and_then(|bits| bits.get(row / 8)).is_none_or(|bits| bits >> (row % 8) & 1 == 1);
    integers.into_iter().enumerate().map(|(row, integer)| has_value(row).then_some(integer)).collect()
}

fn invalid(py: Python<'_>, problem: ArrowError) -> PyErr {
    errors::of_class(py, "InvalidError", &format!("the columns make no table: {problem}"))
}

#[pymethods]
impl Columns {
    /// For unpickling.
    #[new]
    fn of_parts(py: Python<'_>, parts: Vec<Part<'_>>) -> PyResult<Self> {
        let mut columns = Self { names: Vec::new(), arrays: Vec::new() };
        for Part(name, kind, bytes, presence, legend) in parts {
            let bytes = bytes.as_bytes();
            let values = match kind.as_str() {
                "reals" => Values::Reals(from_bytes(bytes, f64::from_ne_bytes)),
                "numbers" => Values::Numbers(from_bytes(bytes, i32::from_ne_bytes)),
                "integers" => Values::Integers(present(from_bytes(bytes, i64::from_ne_bytes), presence.as_deref())),
                _ => Values::Texts { codes: from_bytes(bytes, i32::from_ne_bytes), legend },
            };
            columns.names.push(name);
            columns.arrays.push(to_arrow(values).map_err(|problem| invalid(py, problem))?);
        }
        Ok(columns)
    }

    fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn rows(&self) -> usize {
        self.arrays.first().map_or(0, |array| array.len())
    }

    fn kind(&self, py: Python<'_>, rank: usize) -> PyResult<&'static str> {
        Ok(match self.array(py, rank)?.data_type() {
            DataType::Float64 => "reals",
            DataType::Int32 => "numbers",
            DataType::Int64 => "integers",
            _ => "texts",
        })
    }

    /// The values of a column, or the codes of its texts.
    fn values(&self, py: Python<'_>, rank: usize) -> PyResult<Array> {
        let array = self.array(py, rank)?;
        let data = array.to_data();
        Ok(match array.data_type() {
            DataType::Float64 => Array::of_buffer(&data.buffers()[0], "f8", 8),
            DataType::Int64 => Array::of_buffer(&data.buffers()[0], "i8", 8),
            _ => Array::of_buffer(&data.buffers()[0], "i4", 4),
        })
    }

    /// A bit for each row that has a value, lowest first. `None` if they all have.
    fn presence(&self, py: Python<'_>, rank: usize) -> PyResult<Option<Array>> {
        let nulls = self.array(py, rank)?.nulls().filter(|nulls| nulls.null_count() > 0);
        Ok(nulls.map(|nulls| Array::of_buffer(nulls.buffer(), "u1", 1)))
    }

    fn legend(&self, py: Python<'_>, rank: usize) -> PyResult<Vec<String>> {
        let Some(texts) = self.array(py, rank)?.as_dictionary_opt::<Int32Type>() else { return Ok(Vec::new()) };
        Ok(texts.values().as_string::<i32>().iter().flatten().map(str::to_owned).collect())
    }

    /// Arrow's stream interface, with one batch.
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        // Every column may hold nulls, so that all the batches of a result have one schema.
        let columns = self.names.iter().zip(&self.arrays).map(|(name, array)| (name, Arc::clone(array), true));
        let batch = RecordBatch::try_from_iter_with_nullable(columns).map_err(|problem| invalid(py, problem))?;
        let schema = batch.schema();
        let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new([Ok(batch)], schema)));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}
