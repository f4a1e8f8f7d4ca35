"""VDA 5050 2.0, 2.1 and 3.0 over MQTT: the agent is the master control of one vehicle."""

from robot_agent.drivers.vda5050.driver import Vda5050Driver

__all__ = ["Vda5050Driver"]
