"""This package holds the other solvers that a campaign can run."""

from ksa.bench.peers.loading import PEERS, load_peer, peer_solver, peer_version

__all__ = ["PEERS", "load_peer", "peer_solver", "peer_version"]
