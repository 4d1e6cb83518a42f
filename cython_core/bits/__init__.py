"""This package has bitsets, bit matrices and the processor's instructions for them."""
