"""The parts of check_export.py."""
