"""``bpega_mixed``: evolution makes the pure strategies, and linear programs set their odds."""
