//! One quotient, as people type and save it.

use std::fs;

use fiberlift_core::Quotient;
use fiberlift_io::{Input, LoadedQuotient, Reading};

use crate::support::{Scratch, in_checkout, savings};

const PAPER: [[u64; 3]; 3] = [[0, 3, 2], [2, 0, 1], [0, 1, 0]];

#[track_caller]
fn read(name: &str, bytes: &[u8]) -> LoadedQuotient {
    let loaded =
        fiberlift::registry().read_quotient(Input::Bytes { name, bytes }, &Reading::default());
    loaded.unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes)))
}

fn matrix(quotient: &Quotient) -> Vec<Vec<u64>> {
    let mut rows = vec![vec![0; quotient.cluster_count()]; quotient.cluster_count()];
    quotient.links().for_each(|link| rows[link.to][link.from] += link.count);
    rows
}

/// Each text is the paper's matrix with these names, however it is saved and called.
fn assert_paper(texts: &[&str], names: [&str; 3]) {
    for text in texts {
        for (bytes, name) in
            savings(text).iter().zip(["q.csv", "Q.TXT", "q", "q.data"].into_iter().cycle())
        {
            let quotient = read(name, bytes).quotient;
            assert_eq!(matrix(&quotient), PAPER, "{text}");
            assert_eq!([0, 1, 2].map(|cluster| quotient.name(cluster)), names, "{text}");
        }
    }
}

const NUMBERS: [&str; 3] = ["1", "2", "3"];

#[test]
fn the_sample_files() {
    let files =
        fs::read_dir(in_checkout("tests/inputs")).unwrap().map(|entry| entry.unwrap().path());
    let scratch = Scratch::new();
    let checked = files.inspect(|file| {
        let found = scratch.ok(&format!("check '{}' --minimal --json", file.display())).json();
        assert_eq!((&found["expansions"], &found["edges"]), (&"72".into(), &21.into()), "{file:?}");
    });
    assert_eq!(checked.count(), 11);
}

#[test]
fn delimiters_and_spellings_of_numbers() {
    assert_paper(
        &[
            "0,3,2\n2,0,1\n0,1,0\n",
            "0;3;2\n2;0;1\n0;1;0\n",
            "0\t3\t2\n2\t0\t1\n0\t1\t0\n",
            "  0   3 2 \n 2\t0 1\n0\u{A0}1  0\n",
            "0, 3, 2\n2, 0, 1\n0, 1, 0\n",
            "0; 3; 2\n2; 0; 1\n0; 1; 0\n",
            "\"0\",\"3\",\"2\"\n\"2\",\"0\",\"1\"\n\"0\",\"1\",\"0\"\n",
            "0,0;3,0;2,00\n2,0;0;1,0\n0;1,0;0,0\n",
            "0,0 3,0 2,0\n2,0 0,0 1,0\n0,0 1,0 0,0\n",
            "\"0,0\",\"3,0\",2\n2,0,1\n0,1,0\n",
            "0.0,3e0,+2\n20E-1,-0,1.\n0,0.1e1,0\n",
            "sep=;\n0;3;2\n2;0;1\n0;1;0\n",
        ],
        NUMBERS,
    );
}

#[test]
fn blanks_titles_and_comments() {
    assert_paper(
        &[
            "\n0,3,2,\n\n2,0,1,\n,,,\n0,1,0,\n,,,\n",
            ",3,2\n2,,1\n,1,\n",
            "\t3\t2\n2\t\t1\n\t1\t\n",
            "# made by hand\n0 3 2 # first\n% and\n2 0 1\n0 1 0\n",
            "My quotient,,\n,,\n0,3,2\n2,0,1\n0,1,0\n",
            "Table 2: the quotient, as published\n0 3 2\n2 0 1\n0 1 0\n",
            "Table 2\n0 3 2\n2 0 1\n0 1 0\n",
            "```\n0,3,2\n2,0,1\n0,1,0\n```\n",
            "Quotient\n\n0;3;2\n2;0;1\n0;1;0\n",
            ",0,3,2\n,2,0,1\n,0,1,0\n",
            "Q =\n\n     0     3     2\n     2     0     1\n     0     1     0\n",
            "3×3 Matrix{Int64}:\n 0  3  2\n 2  0  1\n 0  1  0\n",
        ],
        NUMBERS,
    );
}

