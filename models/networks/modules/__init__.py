"""ESMoN's ensembles of modules: small signal generators with fixed weights, whose states and gains are evolved."""
