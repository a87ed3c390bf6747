//! Gives all ranks the same fault, so that they report alike and none waits for the others.

use super::error::MatrixFault;
use super::load::VECTORS;
use crate::{Comm, Error};

/// Fails on every rank, with the fault of the first that has one.
pub(super) fn agree<T>(
    comm: &Comm,
    result: Result<T, impl Into<MatrixFault>>,
) -> Result<T, MatrixFault> {
    let result = result.map_err(Into::into);
    if comm.size() == 1 || !comm.any(result.is_err()) {
        return result;
    }
    let message = result.as_ref().err().map(encode).unwrap_or_default();
    let messages = comm.deliver(vec![message; comm.size()]);
    Err(decode(messages.iter().find(|message| !message.is_empty()).expect("a rank has failed")))
}

/// Fails on every rank if any has a fault.
pub(super) fn refuse(comm: &Comm, fault: Option<MatrixFault>) -> Result<(), MatrixFault> {
    agree(comm, fault.map_or(Ok(()), Err))
}

/// The row with the highest score on any rank. Of equal ones it is the last.
pub(super) fn highest(comm: &Comm, own: Option<(f64, usize)>) -> Option<usize> {
    let own = own.map(|(score, row)| [score.to_bits(), row as u64]);
    let all = comm.gather(own.as_slice()).into_iter();
    all.max_by(|a, b| f64::from_bits(a[0]).total_cmp(&f64::from_bits(b[0])))
        .map(|[_, row]| row as usize)
}

/// A fault's field as a word of a message.
trait Word {
    fn to_word(&self) -> u64;
    fn from_word(word: u64) -> Self;
}

impl Word for usize {
    fn to_word(&self) -> u64 {
        *self as u64
    }

    fn from_word(word: u64) -> Self {
        word as Self
    }
}

impl Word for f64 {
    fn to_word(&self) -> u64 {
        self.to_bits()
    }

    fn from_word(word: u64) -> Self {
        Self::from_bits(word)
    }
}

impl Word for &'static str {
    fn to_word(&self) -> u64 {
        VECTORS.iter().position(|name| name == self).unwrap_or_default() as u64
    }

    fn from_word(word: u64) -> Self {
        VECTORS[word as usize]
    }
}

const OUT_OF_MEMORY: u64 = 100;
const CANCELLED: u64 = 101;
const TEXT: u64 = 102;

/// A message is a tag, and then the fields of its fault.
macro_rules! messages {
    ($($tag:literal $fault:ident { $($field:ident),* }),* $(,)?) => {
        fn encode(fault: &MatrixFault) -> Vec<u64> {
            match fault {
                $(MatrixFault::$fault { $($field),* } => vec![$tag, $($field.to_word()),*],)*
                MatrixFault::Solver(error) => encode_error(error),
            }
        }

        fn decode(message: &[u64]) -> MatrixFault {
            match *message {
                $([$tag, $($field),*] => MatrixFault::$fault { $($field: Word::from_word($field)),* },)*
                _ => MatrixFault::Solver(decode_error(message)),
            }
        }
    };
}

messages! {
    0 NotSquare { rows, columns },
    1 NotFinite { row, column, value },
    2 NotSymmetric { row, column, value, mirrored },
    3 BadDiagonal { row, value },
    4 OversizedEntry { row, column, value },
    5 NegativePiece { row },
    6 SinglePrecision { row },
    7 NotDefinite { row },
    8 Singular { row },
    9 WrongLength { what, given, needed },
    10 VectorNotFinite { what, row, value },
    11 Unbalanced { row, size, net },
}

fn encode_error(error: &Error) -> Vec<u64> {
    match error {
        Error::OutOfMemory { needed, available } => {
            vec![OUT_OF_MEMORY, needed.to_word(), available.to_word()]
        }
        Error::Cancelled => vec![CANCELLED],
        _ => [TEXT].into_iter().chain(error.to_string().chars().map(u64::from)).collect(),
    }
}

fn decode_error(message: &[u64]) -> Error {
    match *message {
        [OUT_OF_MEMORY, needed, available] => {
            Error::OutOfMemory { needed: needed as usize, available: available as usize }
        }
        [CANCELLED] => Error::Cancelled,
        _ => Error::Invalid(
            message[1..].iter().filter_map(|&word| char::from_u32(word as u32)).collect(),
        ),
    }
}
