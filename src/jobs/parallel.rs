//! Works on several sources at once.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_channel::Receiver;

/// Results for each thread that may wait behind a slow one, each holding memory and perhaps a file.
const MOST_WAITING: usize = 16;

/// Does `work` on each item, on up to `threads` threads, while `take` runs on this one and receives
/// each result, with its item's index, as it is finished. Once `take` returns, no more work is begun.
pub fn as_finished<T: Sync, R: Send, Taken>(
    threads: usize,
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    take: impl FnOnce(Receiver<(usize, R)>) -> Taken,
) -> Taken {
    let (threads, begun) = (threads.min(items.len()), AtomicUsize::new(0));
    let next = || {
        let index = begun.fetch_add(1, Ordering::Relaxed);
        items.get(index).map(|item| (index, work(item)))
    };
    std::thread::scope(|scope| {
        let (sender, results) = crossbeam_channel::bounded(threads);
        for sender in vec![sender; threads] {
            scope.spawn(move || std::iter::from_fn(next).try_for_each(|result| sender.send(result).ok()));
        }
        take(results)
    })
}

/// The same, but gives the results to `report` in the items' order, until that fails.
pub fn in_order<T: Sync, R: Send>(
    threads: usize,
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut report: impl FnMut(&T, R) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    items.chunks(threads.saturating_mul(MOST_WAITING)).try_for_each(|items| {
        as_finished(threads, items, &work, |results| {
            let (mut waiting, mut reported) = (BTreeMap::new(), 0);
            for (index, result) in results {
                waiting.insert(index, result);
                while let Some(result) = waiting.remove(&reported) {
                    report(&items[reported], result)?;
                    reported += 1;
                }
            }
            Ok(())
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_runs_only_so_far_ahead_of_its_reports() {
        let (items, begun, mut reported) =
            ((0..500).collect::<Vec<usize>>(), AtomicUsize::new(0), Vec::new());
        let work = |&item: &usize| {
            begun.fetch_add(1, Ordering::Relaxed);
            // The first is slow, so that the others could all pass it.
            std::thread::sleep(std::time::Duration::from_millis(if item == 0 { 50 } else { 0 }));
        };
        let report = |&item: &usize, ()| {
            assert!(begun.load(Ordering::Relaxed) <= item + 2 * MOST_WAITING);
            reported.push(item);
            Ok(())
        };
        in_order(2, &items, work, report).unwrap();
        assert_eq!(reported, items);
    }
}
