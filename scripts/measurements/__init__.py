"""Published measurements, and mrjt's scores on them. validate_measurements.py lists them."""
