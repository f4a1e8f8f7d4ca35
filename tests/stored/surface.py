"""Lists the public names of whichever mission-auction is imported.

Run as a script, with a release's checkout on PYTHONPATH, it prints that release's sample.
"""

import json
import re
import sys
import tempfile
from pathlib import Path
from typing import get_args

import click
import msgspec

from auctioneer.cli.main import main as auctioneer_command
from common.wire.messages import AgentMessage, AuctioneerMessage
from robot_agent.cli import main as agent_command
from tests.support.fleet import Fleet
from tests.support.ward import auctioneer, json_of, write_ward

# A name with this mark must be given by the caller.
REQUIRED = "!"


def commands(_folder):
    return dict([*_options("auctioneer", auctioneer_command), *_options("agent", agent_command)])


def _options(name, command):
    names, arguments = [], 0
    for each in command.params:
        spellings = [*each.opts, *each.secondary_opts]
        if isinstance(each, click.Argument):
            spellings, arguments = [f"<{arguments}>"], arguments + 1
        names += spellings + [spellings[0] + REQUIRED] * each.required
        names += [f"{spellings[0]}={choice}" for choice in getattr(each.type, "choices", ())]
        names += [f"${each.envvar}"] * bool(each.envvar)
    yield name, names
    if isinstance(command, click.Group):
        context = click.Context(command)
        for inner in command.list_commands(context):
            yield from _options(f"{name} {inner}", command.get_command(context, inner))


def _fields(schema, document, *, sent, path="", seen=()):
    """Dotted paths through a JSON schema, with the values of each enumeration."""
    if (reference := schema.get("$ref")) and reference not in seen:
        target = document
        for part in reference.split("/")[1:]:
            target = target[part]
        yield from _fields(target, document, sent=sent, path=path, seen=(*seen, reference))
    yield from (f"{path}={value}" for value in schema.get("enum", ()))
    inner = [schema.get("items"), schema.get("additionalProperties")]
    for part in (*inner, *schema.get("anyOf", ()), *schema.get("oneOf", ())):
        if isinstance(part, dict):
            yield from _fields(part, document, sent=sent, path=path, seen=seen)
    for name, part in schema.get("properties", {}).items():
        field = f"{path}.{name}".lstrip(".")
        yield from [field] + [field + REQUIRED] * (sent and name in schema.get("required", ()))
        yield from _fields(part, document, sent=sent, path=field, seen=seen)


def wire(_folder):
    found = {}
    for message in (*get_args(AgentMessage), *get_args(AuctioneerMessage)):
        schema, sent = msgspec.json.schema(message), message in get_args(AgentMessage)
        found[message.__struct_config__.tag] = [*_fields(schema, schema, sent=sent)]
    return found


def http(folder):
    with Fleet(folder) as fleet:
        daemon = fleet.daemon()
        document, metrics = daemon.get("/openapi.json"), daemon.http.get("/metrics").text
    found = {"metrics": re.findall(r"# TYPE (auctioneer_\w+)", metrics)}
    for path, methods in document["paths"].items():
        for method, call in methods.items():
            route = f"{method.upper()} {re.sub(r'{.*?}', '{}', path)}"
            found[route] = [
                f"?{p['name']}" for p in call.get("parameters", ()) if p["in"] != "path"
            ]
            bodies = {code: each for code, each in call["responses"].items() if code[0] == "2"}
            for part, body in (bodies | {"body": call.get("requestBody", {})}).items():
                if schema := body.get("content", {}).get("application/json", {}).get("schema"):
                    found[f"{route} {part}"] = [*_fields(schema, document, sent=part == "body")]
    return found


def _keys(value, path=""):
    if isinstance(value, list):
        for each in value:
            yield from _keys(each, path)
    elif isinstance(value, dict):
        for name, each in value.items():
            yield (key := f"{path}.{name}".lstrip("."))
            yield from _keys(each, key)


def outputs(folder):
    trace, _, site = ward = write_ward(folder)
    out = folder / "out"
    (out / "generate").mkdir(parents=True)
    with Fleet(folder) as fleet:
        fleet.daemon().submit("m1")
    for command, *arguments in (
        ("replay", *ward),
        ("plan", *ward),
        ("compare", *ward, "--jobs", 1),
        ("size", *ward, "--jobs", 1),
        ("export", "--state", fleet.state),
        ("generate", "--site", fleet.site, "--missions", 3, "--duration", "1h"),
    ):
        target = out / command / "trace.csv" if command == "generate" else out / command
        result = auctioneer(command, *arguments, "--out", target)
        assert result.exit_code == 0, result.output
    score = json_of("score", out / "replay" / "schedule.csv", "--missions", trace, "--site", site)
    found = {"score": [*_keys(score)], "check": [*_keys(json_of("check", site))]}
    for file in sorted(out.glob("*/*")):
        name, text = file.relative_to(out).as_posix(), file.read_text("utf-8-sig")
        if file.suffix == ".csv":
            found[name] = text.splitlines()[0].split(",")
        else:
            found[name] = [*_keys(json.loads(text))] if file.suffix == ".json" else []
    return found


PARTS = {part.__name__: part for part in (commands, wire, http, outputs)}

if __name__ == "__main__":
    sample = {}
    for title, part in PARTS.items():
        with tempfile.TemporaryDirectory() as scratch:
            listed = part(Path(scratch))
        sample[title] = {name: "|".join(dict.fromkeys(names)) for name, names in listed.items()}
    json.dump(sample, sys.stdout, indent=1)
    print()