#[test]
fn empty_rows_may_be_rows_of_zeros() {
    assert_eq!(
        matrix(&read("q.csv", b",,\n1,2,\n,1,\n").quotient),
        [[0, 0, 0], [1, 2, 0], [0, 1, 0]]
    );
    assert_eq!(matrix(&read("q.csv", b",a,b\na,,\nb,4,\n").quotient), [[0, 0], [4, 0]]);
}

#[test]
fn names_on_either_side_are_matched() {
    assert_paper(
        &[
            ",é,b,c\né,0,3,2\nb,2,0,1\nc,0,1,0\n",
            "to\\from,c,é,b\né,2,0,3\nb,1,2,0\nc,0,0,1\n",
            "| | é | b | c |\n|---|--:|--:|--:|\n| é | 0 | 3 | 2 |\n| b | 2 | 0 | 1 |\n| c | 0 | 1 | 0 |\n",
            "é,b,c\n0,3,2\n2,0,1\n0,1,0\n",
            "é 0 3 2\nb 2 0 1\nc 0 1 0\n",
            "   é  b  c\né  0  3  2\nb  2  0  1\nc  0  1  0\n",
            "A title;;;\n;é;b;c;\né;;3;2;\nb;2;;1;\nc;;1;;\n",
            "\"\",\"é\",\"b\",\"c\"\n\"1\",0,3,2\n\"2\",2,0,1\n\"3\",0,1,0\n",
            "source,target,count\né,b,2\nb,é,3\nc,é,2\nc,b,1\nb,c,1\n",
            "é b 2\nb é 3\nc é 2\nc b 1\nb c 1\n",
            "digraph { é -> b [weight=2]; b -> é [count=3 label=9]; c -> é; c -> é; c -> b -> c }\n",
            "names = ['é', 'b', 'c']\nmatrix = [[0, 3.0, 2], [2, 0, 1], [0, 1, 0]]\n",
            "{\"names\": [\"é\", \"b\", \"c\"],\n\"matrix\": [[0, 3, 2], [2, 0, 1], [0, 1, 0]]}\n",
        ],
        ["é", "b", "c"],
    );
    assert_paper(
        &["\"\",\"a.1\",\"b..2\",\"c\"\n\"a 1\",0,3,2\n\"b, 2\",2,0,1\n\"c\",0,1,0\n"],
        ["a 1", "b, 2", "c"],
    );
    assert_paper(&[",pre,post,x\npre,0,3,2\npost,2,0,1\nx,0,1,0\n"], ["pre", "post", "x"]);
}

#[test]
fn names_that_programs_make_up_are_dropped() {
    assert_paper(
        &[
            "0,1,2\n0,3,2\n2,0,1\n0,1,0\n",
            ",0,1,2\n0e0,0,3,2\n1.0,2,0,1\n2.0,0,1,0\n",
            ",2,0,1\n0,2,0,3\n1,1,2,0\n2,0,0,1\n",
            "   0  1  2\n0  0  3  2\n1  2  0  1\n2  0  1  0\n",
            "     [,1] [,2] [,3]\n[1,]    0    3    2\n[2,]    2    0    1\n[3,]    0    1    0\n",
            "\"V1\" \"V2\" \"V3\"\n\"1\" 0 3 2\n\"2\" 2 0 1\n\"3\" 0 1 0\n",
        ],
        NUMBERS,
    );
}

