"""Line hardening: a defender hardens branches, an attacker cuts others, an operator sheds load."""
