//! The two passes over a batch that write: solving it, and rebuilding its reports.

use std::cmp::Reverse;
use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use super::access::Access;
use super::atomic::Writer;
use super::error::BatchError;
use super::find::{Found, Job};
use super::job::{self, Finished};
use super::journal::Journal;
use super::layout::input_name;
use super::lock::Lock;
use super::stored::{self, Stored};
use super::summary::{Entry, Summary};
use super::{Batch, Event, Totals, plan, shard, sweep};

/// Only touched pages count, and branch and cut can go deep.
const STACK_SIZE: usize = 16 << 20;

pub fn solve_all(batch: &Batch) -> Result<Summary, BatchError> {
    let start = Instant::now();
    let plan = plan::plan(batch)?;
    let _lock = Lock::for_writing(&batch.out, batch.shard)?;
    sweep::sweep(&batch.out, &plan, batch.shard);

    if let count @ 1.. = plan.includable(batch) {
        (batch.observer)(Event::Includable(count));
    }
    let Found { mut jobs, mut passed_over, .. } = plan;
    if let Some(part) = batch.shard {
        let is_own = |job: &Job| part.owns(shard::key_of(&input_name(&job.relative)));
        jobs.retain(is_own);
        passed_over.retain(is_own);
    }
    passed_over.iter().for_each(|job| (batch.observer)(Event::PassedOver(&job.source())));
    (batch.observer)(Event::Planned(jobs.len()));

    let journal = Journal::open(batch.journal());
    let key = |index: usize| shard::key_of(&input_name(&jobs[index].relative));
    let (mut usual, mut suspects): (Vec<_>, Vec<_>) =
        (0..jobs.len()).partition(|&index| journal.deaths(key(index)).count == 0);
    // Largest first, so that no thread starts a long network while the others run dry.
    usual.sort_by_key(|&index| Reverse(jobs[index].size));
    suspects.sort_by_key(|&index| (journal.deaths(key(index)).count, jobs[index].size));
    suspects.iter().for_each(|&index| (batch.observer)(Event::Postponed(&jobs[index].source())));

    let skipped = AtomicUsize::new(0);
    let work = |index: usize| {
        let (job, deaths) = (&jobs[index], journal.deaths(key(index)));
        let finished = match deaths.alone && batch.restarted {
            true => job::give_up(batch, job),
            false => journal.during(key(index), deaths.count > 0, || job::run(batch, job))?,
        };
        (batch.observer)(match &finished {
            Finished::Skipped(record) => Event::Kept(record),
            Finished::Written(record) | Finished::Unwritten(record) => Event::Finished(record),
        });
        skipped.fetch_add(usize::from(matches!(finished, Finished::Skipped(_))), Ordering::Relaxed);
        let (status, unwritten) = match finished {
            Finished::Written(record) | Finished::Skipped(record) => (record.status, None),
            Finished::Unwritten(record) => (record.status, Some(Box::new(record))),
        };
        Some(Entry { relative: job.relative.clone(), status, unwritten })
    };
    let sum_up = |mut entries: Vec<Entry>| {
        entries.sort_by(|a, b| input_name(&a.relative).cmp(&input_name(&b.relative)));
        let totals = Totals {
            skipped: skipped.load(Ordering::Relaxed) as u64,
            passed_over: passed_over.len() as u64,
            unfinished: (jobs.len() - entries.len()) as u64,
            ..Totals::default()
        };
        let summary = Summary::new(&batch.out, entries, totals, batch.shard, start);
        if batch.shard.is_none() {
            summary.save(batch.html, batch.durability)?;
        }
        Ok::<_, BatchError>(summary)
    };

    let mut entries: Vec<Entry> = in_parallel(batch, &usual, work)?.into_iter().flatten().collect();
    // One at a time, so that another death shows which of them is to blame. The one that is most
    // likely to be comes last, after the summary of all the others.
    let alone = Batch { jobs: Some(NonZeroUsize::MIN), ..batch.clone() };
    if let Some((&last, others)) = suspects.split_last() {
        entries.extend(in_parallel(&alone, others, work)?.into_iter().flatten());
        sum_up(entries.clone())?;
        entries.extend(in_parallel(&alone, &[last], work)?.into_iter().flatten());
    }
    journal.close();
    sum_up(entries)
}

pub fn report(batch: &Batch) -> Result<Summary, BatchError> {
    let start = Instant::now();
    // Locking leaves a mark, which a folder that holds no results must not get.
    results_in(&batch.out)?;
    let _lock = Lock::for_writing(&batch.out, None)?;
    let networks = results_in(&batch.out)?;
    (batch.observer)(Event::Planned(networks.len()));

    let order: Vec<usize> = (0..networks.len()).collect();
    let ends = in_parallel(batch, &order, |index| {
        let record = stored::read_record(&batch.out, &networks[index]);
        (batch.observer)(Event::Kept(&record));
        let page = match batch.html.then(|| Stored::read(&batch.out, &networks[index])) {
            Some(Ok(stored)) => {
                let (owner, durability) = (shard::key_of(&record.input), batch.durability);
                let access = Access::to_all([&stored.outputs.result(), &stored.outputs.annotated]);
                stored.write_page(&batch.formats, Writer { owner, durability, access })
            }
            _ => Ok(()),
        };
        Some(page.map(|()| record.status).map_err(Box::new))
    })?;

    let mut totals = Totals::default();
    let mut entries = Vec::with_capacity(networks.len());
    for (relative, end) in networks.into_iter().zip(ends) {
        match end.transpose().map_err(|error| *error)? {
            Some(status) => entries.push(Entry { relative, status, unwritten: None }),
            None => totals.unfinished += 1,
        }
    }
    let summary = Summary::new(&batch.out, entries, totals, None, start);
    summary.save(batch.html, batch.durability)?;
    Ok(summary)
}

/// The networks that have a result in `out`, of which there must be one.
pub fn results_in(out: &Path) -> Result<Vec<Box<Path>>, BatchError> {
    let networks = if out.is_dir() { sweep::results(out)? } else { Vec::new() };
    if networks.is_empty() {
        let out = out.display();
        return Err(BatchError::Usage(format!(
            "no result was found in {out}; name the output folder of an earlier run"
        )));
    }
    Ok(networks)
}

/// Starts `work` on the numbers of `order`, in that order and until the batch is cancelled. The
/// values come back by number.
///
/// Each thread runs one loop, where a parallel iterator would split the order into ranges, and
/// would let a thread that waits inside one network take up another.
pub fn in_parallel<T: Send + Sync>(
    batch: &Batch,
    order: &[usize],
    work: impl Fn(usize) -> Option<T> + Sync,
) -> Result<Vec<Option<T>>, BatchError> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(batch.jobs.map_or(0, usize::from))
        .stack_size(STACK_SIZE)
        .build()
        .map_err(|error| {
            io::Error::other(format!("cannot start threads: {error}; ask for fewer with --jobs"))
        })
        .map_err(BatchError::Io)?;
    let count = order.iter().max().map_or(0, |last| last + 1);
    let values: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    pool.broadcast(|_| {
        while let Some(&index) = order.get(next.fetch_add(1, Ordering::Relaxed))
            && !batch.is_cancelled()
        {
            if let Some(value) = work(index) {
                values[index].get_or_init(|| value);
            }
        }
    });
    Ok(values.into_iter().map(OnceLock::into_inner).collect())
}
