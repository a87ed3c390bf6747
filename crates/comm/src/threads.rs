//! Ranks as threads of one process, to test distributed code without MPI.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use crate::{Comm, Communicator, Message};

struct ThreadRank {
    rank: usize,
    outboxes: Vec<Sender<Vec<u8>>>,
    inboxes: Mutex<Vec<Receiver<Vec<u8>>>>,
}

/// Runs `job` on `size` ranks, each a thread, and returns their results in order.
///
/// # Panics
///
/// If a rank panics, or ends while another waits for it.
pub fn on_threads<T: Send>(size: usize, job: impl Fn(Comm) -> T + Sync) -> Vec<T> {
    let mut outboxes = vec![Vec::new(); size];
    let mut inbox = |sender: usize| {
        let (outbox, inbox) = channel();
        outboxes[sender].push(outbox);
        inbox
    };
    let inboxes: Vec<Vec<_>> = (0..size).map(|_| (0..size).map(&mut inbox).collect()).collect();
    std::thread::scope(|scope| {
        let start = |(rank, (outboxes, inboxes))| {
            let (job, comm) =
                (&job, Comm::new(ThreadRank { rank, outboxes, inboxes: Mutex::new(inboxes) }));
            scope.spawn(move || job(comm))
        };
        let ranks: Vec<_> = outboxes.into_iter().zip(inboxes).enumerate().map(start).collect();
        ranks
            .into_iter()
            .map(|rank| rank.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)))
            .collect()
    })
}

impl ThreadRank {
    fn send(&self, peer: usize, bytes: Vec<u8>) {
        self.outboxes[peer].send(bytes).expect("the receiving rank has ended");
    }

    fn receive(&self, peer: usize) -> Vec<u8> {
        self.inboxes.lock().expect("no call has panicked")[peer]
            .recv()
            .expect("the sending rank has ended")
    }
}

impl Communicator for ThreadRank {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.outboxes.len()
    }

    fn all_to_all(&self, outgoing: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        outgoing.into_iter().enumerate().for_each(|(peer, bytes)| self.send(peer, bytes));
        (0..self.size()).map(|peer| self.receive(peer)).collect()
    }

    fn sum(&self, values: &mut [f64]) {
        let terms = self.all_to_all(vec![bytemuck::cast_slice(values).to_vec(); self.size()]);
        values.fill(0.0);
        for term in terms {
            values
                .iter_mut()
                .zip(bytemuck::pod_collect_to_vec::<_, f64>(&term))
                .for_each(|(sum, x)| *sum += x);
        }
    }

    fn exchange(&self, outgoing: &[Message], incoming: &mut [Message]) {
        for message in outgoing {
            self.send(message.peer, bytemuck::cast_slice(&message.values).to_vec());
        }
        for message in incoming {
            bytemuck::cast_slice_mut(&mut message.values)
                .copy_from_slice(&self.receive(message.peer));
        }
    }
}
