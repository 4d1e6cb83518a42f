"""The contract that an exact engine fulfils, and the pieces that engines are built from."""
