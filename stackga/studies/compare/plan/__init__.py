"""What a comparison will run: its options, variants, suites and controls."""
