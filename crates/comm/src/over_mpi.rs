//! The MPI transport.

use std::ffi::c_int;
use std::mem::{self, ManuallyDrop};
use std::sync::{Mutex, MutexGuard, PoisonError};

use mpi::collective::SystemOperation;
use mpi::ffi;
use mpi::raw::FromRaw;
use mpi::request::WaitGuard;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{CommunicatorCollectives, Destination, Source};

use crate::{Comm, Communicator, Message, machine};

/// MPI counts in 32 bits, so longer messages go in pieces.
const LONGEST_PIECE: usize = 1 << 30;

struct Handle(SimpleCommunicator);

// SAFETY: a communicator is a handle that any thread may use, as far as the threading level allows.
// The mutex in `Mpi` keeps calls one at a time, and `Comm::from_mpi` states the level needed.
#[allow(unsafe_code)]
unsafe impl Send for Handle {}

impl Drop for Handle {
    fn drop(&mut self) {
        if !is_running() {
            // Freeing it now would abort the process.
            mem::forget(mem::replace(&mut self.0, SimpleCommunicator::world()));
        }
    }
}

#[allow(unsafe_code)]
fn is_running() -> bool {
    let (mut has_begun, mut has_ended) = (0, 0);
    // SAFETY: MPI allows these two at any time, and each writes one integer.
    unsafe {
        ffi::MPI_Initialized(&mut has_begun);
        ffi::MPI_Finalized(&mut has_ended);
    }
    has_begun != 0 && has_ended == 0
}

struct Mpi {
    handle: Mutex<Handle>,
    rank: usize,
    size: usize,
}

impl Comm {
    /// The ranks of the caller's communicator. It is duplicated, so no message meets the caller's.
    ///
    /// MPI is called only from the thread that calls the solver. So `Threading::Funneled` is enough
    /// if that is the main thread, and otherwise `Threading::Serialized` is needed, as inside
    /// rayon's `ThreadPool::install`. Check the level that MPI grants. Drop the result, and all that
    /// holds it, before MPI is finalised.
    pub fn from_mpi(communicator: &impl mpi::traits::Communicator) -> Self {
        let neighbours = communicator.split_shared(0);
        machine::record_ranks(mpi::traits::Communicator::size(&neighbours) as usize);
        Self::new(Mpi {
            handle: Mutex::new(Handle(communicator.duplicate())),
            rank: communicator.rank() as usize,
            size: communicator.size() as usize,
        })
    }

    /// The same for a communicator of another language, by the integer that `MPI_Comm_c2f` gives.
    /// There is none while MPI is not running, for `MPI_COMM_NULL` and for an intercommunicator.
    ///
    /// # Safety
    ///
    /// While MPI is running, `handle` is that of a live communicator or of `MPI_COMM_NULL`.
    #[allow(unsafe_code)]
    pub unsafe fn from_fortran_handle(handle: c_int) -> Option<Self> {
        if !is_running() {
            return None;
        }
        // SAFETY: the caller vouches for the handle. `from_raw` gets none of the kinds that it
        // excludes, and its result is not dropped, so the communicator stays the caller's.
        let borrowed = ManuallyDrop::new(unsafe {
            let (raw, mut joins_two_groups) = (ffi::RSMPI_Comm_f2c(handle), 0);
            if raw == ffi::RSMPI_COMM_NULL {
                return None;
            }
            ffi::MPI_Comm_test_inter(raw, &mut joins_two_groups);
            if joins_two_groups != 0 {
                return None;
            } else if raw == ffi::RSMPI_COMM_WORLD {
                SimpleCommunicator::world()
            } else if raw == ffi::RSMPI_COMM_SELF {
                SimpleCommunicator::self_comm()
            } else {
                SimpleCommunicator::from_raw(raw)
            }
        });
        let is_alone = mpi::traits::Communicator::size(&*borrowed) == 1;
        Some(if is_alone { Self::default() } else { Self::from_mpi(&*borrowed) })
    }
}

impl Mpi {
    fn lock(&self) -> MutexGuard<'_, Handle> {
        self.handle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn swap<'a>(
        &self,
        outgoing: impl Iterator<Item = (usize, &'a [u8])>,
        incoming: impl Iterator<Item = (usize, &'a mut [u8])>,
    ) {
        use mpi::traits::Communicator;
        let world = &self.lock().0;
        let process = |peer: usize| world.process_at_rank(peer as i32);
        mpi::request::scope(|scope| {
            let mut receiving = Vec::new();
            for (peer, bytes) in incoming {
                let pieces = bytes.chunks_mut(LONGEST_PIECE);
                receiving.extend(pieces.map(|piece| {
                    WaitGuard::from(process(peer).immediate_receive_into(scope, piece))
                }));
            }
            let mut sending = Vec::new();
            for (peer, bytes) in outgoing {
                let pieces = bytes.chunks(LONGEST_PIECE);
                sending.extend(
                    pieces.map(|piece| WaitGuard::from(process(peer).immediate_send(scope, piece))),
                );
            }
        });
    }
}

impl Communicator for Mpi {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn all_to_all(&self, outgoing: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        let lengths: Vec<u64> = outgoing.iter().map(|bytes| bytes.len() as u64).collect();
        let mut expected = vec![0_u64; self.size];
        self.lock().0.all_to_all_into(&lengths[..], &mut expected[..]);
        let mut incoming: Vec<Vec<u8>> =
            expected.into_iter().map(|length| vec![0; length as usize]).collect();
        self.swap(
            outgoing.iter().map(Vec::as_slice).enumerate(),
            incoming.iter_mut().map(Vec::as_mut_slice).enumerate(),
        );
        incoming
    }

    fn sum(&self, values: &mut [f64]) {
        let terms = values.to_vec();
        self.lock().0.all_reduce_into(&terms[..], values, SystemOperation::sum());
    }

    fn exchange(&self, outgoing: &[Message], incoming: &mut [Message]) {
        self.swap(
            outgoing.iter().map(|message| (message.peer, bytemuck::cast_slice(&message.values))),
            incoming
                .iter_mut()
                .map(|message| (message.peer, bytemuck::cast_slice_mut(&mut message.values))),
        );
    }
}
