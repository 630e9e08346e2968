"""A real S3 server on loopback: conda-forge's SeaweedFS, which is installed under `target/`."""

import json
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from common import ROOT
from pyarrow.fs import S3FileSystem

PREFIX = ROOT / "target/seaweedfs"
WEED = PREFIX / "bin/weed"
HOST = "127.0.0.1"
KEY, SECRET, REGION, BUCKET = "tester", "only-for-this-test", "us-east-1", "lake"
SECONDS_TO_START = 120
SERVICES = ["master", "volume", "filer", "s3"]


def install() -> None:
    """Skips the test if there is no server to be had."""
    if WEED.exists():
        return
    if not shutil.which("micromamba"):
        pytest.skip("the S3 server is SeaweedFS, and installing it needs micromamba")
    channel = ["--override-channels", "--channel", "conda-forge"]
    command = ["micromamba", "create", "--yes", "--prefix", str(PREFIX), *channel, "seaweedfs"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        pytest.skip(f"micromamba could not install SeaweedFS: {done.stderr.strip()[-300:]}")


def free_ports(names: list[str]) -> dict[str, int]:
    with ExitStack() as held:
        sockets = {name: held.enter_context(socket.create_server((HOST, 0))) for name in names}
        return {name: bound.getsockname()[1] for name, bound in sockets.items()}


def client(endpoint: str) -> S3FileSystem:
    return S3FileSystem(
        access_key=KEY,
        secret_key=SECRET,
        region=REGION,
        endpoint_override=endpoint,
        allow_bucket_creation=True,
    )


def takes_objects(endpoint: str) -> bool:
    try:
        s3 = client(endpoint)
        s3.create_dir(BUCKET)
        with s3.open_output_stream(f"{BUCKET}/ready") as file:
            file.write(b"yes")
    except OSError:
        return False
    return True


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    """Gives the address of a server that has `BUCKET`, and keeps its data in `folder`."""
    install()
    credentials = [{"accessKey": KEY, "secretKey": SECRET}]
    identity = {"name": KEY, "credentials": credentials, "actions": ["Admin"]}
    (folder / "s3.json").write_text(json.dumps({"identities": [identity]}))
    ports = free_ports([f"{name}.{port}" for name in SERVICES for port in ("port", "port.grpc")])
    flags = {
        **ports,
        "dir": folder,
        "ip": HOST,
        "ip.bind": HOST,
        "master.telemetry": "false",
        "master.volumeSizeLimitMB": 64,
        "volume.max": 32,
        "volume.minFreeSpace": "100MiB",
        "filer.localSocket": "filer.sock",
        "s3": "true",
        "s3.config": "s3.json",
        "s3.localSocket": "s3.sock",
        "s3.port.iceberg": 0,
    }
    command = [str(WEED), "server", *(f"-{name}={value}" for name, value in flags.items())]
    endpoint, log = f"http://{HOST}:{ports['s3.port']}", folder / "log"
    with (
        log.open("w") as out,
        subprocess.Popen(command, cwd=folder, stdout=out, stderr=out) as weed,
    ):
        try:
            deadline = time.monotonic() + SECONDS_TO_START
            while not takes_objects(endpoint):
                assert weed.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.5)
            yield endpoint
        finally:
            weed.kill()
