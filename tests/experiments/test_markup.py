from maxclique_mpi.experiments.markup import latex_escape, markdown_table, significant


def test_latex_specials_are_escaped_once():
    assert latex_escape(r"a_b & 5% \{>") == r"a\_b \& 5\% \textbackslash{}\{\textgreater{}"


def test_a_bar_in_a_cell_does_not_start_a_column():
    assert markdown_table(["name", "x"], [["a|b", "1"]], labels=1).splitlines() == [
        "| name |   x |",
        "| ---- | --: |",
        r"| a\|b |   1 |",
    ]


def test_figures_have_no_exponent():
    assert list(map(significant, [0.0000123, 1.5, 12345.6])) == ["0.0000123", "1.50", "12,346"]
