"""Pages that show a run or a study, each one file that works offline."""
