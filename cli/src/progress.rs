//! A progress bar on standard error, if that is a terminal.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use sdai_runtime::Progress;

/// A job that is done sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// It is cleared when it is dropped.
pub(crate) struct Bar {
    bar: ProgressBar,
    started: Instant,
}

impl Bar {
    pub(crate) fn new(job: &'static str) -> Self {
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        let style = ProgressStyle::with_template(&format!("{job} {{wide_bar}} {{percent:>3}}%"));
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self {
            bar,
            started: Instant::now(),
        }
    }

    pub(crate) fn show(&self, progress: Progress) {
        if let Some(total) = progress.total
            && self.started.elapsed() >= PATIENCE
        {
            self.bar.update(|state| {
                state.set_len(total);
                state.set_pos(progress.done);
            });
        }
    }

    /// A callback for reading or writing, which keeps the bar as long as it lives.
    pub(crate) fn into_listener(self) -> impl Fn(Progress) + Send + Sync + 'static {
        move |progress| self.show(progress)
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
