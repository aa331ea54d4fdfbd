"""Static, modal, spectrum, history and frequency analysis of a reduced system."""
