"""Spain: VERI*FACTU, the mode in which every billing record is sent to AEAT."""
