"""What the commands print: reports on standard output; progress and warnings on standard error."""
