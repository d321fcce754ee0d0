"""Published measurements, and mrjt's scores on them. docs/validation.md says where to get them."""
