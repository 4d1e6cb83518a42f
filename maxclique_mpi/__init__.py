"""An exact maximum clique solver, from one core to a cluster."""
