//! Writes a window's snapshots on a thread of its own, so that a slow disk holds up no frame.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use fringeview_model::Result;
use fringeview_view::Template;

use super::slot::{Slot, remove_abandoned};
use super::snapshot::Snapshot;
use crate::ui::documents::Document;

/// Dragging and playing change the view in every frame. It is written no oftener than this.
const PAUSE: Duration = Duration::from_secs(2);

/// Dropping it writes what is left to write, and leaves the slot for the next start.
pub(in crate::ui) struct Keeper {
    last: Option<Arc<Snapshot>>,
    is_written: Arc<AtomicBool>,
    orders: Sender<Order>,
    thread: Option<JoinHandle<()>>,
}

enum Order {
    Write(Arc<Snapshot>),
    /// This abandoned slot goes once the window's own has taken its place.
    Supersede(PathBuf),
    Discard(PathBuf),
    RemoveSlot,
    End,
}

impl Keeper {
    /// Its slot will be in `parent`.
    pub fn new(parent: PathBuf) -> Self {
        let (orders, received) = mpsc::channel();
        let is_written = Arc::new(AtomicBool::new(false));
        let writer = Writer {
            parent,
            slot: None,
            waiting: None,
            superseded: Vec::new(),
            is_written: is_written.clone(),
            has_warned: false,
        };
        Self {
            last: None,
            is_written,
            orders,
            thread: Some(std::thread::spawn(move || writer.run(&received))),
        }
    }

    /// Takes what the window shows now. `report` is its report, if the user has changed that.
    pub fn keep(&mut self, document: &Document, report: Option<&Template>) {
        // A report is large and seldom changes, so it is not copied in every frame.
        let known = self.last.as_ref().and_then(|last| last.report.clone());
        let report = report.map(|report| {
            let unchanged = known.filter(|known| **known == *report);
            unchanged.unwrap_or_else(|| Arc::new(report.clone()))
        });
        let snapshot = Snapshot {
            runs: document.contents.subjects(),
            baseline: document.contents.runs.baseline(),
            layout: document.timed_layout(),
            report,
        };
        if self.last.as_deref() != Some(&snapshot) {
            let snapshot = self.last.insert(Arc::new(snapshot)).clone();
            self.order(Order::Write(snapshot));
        }
    }

    pub fn keep_nothing(&mut self) {
        if self.last.take().is_some() {
            self.order(Order::RemoveSlot);
        }
    }

    /// The abandoned slot is removed once the next snapshot is safe on the disk.
    pub fn supersede(&mut self, folder: PathBuf) {
        self.last = None;
        self.order(Order::Supersede(folder));
    }

    pub fn discard(&self, folder: PathBuf) {
        self.order(Order::Discard(folder));
    }

    pub fn has_written(&self) -> bool {
        self.is_written.load(Ordering::Relaxed)
    }

    fn order(&self, order: Order) {
        // The thread ends early only by a panic, which is in the log.
        let _ = self.orders.send(order);
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        self.order(Order::End);
        drop(self.thread.take().map(JoinHandle::join));
    }
}

struct Writer {
    parent: PathBuf,
    slot: Option<Slot>,
    waiting: Option<Arc<Snapshot>>,
    superseded: Vec<PathBuf>,
    is_written: Arc<AtomicBool>,
    has_warned: bool,
}

impl Writer {
    fn run(mut self, orders: &Receiver<Order>) {
        let mut due = Instant::now();
        loop {
            let patience = match self.waiting {
                Some(_) => due.saturating_duration_since(Instant::now()),
                None => Duration::MAX,
            };
            match orders.recv_timeout(patience) {
                Ok(Order::Write(snapshot)) => self.waiting = Some(snapshot),
                Ok(Order::Supersede(folder)) => {
                    // What waits is from before the abandoned view was restored.
                    (self.waiting, due) = (None, Instant::now());
                    self.superseded.push(folder);
                }
                Ok(Order::Discard(folder)) => remove_abandoned(&folder),
                Ok(Order::RemoveSlot) => self.remove_slot(),
                Ok(Order::End) | Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.waiting.is_some() && Instant::now() >= due {
                self.write_what_waits();
                due = Instant::now() + PAUSE;
            }
        }
        self.write_what_waits();
    }

    fn write_what_waits(&mut self) {
        let Some(snapshot) = self.waiting.take() else {
            return;
        };
        match self.write(&snapshot) {
            Ok(()) => {
                self.is_written.store(true, Ordering::Relaxed);
                self.remove_superseded();
            }
            Err(fault) if !std::mem::replace(&mut self.has_warned, true) => {
                log::warn!("the view cannot be kept in case of a crash: {fault}");
            }
            Err(_) => {}
        }
    }

    fn write(&mut self, snapshot: &Snapshot) -> Result<()> {
        let slot = match self.slot.take() {
            // The user may have cleared the folder out.
            Some(slot) if slot.is_there() => slot,
            _ => Slot::create(&self.parent)?,
        };
        self.slot.insert(slot).write(snapshot)
    }

    fn remove_slot(&mut self) {
        self.waiting = None;
        self.is_written.store(false, Ordering::Relaxed);
        if let Some(slot) = self.slot.take() {
            slot.remove();
        }
        self.remove_superseded();
    }

    fn remove_superseded(&mut self) {
        for folder in self.superseded.drain(..) {
            remove_abandoned(&folder);
        }
    }
}
