"""The browser and the inputs that `check_report.py` uses."""