#[test]
fn literals_of_common_languages() {
    assert_paper(
        &[
            "0 3 2; 2 0 1; 0 1 0\n",
            "0,3,2;2,0,1;0,1,0\n",
            "0 3 2;\n2 0 1;\n0 1 0;\n",
            "Q = [0 3 2; 2 0 1; 0 1 0];\n",
            ">> Q = [0, 3, 2\n 2, 0, 1 % second\n 0, 1, 0]\n",
            "Q = [0 2 0; 3 0 1; 2 1 0]';\n",
            "Q = [[0, 3, 2],\n     [2, 0, 1],\n     [0, 1, 0]]\n",
            "import numpy as np\nQ = np.array([[0, 3, 2], [2, 0,\n 1], [0, 1, 0]], dtype=np.int64)\n",
            "array([[0, 2, 0],\n       [3, 0, 1],\n       [2, 1, 0]]).T\n",
            "Q = ((0, 3, 2), (2, 0, 1), (0, 1, 0))\n",
            "Q = {{0, 3, 2}, {2, 0, 1}, {0, 1, 0}};\n",
            "int q[3][3] = {{0, 3, 2}, {2, 0, 1}, {0, 1, 0}};\n",
            "let q = vec![vec![0, 3, 2], vec![2, 0, 1], vec![0, 1, 0]];\n",
            "Q <- matrix(c(0, 3, 2,\n 2, 0, 1,\n 0, 1, 0), nrow = 3, byrow = TRUE)\n",
            "Q <- matrix(c(0, 2, 0, 3, 0, 1, 2, 1, 0), 3, 3)\n",
            "Q <- rbind(c(0, 3, 2), c(2, 0, 1), c(0L, 1L, 0L))\n",
            "Q <- cbind(c(0, 2, 0), c(3, 0, 1), c(2, 1, 0))\n",
            "[0 3 2]\n[2 0 1]\n[0 1 0]\n",
            "$$ Q = \\left( \\begin{array}{ccc}\n0 & 3 & 2 \\\\\n2 & 0 & 1 \\\\\n & 1 & 0 \\\\\n\\end{array} \\right) $$\n",
        ],
        NUMBERS,
    );
}

#[test]
fn the_papers_script_gives_sizes() {
    let sizes = |n_user: &str| {
        read(
            "input.m",
            format!("E=[1 2; 2 1];\nQadj=[0 1; 2 0];\nn_user={n_user};\ndisp('done');").as_bytes(),
        )
        .sizes
    };
    assert_eq!((sizes("[4 5]"), sizes("0")), (Some(vec![4, 5]), None));
}

#[test]
fn other_code_pages_are_guessed_or_named() {
    let scratch = Scratch::new();
    let cyrillic = |text: &str| {
        text.chars()
            .map(
                |found| {
                    if found.is_ascii() { found as u8 } else { (u32::from(found) - 0x350) as u8 }
                },
            )
            .collect::<Vec<_>>()
    };
    scratch.write(
        "q.csv",
        cyrillic(";первая группа;вторая группа\nпервая группа;0;1\nвторая группа;2;0\n"),
    );
    scratch.ok("check q.csv").says("первая группа").says("--encoding");
    scratch.write("q.csv", cyrillic("я,0\n"));
    scratch.ok("check q.csv --encoding windows-1251").says("я");
}

#[test]
fn a_large_toml_file_is_read_in_batches() {
    let cluster = |index| {
        format!(
            "[[cluster]]\nname = 'c{index}'\n[[link]]\nfrom = 'c0'\nto = 'c{index}'\ncount = {}\n",
            index % 7 + 1
        )
    };
    let text: String = (0..10_000).map(cluster).collect();
    let quotient = read("q.toml", text.as_bytes()).quotient;
    assert!(
        quotient.cluster_count() == 10_000
            && (0..10_000).all(|index| quotient.in_degree(index) == index as u64 % 7 + 1)
    );
    let scratch = Scratch::new();
    scratch.write("large.toml", text + "cout = 1\n");
    scratch.run("check large.toml").exits(2).says("line 60001");
}
