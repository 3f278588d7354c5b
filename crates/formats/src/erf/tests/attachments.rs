use super::*;

#[test]
fn text_properties_and_constants_can_be_printed() {
    let (model, _folder) = open(|w| {
        w.plate();
        w.block(&[], "text/a", 40)
            .names(&[("etyptext", "INPUT")])
            .texts("line", &["NODE /", r"  c:\new"]);
        w.block(FIRST, "text/b", 40)
            .names(&[("etyptext", "LOG")])
            .texts("line", &[r"one\ntwo"]);
        let block = w.block(&[], "properties/PART", 500);
        block
            .names(&[
                ("etyp", "PART"),
                ("etypprop", "MATERIAL"),
                ("etypzone", "PLY"),
            ])
            .ids("entid", &[1, 2]);
        block.counts(&[
            ("zoneid", 3),
            ("nbid", 1),
            ("nbint", 0),
            ("nbfloat", 2),
            ("nbstring", 1),
        ]);
        block
            .ids("idparam", &[8, 9])
            .reals("fparam", &[0.1, 2., 3., 4.])
            .texts("cparam", &["steel, mild", "foam"]);
        w.results(&[], "MODEL", "mass", &[1], &[12.5]);
    });
    let printed = |name| model.attachment(name).unwrap();
    assert_eq!(
        [printed("INPUT"), printed("LOG, state 1")],
        ["NODE /\n  c:\\new\n", "one\ntwo\n"]
    );
    let properties =
        "id,idparam 1,fparam 1,fparam 2,cparam 1\n1,8,0.1,2,\"steel, mild\"\n2,9,3,4,foam\n";
    assert_eq!(
        [printed("PART MATERIAL, PLY 3"), printed("MODEL mass")],
        [properties, "id,1\n1,12.5\n"]
    );
    let units = "Time: ms, factor 0.001 and shift 0 to SI\nGPa: 1 kg^1 mm^-1 ms^-2\n";
    assert!(
        printed("system").starts_with("Title: sample\nSolver: tests 1\n")
            && printed("system").ends_with(units)
    );
    assert!(
        model
            .attachment("deck")
            .unwrap_err()
            .to_string()
            .contains("system, INPUT")
    );
}

#[test]
fn matrices_print_entry_by_entry() {
    let (model, _folder) = open(|w| {
        let matrix = |id: usize, key| {
            let block = w.block(&[], &format!("matrix/{id}"), key);
            block
                .names(&[("etyp", "BODY"), ("etypvar", "K")])
                .counts(&[("entid", id)]);
            block
        };
        for kind in 1..=6 {
            matrix(kind, 10100)
                .counts(&[("nsize", 3), ("matrixtype", kind)])
                .reals("val", &counting(6));
        }
        matrix(7, 10000)
            .counts(&[("nrow", 2), ("ncolumn", 3)])
            .table("val", &[2, 3], &counting(6));
        matrix(8, 10001)
            .counts(&[("nrow", 1), ("ncolumn", 2)])
            .table("val", &[1, 2, 2], &counting(4));
        matrix(9, 10101)
            .counts(&[("nsize", 1), ("matrixtype", 5)])
            .table("val", &[1, 2], &counting(2));
        for (id, key, column) in [(10, 10200, 2), (11, 10201, 2), (12, 10200, 4)] {
            let block = matrix(id, key);
            block
                .counts(&[("nrow", 3)])
                .ids("rowptr", &[1, 2, 2, 3])
                .ids("colind", &[3, column]);
            block.reals("val", &counting(2 + key % 10 * 2));
        }
    });
    let printed = |id| model.attachment(&format!("BODY {id} K"));
    let grid = |id| {
        let mut grid = *b"--- --- ---";
        for line in printed(id).unwrap().lines().skip(1).map(str::as_bytes) {
            grid[usize::from(4 * (line[0] - b'1') + line[2] - b'1')] = line[4];
        }
        String::from_utf8(grid.into()).unwrap()
    };
    assert_eq!(
        [1, 2, 3, 4].map(grid),
        ["1-- 23- 456", "123 -45 --6", "124 -35 --6", "1-- 24- 356"]
    );
    assert_eq!(
        [5, 6, 7, 10].map(grid),
        ["124 235 456", "123 245 356", "123 456 ---", "--1 --- -2-"]
    );
    let complex = [8, 9, 11].map(|id| {
        printed(id)
            .unwrap()
            .replace("row,column,real,imaginary\n", "")
    });
    assert_eq!(
        complex,
        ["1,1,1,2\n1,2,3,4\n", "1,1,1,2\n", "1,3,1,2\n3,2,3,4\n"]
    );
    assert!(
        printed(12)
            .unwrap_err()
            .to_string()
            .contains("do not describe a sparse matrix")
    );
}
