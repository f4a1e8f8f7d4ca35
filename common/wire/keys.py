"""CURVE keys in ZeroMQ's certificate format: NAME.key is public, and NAME.key_secret is not."""

import os
import re
import struct
import tempfile
from pathlib import Path

import zmq
from zmq.utils import z85

from common.errors import InputError

PUBLIC_SUFFIX = ".key"
SECRET_SUFFIX = ".key_secret"
MAX_FILE_BYTES = 65536


def create_key_pair(secret_file: Path) -> bytes:
    """Returns the public key, which is also written beside the secret one."""
    if secret_file.exists():
        raise InputError(f"{secret_file} exists already; delete it first to replace the key")
    public, secret = zmq.curve_keypair()
    certificate = b'curve\n    public-key = "%s"\n' % public
    write_whole(secret_file.with_suffix(PUBLIC_SUFFIX), certificate, mode=0o644)
    warning = b"#   A secret key. It belongs on one machine, readable by one user.\n"
    write_whole(secret_file, warning + certificate + b'    secret-key = "%s"\n' % secret)
    return public


def load_public_key(path: Path) -> bytes:
    return _read_key(path, "public", PUBLIC_SUFFIX)


def load_secret_key(path: Path) -> tuple[bytes, bytes]:
    """The public key and the secret one."""
    secret = _read_key(path, "secret", SECRET_SUFFIX)
    return zmq.curve_public(secret), secret


def _read_key(path: Path, kind: str, suffix: str) -> bytes:
    """No error quotes the file, which may hold a secret."""
    with path.open("rb") as file:
        text = file.read(MAX_FILE_BYTES)
    line = rb"""^\s*%s-key\s*=\s*["']?([^\s"']{40})["']?\s*$""" % kind.encode()
    found = re.search(line, text, re.MULTILINE)
    if not (found and _is_z85(found[1])):
        raise InputError(
            f"{path} holds no {kind} key; give the file ending in {suffix} "
            "that `auctioneer keys create` wrote"
        )
    return found[1]


def _is_z85(key: bytes) -> bool:
    try:
        z85.decode(key)
    except (KeyError, ValueError, struct.error):
        return False
    return True


def write_whole(path: Path, content: bytes, mode: int = 0o600) -> None:
    """Replace the file in one step. Its content is never under a wider mode than `mode`."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".draft-")
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        with os.fdopen(descriptor, "wb") as file:
            os.fchmod(descriptor, mode)
            if os.geteuid() == 0:
                # The daemon's own user must be able to read what an administrator writes.
                owner = os.fstat(folder)
                os.fchown(descriptor, owner.st_uid, owner.st_gid)
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
        os.fsync(folder)
    finally:
        os.close(folder)
        Path(draft).unlink(missing_ok=True)
