//! What is past a limit is refused by name, within little memory.

use std::io::Write;
use std::process::Output;

use fringeview_testkit::febio;

use crate::desk::{Desk, PROGRAM, assert_fails};

/// Each of the files below stands for gigabytes.
const CAP: &str = "--data=268435456";
const HEADER: &str = "a\nb\nnode id off\nelement id off\n";

#[track_caller]
fn assert_refused(desk: &Desk, arguments: &[&str], status: i32, cause: &str) {
    assert_fails(&capped(desk, arguments), status, cause);
}

pub fn capped(desk: &Desk, arguments: &[&str]) -> Output {
    let mut capped = desk.command("prlimit", &[&[CAP, PROGRAM], arguments].concat());
    // The stacks of threads count too.
    capped
        .env("RAYON_NUM_THREADS", "2")
        .output()
        .expect("prlimit")
}

fn uniform_block(part: u32, size: &str) -> String {
    format!("part\n{part}\nbox\nblock uniform\n{size}\n0\n0\n0\n1\n1\n1\n")
}

#[test]
fn counts_that_no_file_bears_out_are_refused() {
    let desk = Desk::headless();
    let root_with = |word: usize, value: i32| {
        let mut root = std::fs::read(desk.path("béton armé/d3plot")).unwrap();
        root[4 * word..][..4].copy_from_slice(&value.to_le_bytes());
        root
    };
    let nodes = format!("{HEADER}part\n1\nrod\ncoordinates\n2000000000\n0\n0\n0\n");
    let blocks = HEADER.to_owned() + &uniform_block(1, "2 2 2") + &uniform_block(2, "1024 512 512");
    let function = "    -1\n    55\n-\n-\n-\n-\n-\n1 1 1 5 2 2000000000\n1 1 1\n0.0\n    -1\n";
    let count = 1_048_577;
    let vast_grid = [
        (count as u32).to_le_bytes().into(),
        1_u32.to_le_bytes().repeat(3 * count),
        vec![0; 12 * count],
    ];
    let files: [(&str, Vec<u8>, &str); 11] = [
        (
            "d3plot",
            root_with(16, 2_000_000_000),
            "the file ends within the node coordinates",
        ),
        ("d3plot", root_with(27, 1_048_577), "1048577"),
        ("d3plot", root_with(34, 10_000), "10000"),
        (
            "broken.unv",
            "    -1\n  2411\nx\n    -1\n".repeat(300_000).into(),
            "broken.unv, line 3",
        ),
        ("nodes.geo", nodes.into(), "nodes.geo, line"),
        ("blocks.geo", blocks.into(), "blocks may have 268435456"),
        (
            "block.geo",
            (HEADER.to_owned() + &uniform_block(1, "500 500 500")).into(),
            "not enough memory",
        ),
        (
            "repeats.xyz",
            "400 400 400\n192000000*0.5\n".into(),
            "repeats stand for over",
        ),
        ("blocks.xyz", vast_grid.concat(), "over 1048576 blocks"),
        (
            "steps.res",
            "1 0 0\n-900000000\n1 1\nq.* s 1 density\n".into(),
            "at most 1048576 steps",
        ),
        ("wide.unv", function.into(), "2000000000"),
    ];
    for (name, content, cause) in files {
        std::fs::write(desk.path(name), content).unwrap();
        assert_refused(&desk, &["info", name], 1, cause);
    }
}

#[test]
fn a_sound_model_that_does_not_fit_is_refused_with_its_size() {
    let desk = Desk::headless();
    let count: u32 = 20_000_000;
    let mut root = std::fs::read(desk.path("béton armé/d3plot")).unwrap()[..256].to_vec();
    // These words count the nodes, the elements, the user ids and the further control words.
    for (word, value) in [(16, count), (23, 0), (28, 0), (31, 0), (39, 0), (57, 0)] {
        root[4 * word..][..4].copy_from_slice(&value.to_le_bytes());
    }
    let mut file = std::fs::File::create(desk.path("d3plot")).unwrap();
    file.write_all(&root).unwrap();
    file.set_len(256 + 12 * u64::from(count)).unwrap();

    let cause = "20000000 nodes and 0 elements need about 521 MiB to be read, and this process \
 may have 256 MiB";
    assert_refused(&desk, &["info", "d3plot"], 1, cause);
}

#[test]
fn a_chunk_that_inflates_past_the_memory_is_refused() {
    let desk = Desk::headless();
    let size = 320 << 20;
    let mut stream =
        flate2::write::ZlibEncoder::new(b"BEF\0".to_vec(), flate2::Compression::fast());
    stream
        .write_all([0x0100_0000, size].map(u32::to_le_bytes).as_flattened())
        .unwrap();
    let zeros = vec![0; 1 << 20];
    (0..size >> 20).for_each(|_| stream.write_all(&zeros).unwrap());
    std::fs::write(desk.path("swollen.xplt"), stream.finish().unwrap()).unwrap();
    assert_refused(
        &desk,
        &["info", "swollen.xplt"],
        1,
        "does not fit in memory",
    );
}

#[test]
fn a_vast_array_variable_is_left_out() {
    let (desk, w) = (Desk::headless(), febio::Writer::NEWEST);
    let item = w.item_with_entries("wide", 6, 1, "", 2_000_000_000);
    let mesh = w.mesh(2, &[w.domain(5, &[vec![1, 0, 1]])], &[]);
    std::fs::write(
        desk.path("wide.xplt"),
        w.file(&[(4, vec![item])], mesh, &[w.state(0.0, &[], &[])]),
    )
    .unwrap();
    let output = capped(&desk, &["info", "wide.xplt"]);
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && said.contains("is an array of 2000000000 entries"),
        "{output:?}"
    );
}

#[test]
fn deep_nests_and_vast_pictures_are_refused() {
    let desk = Desk::headless();
    for (depth, cause) in [
        (100, "nested too deeply"),
        (100_000, "at most 4096 characters"),
    ] {
        let formula = format!("own={}", "(".repeat(depth));
        assert_refused(
            &desk,
            &["info", "béton armé", "--define", &formula],
            1,
            cause,
        );
    }
    let views = [
        (
            format!("version = 1\npins = {}", "[\n".repeat(100_000)),
            "recurs",
        ),
        (
            format!("version = 1\n{}", "#\n".repeat(33 << 20)),
            "over 64 MiB",
        ),
    ];
    for (view, cause) in views {
        std::fs::write(desk.path("view.toml"), view).unwrap();
        assert_refused(&desk, &["béton armé", "--view-file", "view.toml"], 1, cause);
    }
    assert_refused(
        &desk,
        &["render", "béton armé", "-o", "p.png", "--size", "16385x100"],
        2,
        "to 16384",
    );
}
