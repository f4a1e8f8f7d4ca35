"""CURVE keys in ZeroMQ's certificate format: NAME.key is public, and NAME.key_secret is not."""

import struct
import tempfile
from pathlib import Path

import zmq
from zmq.auth.certs import create_certificates, load_certificate
from zmq.utils import z85

from common.disk import write_whole
from common.errors import InputError

PUBLIC_SUFFIX = ".key"
SECRET_SUFFIX = ".key_secret"
KEY_LENGTH = 40


def create_key_pair(secret_file: Path) -> None:
    """The public key is written beside the secret one."""
    if secret_file.exists():
        raise InputError(f"{secret_file} exists already; delete it first to replace the key")
    # pyzmq writes in place and for all to read, so it is given a folder that nobody else can enter.
    with tempfile.TemporaryDirectory(dir=secret_file.parent, prefix=".draft-") as drafts:
        public, secret = (Path(file).read_bytes() for file in create_certificates(drafts, "new"))
    write_whole(secret_file.with_suffix(PUBLIC_SUFFIX), public, mode=0o644)
    write_whole(secret_file, secret)


def load_public_key(path: Path) -> bytes:
    return _checked(_load(path)[0], path, "public", PUBLIC_SUFFIX)


def load_secret_key(path: Path) -> tuple[bytes, bytes]:
    """The public key and the secret one."""
    secret = _checked(_load(path)[1], path, "secret", SECRET_SUFFIX)
    return zmq.curve_public(secret), secret


def _load(path: Path) -> tuple[bytes | None, bytes | None]:
    # pyzmq's own error for a missing file would not say what is wrong.
    path.stat()
    try:
        return load_certificate(path)
    except (ValueError, IndexError):
        return None, None


def _checked(key: bytes | None, path: Path, kind: str, suffix: str) -> bytes:
    """No error quotes the file, which may hold a secret."""
    if not (key and len(key) == KEY_LENGTH and _is_z85(key)):
        raise InputError(
            f"{path} holds no {kind} key; give the file ending in {suffix} "
            "that `auctioneer keys create` wrote"
        )
    return key


def _is_z85(key: bytes) -> bool:
    try:
        z85.decode(key)
    except (KeyError, ValueError, struct.error):
        return False
    return True
