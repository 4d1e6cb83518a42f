"""A seed fixes these random numbers for good.

numpy promises a stable stream only for a bit generator's raw output, and its `log` and `power`
round differently from one processor to the next. So everything here, and in the families, comes
from raw words by +, -, *, / and square roots, which IEEE 754 defines to the last bit.
"""

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.generators.parameters import whole_number

RESOLUTION = 2.0**-53
# This many gaps are drawn at a time, which does not affect the values.
BATCH = 1 << 16


class Stream:
    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(whole_number("seed", seed, 0))

    def uniform(self, count: int) -> NDArray[np.float64]:
        """Return numbers in [0, 1)."""
        return (self._bits.random_raw(count) >> np.uint64(11)).astype(np.float64) * RESOLUTION

    def permutation(self, count: int) -> NDArray[np.int64]:
        return np.argsort(self._bits.random_raw(count), kind="stable")

    def successes(self, trials: int, p: float) -> NDArray[np.int64]:
        """Draw which of range(trials) succeed, each with probability p, in time by the successes.

        It draws ahead, so it must be the stream's last use.
        """
        all_fail = [1 - p]  # Entry k is the chance that 2^k trials fail.
        while all_fail[-1] >= RESOLUTION and 1 << len(all_fail) <= trials:
            all_fail.append(all_fail[-1] * all_fail[-1])
        batches = []
        last = -1
        while last < trials:
            # The count keeps the running sum of the gaps, each under 2 * trials, within 64 bits.
            count = max(1, min(BATCH, int(trials * p) + 64, (1 << 61) // (trials + 1)))
            draws = self.uniform(count)
            chance, gaps = np.ones(count), np.zeros(count, dtype=np.int64)
            for factor in reversed(all_fail):  # This inverts the geometric law bit by bit.
                longer = chance * factor
                fails = longer > draws
                chance = np.where(fails, longer, chance)
                gaps += gaps + fails
            positions = last + np.cumsum(gaps + 1)
            batches.append(positions[positions < trials])
            last = int(positions[-1])
        return np.concatenate(batches)
