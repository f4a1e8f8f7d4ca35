"""The times of a whole file: their form, their days and their zone."""
