"""What is done with a logged run afterwards: repeat it, draw it, or make a roster of it."""
