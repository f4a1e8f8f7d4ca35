"""What the API takes and what it answers. Times in answers are Unix seconds."""
