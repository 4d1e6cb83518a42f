from maxclique_core.kernel_baseline import *  # noqa: F403
