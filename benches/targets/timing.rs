//! Clocks and statistics.

use std::time::{Duration, Instant};

/// How long `work` takes, without the dropping of its result.
pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    let elapsed = start.elapsed();
    drop(result);
    elapsed
}

pub fn percentile(mut samples: Vec<Duration>, percent: usize) -> Duration {
    samples.sort();
    samples[(samples.len() * percent / 100).min(samples.len() - 1)]
}

pub fn median(runs: usize, mut measure: impl FnMut() -> Duration) -> Duration {
    let [median] = medians(runs, [&mut measure]);
    median
}

/// The median of each measurement. They take turns, so that a busy moment costs them all alike.
pub fn medians<const N: usize>(
    runs: usize,
    mut measures: [&mut dyn FnMut() -> Duration; N],
) -> [Duration; N] {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..runs {
        measures
            .iter_mut()
            .zip(&mut samples)
            .for_each(|(measure, samples)| samples.push(measure()));
    }
    samples.map(|samples| percentile(samples, 50))
}
