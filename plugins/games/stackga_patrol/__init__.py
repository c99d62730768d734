"""Guards who patrol a graph, against an attacker who walks to a target."""
