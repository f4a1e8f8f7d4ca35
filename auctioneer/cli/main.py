"""The entry point. A command's module is imported only when it is used, to start quickly."""

import atexit
import gc
from importlib import import_module

import click

from common.commands import input_errors_exit
from common.errors import unknown_name
from common.tuning import one_blas_thread, rare_collections

# Each command is the function of its own name in this module of `auctioneer.cli`.
COMMAND_MODULES = {
    "demo": "demo_commands",
    "init": "init",
    "check": "maps",
    "import-map": "maps",
    "replay": "replay",
    "plan": "plan",
    "score": "score",
    "compare": "studies",
    "size": "studies",
    "calibrate": "calibrate",
    "generate": "generate",
    "serve": "serve",
    "submit": "missions",
    "cancel": "missions",
    "confirm": "missions",
    "status": "missions",
    "explain": "missions",
    "settle": "operator",
    "edit": "operator",
    "pin": "operator",
    "drain": "operator",
    "restore": "operator",
    "free": "operator",
    "pause": "operator",
    "resume": "operator",
    "close": "operator",
    "reopen": "operator",
    "reload": "operator",
    "recurring": "recurring",
    "webhooks": "webhooks",
    "keys": "keys",
    "tokens": "tokens",
    "report": "report",
    "export": "state",
    "backup": "state",
    "migrate": "state",
}


class LazyCommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMAND_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMAND_MODULES:
            return None
        one_blas_thread()
        with rare_collections():
            module = import_module(f"auctioneer.cli.{COMMAND_MODULES[cmd_name]}")
        command: click.Command = getattr(module, cmd_name.replace("-", "_"))
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if not (args[0] in COMMAND_MODULES or args[0].startswith("-") or ctx.resilient_parsing):
            ctx.fail(unknown_name("command", args[0], COMMAND_MODULES))
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        with input_errors_exit():
            return super().invoke(ctx)


@click.group(cls=LazyCommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="mission-auction")
def main() -> None:
    """Dispatch a hospital's mobile robots by auction. Start with `auctioneer demo`."""
    # At its exit the interpreter would search all that is left for garbage, to no purpose.
    atexit.register(gc.freeze)
