"""MiR's REST API: the agent queues the robot's own missions, one at a time."""

from robot_agent.drivers.mir.driver import MirDriver

__all__ = ["MirDriver"]
