"""The bitset search is a stack that takes and donates subproblems."""
