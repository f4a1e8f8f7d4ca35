from auctioneer.cli.main import main

main(prog_name="auctioneer")
