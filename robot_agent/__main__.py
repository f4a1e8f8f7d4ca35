from robot_agent.cli import main

main(prog_name="robot-agent")
