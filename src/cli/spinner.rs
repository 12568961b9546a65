//! A line on the terminal that shows long work going on. Short work never shows it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(120);

#[derive(Default)]
struct State {
    message: Option<String>,
    bar: Option<ProgressBar>,
}

#[derive(Default)]
pub struct Spinner(Mutex<State>);

impl Spinner {
    pub fn start() -> Arc<Self> {
        let spinner = Arc::new(Self::default());
        let watched = Arc::downgrade(&spinner);
        // Without a thread to spare, the work goes on without a spinner.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PATIENCE);
            while watched.upgrade().map(|spinner| spinner.draw()).is_some() {
                std::thread::sleep(TICK);
            }
        });
        spinner
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn draw(&self) {
        let mut state = self.state();
        let Some(message) = state.message.clone() else {
            return;
        };
        let style = || {
            ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                .unwrap_or(ProgressStyle::default_spinner())
        };
        let bar = state
            .bar
            .get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
        bar.set_message(message);
        bar.tick();
    }

    pub fn show(&self, message: &str) {
        self.state().message = Some(message.to_owned());
    }

    /// Takes the line off the terminal until the next message.
    pub fn clear(&self) {
        let mut state = self.state();
        std::mem::take(&mut *state)
            .bar
            .iter()
            .for_each(ProgressBar::finish_and_clear);
    }
}
