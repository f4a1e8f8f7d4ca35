"""Rows and columns from CSV, JSON Lines or a workbook."""
