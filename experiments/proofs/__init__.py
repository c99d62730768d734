"""Tries to make the exact solvers give a false proof, on tiny games with extreme numbers."""
