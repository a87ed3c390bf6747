//! A line on the terminal that says what a long run is doing.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use wirebasket_study::{Event, Pace};

/// A run that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct ProgressLine {
    bar: ProgressBar,
    pace: Arc<Pace>,
}

impl ProgressLine {
    /// It stays hidden unless it is `wanted` and standard error is a terminal.
    pub fn start(wanted: bool) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {prefix}{wide_msg}");
        let bar = ProgressBar::hidden().with_style(style.expect("the template is valid"));
        if wanted && io::stderr().is_terminal() {
            let bar = bar.clone();
            thread::spawn(move || {
                thread::sleep(PATIENCE);
                if !bar.is_finished() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(TICK);
                }
            });
        }
        Self { bar, pace: Arc::default() }
    }

    pub fn follow(&self, event: Event<'_>) {
        match event {
            Event::Part(part) => self.bar.set_prefix(format!("{part}: ")),
            Event::Phase(name) => self.bar.set_message(name),
            Event::Iteration(step) => self.bar.set_message(self.pace.describe(step)),
            _ => {}
        }
    }

    /// Takes the line away while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}
