"""Pricing missions against the robot's own sequence."""
