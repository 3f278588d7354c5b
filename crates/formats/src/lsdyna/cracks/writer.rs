//! Writes the demo's crack file.

use fringeview_model::CrackStatus;
use glam::DVec3;

use crate::words::WordFormat;

/// An element with one cracked plane.
pub(crate) struct CrackRecord {
    pub id: i64,
    pub status: CrackStatus,
    pub normal: DVec3,
    pub width: f64,
}

/// Writes one state: a record with the time and the count, and one with the cracks.
pub(crate) fn crack_state(format: WordFormat, time: f64, cracks: &[CrackRecord]) -> Vec<u8> {
    let (mut head, mut sets, mut file) = (Vec::new(), Vec::new(), Vec::new());
    format.push_real(&mut head, time);
    format.push_integer(&mut head, cracks.len() as i64);
    for crack in cracks {
        for word in [crack.id, crack.status.number().into(), 0, 0] {
            format.push_integer(&mut sets, word);
        }
        let (second, third) = crack.normal.any_orthonormal_pair();
        for word in [crack.normal, second, third, DVec3::X * crack.width]
            .into_iter()
            .flat_map(|row| row.to_array())
        {
            format.push_real(&mut sets, word);
        }
    }
    for record in [head, sets] {
        format.push_integer(&mut file, record.len() as i64);
        file.extend(&record);
        format.push_integer(&mut file, record.len() as i64);
    }
    file
}
