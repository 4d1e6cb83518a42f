"""The benchmark races the solver against other solvers on the same graphs."""
