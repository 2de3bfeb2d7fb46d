//! Works on several sources at once.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Does `work` on each item, on up to `jobs` threads, and gives the results to `report` on this
/// thread, in the items' order. After an error from `report`, no more work is begun.
pub fn in_order<T: Sync, R: Send>(
    jobs: usize,
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut report: impl FnMut(&T, R) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, results) = crossbeam_channel::bounded(jobs.min(items.len()));
        for _ in 0..jobs.min(items.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                loop {
                    let place = next.fetch_add(1, Ordering::Relaxed);
                    if items.get(place).is_none_or(|item| sender.send((place, work(item))).is_err()) {
                        return;
                    }
                }
            });
        }
        drop(sender);
        let (mut waiting, mut reported) = (BTreeMap::new(), 0);
        for (place, result) in results {
            waiting.insert(place, result);
            while let Some(result) = waiting.remove(&reported) {
                report(&items[reported], result)?;
                reported += 1;
            }
        }
        Ok(())
    })
}
