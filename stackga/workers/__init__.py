"""Where work is done and how it is stopped: the executor, its processes, and interrupts."""
