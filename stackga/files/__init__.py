"""The one place where users' files are found, decoded and split into cells."""
