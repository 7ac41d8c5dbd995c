# SPDX-License-Identifier: GPL-2.0-or-later
"""Wireshark's reading of BGP messages."""
import subprocess
import tempfile
from pathlib import Path
from typing import Iterable


def dissect(messages: Iterable[bytes], *fields: str, protocol: str = "bgp",
            options: Iterable[str] = ()) -> list[dict[str, list[str]]]:
    """The values of these display fields in each message, such as a speaker's `Update.raw`."""
    dump = "".join(f"000000 {message.hex(' ')}\n" for message in messages)
    with tempfile.TemporaryDirectory() as directory:
        capture = str(Path(directory) / "bgp.pcapng")
        subprocess.run(["text2pcap", "-q", "-T", "179,50000", "-", capture], input=dump, text=True,
                       capture_output=True, check=True)
        output = subprocess.run(
            ["tshark", "-n", "-r", capture, "-T", "fields", "-E", "aggregator=|",
             "-d", f"tcp.port==179,{protocol}", *options,
             *(word for name in fields for word in ("-e", name))],
            text=True, capture_output=True, check=True).stdout
    return [{name: values.split("|") if values else []
             for name, values in zip(fields, line.split("\t"))} for line in output.splitlines()]
