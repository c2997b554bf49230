"""One job over many runs: on this machine or a cluster, and resumed after an interruption."""
