"""The parts of check_copies.py, one for each format."""
