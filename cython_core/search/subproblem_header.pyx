"""Python reads the layout of a packed subproblem from here."""

include "search/header.pxi"
