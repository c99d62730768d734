"""Small tools under the interfaces: errors, options, plain data, signals and random state."""
