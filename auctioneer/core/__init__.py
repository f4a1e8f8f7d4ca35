"""The auction as a state machine, with no input, output or clock."""
