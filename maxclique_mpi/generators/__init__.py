"""The families are random graphs, graphs with many maximal cliques, codes, designs and factors."""

from maxclique_mpi.generators.codes import design, dna_code, hamming, johnson
from maxclique_mpi.generators.constraints import model_rb, three_sat
from maxclique_mpi.generators.factors import factorisation
from maxclique_mpi.generators.pairwise import felt, moon_moser, tarjan
from maxclique_mpi.generators.random_graphs import gnp, planted, power_law, unit_disk

__all__ = [
    "design",
    "dna_code",
    "factorisation",
    "felt",
    "gnp",
    "hamming",
    "johnson",
    "model_rb",
    "moon_moser",
    "planted",
    "power_law",
    "tarjan",
    "three_sat",
    "unit_disk",
]
