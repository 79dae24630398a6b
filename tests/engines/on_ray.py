"""Runs tsrepro commands on a Ray head and a second node. It refuses to run where a network is within reach."""

import fcntl
import os
import shlex
import socket
import struct
import subprocess
import sys
from pathlib import Path

from ray.cluster_utils import Cluster

_SET_FLAGS, _UP = 0x8914, 0x1

if __name__ == "__main__":
    with socket.socket() as control:
        fcntl.ioctl(control, _SET_FLAGS, struct.pack("16sH22x", b"lo", _UP))
    if len(Path("/proc/net/route").read_text().splitlines()) > 1:
        sys.exit("Ray probes outside addresses: run this in a network namespace that has only loopback.")
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    small = {"node_ip_address": "127.0.0.1", "object_store_memory": 80 << 20}
    # The head takes no jobs, so each result proves that the other node ran it.
    cluster = Cluster(True, head_node_args={"num_cpus": 0, "include_dashboard": False, **small})
    try:
        cluster.add_node(num_cpus=2, **small)
        launcher = ["hydra/launcher=ray", f"hydra.launcher.ray.init.address='{cluster.address}'"]
        for command in sys.argv[2:]:
            words = [Path(sys.executable).with_name("tsrepro"), *shlex.split(command), *launcher]
            subprocess.run(words, cwd=sys.argv[1], check=True)
    finally:
        cluster.shutdown()
