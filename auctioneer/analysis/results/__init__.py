"""What a replay or a plan produced, as figures and files."""
