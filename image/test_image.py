# SPDX-License-Identifier: GPL-2.0-or-later
"""Two containers from the archive, with files that were written for FRR's own image."""
import json
import shutil
import subprocess

import pytest

from lab.paths import BUILD, RELEASE
from lab.wait import wait_equal, wait_for

PREFIX = "203.0.113.0/24"
# As Docker's, with the two that FRR's image asks for.
CAPABILITIES = [f"CAP_{name}" for name in (
    "CHOWN DAC_OVERRIDE FOWNER FSETID KILL MKNOD NET_BIND_SERVICE NET_RAW SETFCAP SETGID SETPCAP "
    "SETUID SYS_CHROOT AUDIT_WRITE NET_ADMIN SYS_ADMIN").split()]
# The containers use no cgroup, yet crun will not start where it sees a mix of both versions.
CRUN = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs tmpfs /sys/fs/cgroup && exec "$@"', "-",
        "crun", "--cgroup-manager=disabled"]
CONTROLLER = f"""
router bgp 65000
 bgp router-id 10.0.0.100
 no bgp default ipv4-unicast
 neighbor 10.0.0.1 remote-as 65000
 neighbor 10.0.0.1 timers connect 1
 address-family rpd
  neighbor 10.0.0.1 activate
  policy 10 match prefix {PREFIX}
  policy 10 set med 160
  policy 10 advertise
"""
EDGE = f"""
router bgp 65000
 bgp router-id 10.0.0.1
 no bgp ebgp-requires-policy
 no bgp network import-check
 neighbor 10.0.0.100 remote-as 65000
 neighbor 10.0.0.2 remote-as 65001
 address-family ipv4 unicast
  network {PREFIX}
 address-family rpd
  neighbor 10.0.0.100 activate
"""


@pytest.fixture(scope="module")
def layout(tmp_path_factory):
    """skopeo reads the archive with the library that podman loads it with."""
    folder = tmp_path_factory.mktemp("oci")
    subprocess.run(["skopeo", "--insecure-policy", "copy", "--quiet",
                    f"docker-archive:{BUILD}/image/frr-bgpd-ext-{RELEASE}.tar",
                    f"oci:{folder}:it"], check=True)
    return f"{folder}:it"


class Container:
    def __init__(self, lab, layout, bundle, address, config, bgpd_options):
        self.name = bundle.name
        self.host = lab.host(self.name, address)
        subprocess.run(["umoci", "unpack", "--image", layout, str(bundle)], check=True)
        files = bundle / "etc-frr"
        files.mkdir()
        (files / "daemons").write_text(
            f'bgpd=yes\nvtysh_enable=yes\nbgpd_options="{bgpd_options}"\n')
        (files / "frr.conf").write_text(config)
        (files / "vtysh.conf").write_text("service integrated-vtysh-config\n")

        spec = json.loads((bundle / "config.json").read_text())
        spec["process"].update(terminal=False, noNewPrivileges=False, capabilities={
            kind: CAPABILITIES for kind in ("bounding", "effective", "permitted")})
        spec["linux"].pop("resources", None)
        spec["linux"]["namespaces"] = [
            *({"type": kind} for kind in ("pid", "ipc", "uts", "mount")),
            {"type": "network", "path": f"/proc/{self.host.node.pid}/ns/net"}]
        spec["mounts"] = [each for each in spec["mounts"] if each["type"] != "cgroup"] + [
            {"destination": f"/etc/frr/{file.name}", "source": str(file), "options": ["bind"]}
            for file in files.iterdir()]
        (bundle / "config.json").write_text(json.dumps(spec))
        self.crun = [*CRUN, "--root", str(bundle / "state")]
        with open(self.host.directory / "container.out", "w") as output:
            self.process = subprocess.Popen(
                [*self.crun, "run", "--bundle", str(bundle), self.name],
                stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        self.host.processes.append(self.process)

    def run(self, *command):
        return subprocess.run([*self.crun, "exec", self.name, *command], text=True,
                              stdin=subprocess.DEVNULL, capture_output=True).stdout

    def stop(self):
        subprocess.run([*self.crun, "kill", self.name, "TERM"], check=True)
        return self.process.wait(10)


def test_a_policy_from_one_container_acts_in_another(lab, layout, tmp_path):
    edge = Container(lab, layout, tmp_path / "edge", "10.0.0.1", EDGE, "-A 127.0.0.1")
    peer = lab.speaker("10.0.0.2", 65001, "10.0.0.1")
    wait_equal(lambda: peer.routes()[PREFIX].med, 0)
    peer.announce(peer.families[0], "198.51.100.0/24")
    wait_equal(edge.host.kernel_routes, {"198.51.100.0/24": ["10.0.0.2"]})

    controller = Container(lab, layout, tmp_path / "controller", "10.0.0.100", CONTROLLER, "-M ext")
    wait_equal(lambda: peer.routes()[PREFIX].med, 160)
    assert f"FRRouting {RELEASE}" in edge.run("vtysh", "-c", "show version")
    assert controller.run("vtysh", "-c", "show modules").count("\nbgpd_ext ") == 1
    controller.run("vtysh", "-c", "configure", "-c", "router bgp 65000",
                   "-c", "address-family rpd", "-c", "policy 10 set med 170")
    wait_equal(lambda: peer.routes()[PREFIX].med, 170)

    assert controller.stop() == 0
    wait_equal(lambda: peer.routes()[PREFIX].med, 0)
    assert edge.stop() == 0
    wait_for(lambda: not peer.established)
    shutil.rmtree(tmp_path)
