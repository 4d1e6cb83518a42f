"""These numbers steer the readers' guesses. Most trade a misread against a needless refusal."""

# A table's kind is decided on its top left corner, and then checked on all of it. A larger
# corner guesses better, but is cut into Python's strings.
SAMPLE_ROWS = 40
SAMPLE_COLUMNS = 48
# A format's marks are looked for in this many bytes. More get past longer comments, but slowly.
SAMPLE_BYTES = 1 << 16
# A first name's spelling is compared with this many others. More make a false doubt rarer.
SAMPLED_NAMES = 1000
# This many rows may be titles, or totals and footnotes. More would also skip more damaged rows.
MAX_TITLE_LINES = 6
MAX_FOOTER_LINES = 8
# An edge list has two ends, a weight and a time, so a square this wide is no accident.
WIDE = 6
# A DataFrame of edges is square only by chance, and is given that doubt up to this width.
WIDEST_CHANCE_SQUARE = 4
# In fewer rows than these, an honest list shows a sign of being no list by chance.
FEW_ROWS = 4
SOME_ROWS = 8
# A sign that needs every row is looked for only if this many rows show it, which saves a pass.
SCREENED_ROWS = 1024
# The ends are looked for among at most this many columns, since every pair costs a pass.
MAX_COMPARED = 8
# Names do not coincide by chance this often. A lower number accepts more tables without titles.
MANY_NAMES = 8
# Unrelated columns that should agree in this many rows agree in none once in 160,000 times.
TELLING_LOOPS = 12
# Fewer zeros than these, in number or as a fraction of the rows, are weights and not flags.
FEW_ZEROS = 3
FEW_ZEROS_FRACTION = 0.1
# Up to this many vertices, a complete list of weighted edges is an ordinary small graph.
SMALL_CLIQUE = 4
# A middle column with more kinds than this, or fewer rows for each, may be vertices and not SIF.
MAX_RELATIONS = 20
ROWS_PER_RELATION = 3
# An entry on the diagonal looks like Matrix Market's size line, but comes first only this early.
FIRST_LOOP = 16
# The separator is chosen by so many bytes. More hold more names that recur, but take longer.
SEPARATOR_BYTES = 1 << 17
