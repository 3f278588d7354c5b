//! How much memory there is, and the refusal of a model that needs more.

use std::path::Path;
use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::{Error, Result};

/// It is assumed where the system does not tell.
const USUAL_MEMORY: u64 = 16 << 30;
/// Whatever needs less is not worth the time that asking the system takes.
const SMALL: u64 = 32 << 20;

/// Returns the bytes of the machine's memory, or fewer under a container's or a batch job's limit.
pub fn usable_memory() -> u64 {
    static BYTES: LazyLock<u64> = LazyLock::new(|| {
        let limits = installed_and_granted().unwrap_or(USUAL_MEMORY);
        process_limits().into_iter().fold(limits, u64::min)
    });
    *BYTES
}

fn installed_and_granted() -> Option<u64> {
    let (mut system, own) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    let bare = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, bare);
    let granted = system
        .process(own)
        .and_then(|process| process.cgroup_limits());
    Some(granted.map_or(installed, |limits| limits.total_memory.min(installed)))
}

#[cfg(unix)]
fn process_limits() -> Vec<u64> {
    let limit_of = |resource| {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: the call only fills the struct.
        #[allow(unsafe_code)]
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        // The type is narrower on some systems.
        #[allow(clippy::unnecessary_cast)]
        (is_known && limit.rlim_cur > 0).then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_DATA, libc::RLIMIT_AS]
        .into_iter()
        .filter_map(limit_of)
        .collect()
}

#[cfg(not(unix))]
fn process_limits() -> Vec<u64> {
    Vec::new()
}

/// The size of a mesh, before it has been read or drawn.
#[derive(Debug, Clone, Copy, Default)]
pub struct MeshSize {
    pub nodes: u64,
    pub elements: u64,
    /// The nodes of all elements, each counted once for each element.
    pub element_nodes: u64,
}

impl MeshSize {
    /// Fails where the mesh cannot be held.
    pub fn check(self, path: &Path) -> Result<()> {
        self.check_with(0, "to be read", path)
    }

    /// Fails where the mesh cannot be held with so many more bytes, which are needed for a purpose.
    pub fn check_with(self, more_bytes: u64, purpose: &str, path: &Path) -> Result<()> {
        let needed = self.bytes().saturating_add(more_bytes);
        if needed <= SMALL || needed <= usable_memory() {
            return Ok(());
        }
        Err(Error::unsupported(
            path,
            self.refusal(needed, purpose, usable_memory()),
        ))
    }

    /// Ids and parts take more where they are listed, but need not be.
    fn bytes(self) -> u64 {
        let shares = [
            (self.nodes, 24),
            (self.elements, 4),
            (self.element_nodes, 4),
        ];
        shares
            .map(|(count, bytes)| count.saturating_mul(bytes))
            .into_iter()
            .fold(0, u64::saturating_add)
    }

    fn refusal(self, needed: u64, purpose: &str, usable: u64) -> String {
        format!(
            "there is not enough memory: {} nodes and {} elements need at least {} {purpose}, and \
             this process may have {}",
            self.nodes,
            self.elements,
            in_words(needed),
            in_words(usable)
        )
    }
}

fn in_words(bytes: u64) -> String {
    match bytes >> 20 {
        mebibytes @ ..2048 => format!("{mebibytes} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes as f64 / 1024.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_that_no_machine_holds_is_refused_with_its_size() {
        let size = |count: u64| MeshSize {
            nodes: count,
            elements: count,
            element_nodes: 4 * count,
        };
        assert!(size(1 << 20).check(Path::new("d3plot")).is_ok());
        let refusal = size(1 << 44)
            .check(Path::new("d3plot"))
            .unwrap_err()
            .to_string();
        assert!(
            refusal.contains("17592186044416 elements need at least 720896.0 GiB"),
            "{refusal}"
        );
    }
}
