# SPDX-License-Identifier: GPL-2.0-or-later
"""The settings that the soak mixes, and why it leaves each other command of `router bgp` out."""
from dataclasses import dataclass
from typing import Iterator

from lab.paths import RELEASE

UNICAST = ("ipv4 unicast", "ipv6 unicast", "ipv4 labeled-unicast")
EVERY = (*UNICAST, "ipv4 vpn", "l2vpn evpn")
NOT_EVPN = EVERY[:-1]
IPV4 = ("ipv4 unicast",)
MEMBERSHIPS = ("ipv4 rt-constraint",)
# A table has about 5 prefixes, or 305 after a step that announces many.
LIMIT = "neighbor X maximum-prefix-out 3|5|7|10|300|320|500"
ADVERTISE_MAP = "neighbor X advertise-map SOME exist-map|non-exist-map CONDITION"
# Two flaps suppress a path, and the half-life is too long for the path to return within a seed.
DAMPENING = "dampening 45 750 1400 180"


@dataclass(frozen=True)
class Setting:
    """Lines, joined by "; ". X stands for a neighbor or a peer group, and a|b for a choice."""
    line: str
    families: tuple[str, ...] = ("",)  # "" is `router bgp` itself
    ours: bool = False
    fixed: bool = False  # bgpd does not apply a change to the routes it has: set at the start only
    external: bool = False  # for eBGP neighbors
    odds: float = 0  # of being in a seed's mix, on top of those that all settings have

    @property
    def name(self) -> str:
        return name_of(self.line.partition("; ")[0])


def name_of(line: str) -> str:
    words = [word.split("$")[0] for word in line.split() if not word.startswith("[no")]
    words[0] = words[0].strip("[]")
    if words[0] == "neighbor":
        return f"neighbor {words[2]}"
    return " ".join(words[:2]) if words[0] == "bgp" else words[0]


SETTINGS = [
    Setting("neighbor X activate", ("ipv6 unicast", "ipv4 vpn", "l2vpn evpn")),  # one must stay
    Setting("neighbor X addpath-tx-all-paths", NOT_EVPN),
    Setting("neighbor X addpath-tx-bestpath-per-AS", NOT_EVPN),
    Setting("neighbor X addpath-tx-best-selected 1|2", NOT_EVPN, fixed=True),
    Setting(ADVERTISE_MAP, IPV4),
    Setting(f"{ADVERTISE_MAP}; {LIMIT}", IPV4, odds=0.15),
    Setting("neighbor X advertisement-interval 1"),
    Setting("neighbor X aigp", fixed=True),
    Setting("neighbor X allowas-in", EVERY),
    Setting("neighbor X as-override", NOT_EVPN, external=True),
    Setting("neighbor X attribute-unchanged as-path|med", NOT_EVPN, external=True),
    Setting(f"neighbor X {DAMPENING}", UNICAST[:2], external=True, odds=0.05),
    Setting("neighbor X default-originate", UNICAST),
    Setting("neighbor X default-originate route-map CONDITION", IPV4),
    Setting("neighbor X distribute-list LOW out", IPV4),
    Setting("neighbor X filter-list SHORT in|out", NOT_EVPN),
    Setting("neighbor X graceful-restart"),
    Setting("neighbor X graceful-restart-disable"),
    Setting("neighbor X graceful-restart-helper"),
    Setting("neighbor X graceful-shutdown", external=True),
    Setting("neighbor X local-as 64999", external=True, fixed=True),
    Setting("neighbor X local-role provider|customer|peer", external=True, fixed=True),
    Setting("neighbor X maximum-prefix 100000", NOT_EVPN),
    Setting(LIMIT, NOT_EVPN, odds=0.15),
    Setting("neighbor X next-hop-self", EVERY),
    Setting("neighbor X next-hop-self force", EVERY),
    Setting("neighbor X prefix-list LOW out", IPV4),
    Setting("neighbor X prefix-list ONE in", IPV4),  # bgpd asks for no refresh after an edit
    Setting("neighbor X remove-private-AS", NOT_EVPN, external=True),
    Setting("neighbor X route-map MARK|SOME in|out", EVERY),
    Setting("neighbor X route-map RETARGET in|out", ("ipv4 vpn", "l2vpn evpn")),
    Setting("neighbor X route-reflector-client", EVERY),
    Setting("neighbor X route-server-client", NOT_EVPN, external=True),
    Setting("neighbor X send-community extended|standard", NOT_EVPN),
    Setting("neighbor X sender-as-path-loop-detection", external=True, fixed=True),
    Setting("neighbor X soft-reconfiguration inbound", EVERY),
    Setting("neighbor X solo"),
    Setting("neighbor X soo 65000:9", IPV4, external=True),
    Setting("neighbor X unsuppress-map SOME", IPV4),
    Setting("neighbor X weight 10", NOT_EVPN),
    Setting("aggregate-address 20.0.0.0/16 as-set|summary-only|matching-MED-only", IPV4),
    Setting("bgp always-compare-med"),
    Setting("bgp bestpath as-path ignore|multipath-relax", fixed=True),
    Setting("bgp client-to-client reflection", fixed=True),
    Setting("bgp cluster-id 10.0.0.99"),
    Setting(f"bgp {DAMPENING}", UNICAST[:2], odds=0.15),
    Setting("bgp default local-preference 150", fixed=True),
    Setting("bgp graceful-restart", fixed=True),
    Setting("bgp graceful-shutdown"),
    Setting("bgp max-med administrative"),
    Setting("bgp reject-as-sets"),
    Setting("bgp route-reflector allow-outbound-policy"),
    Setting("bgp router-id 10.0.0.1|10.0.0.2"),
    Setting("bgp suppress-duplicates"),
    # While 10.7 waits for the FIB after a restart, it defers later routes until this timer ends.
    Setting("bgp suppress-fib-pending; bgp graceful-restart select-defer-time 1", fixed=True),
    Setting("coalesce-time 0|10|300"),
    Setting("maximum-paths 1|4", IPV4, fixed=True),
    Setting("network 20.0.1.0/24|20.0.9.0/24|0.0.0.0/0", IPV4),
    Setting("read-quanta 1"),
    Setting("redistribute connected", IPV4),
    Setting("update-delay 1", fixed=True),
    Setting("write-quanta 1"),
    *([] if RELEASE == "10.3" else [Setting("advertisement-delay 1", fixed=True)]),

    Setting("bgp node-target reflect targeted", ours=True),
    Setting("neighbor X inside-domain", ours=True, external=True),
    Setting("neighbor X node-target strip|transit", ours=True),
    Setting("neighbor X rpd exempt", ours=True),
    Setting("neighbor X rt-constraint no-rt send|withhold", ("ipv4 vpn", "l2vpn evpn"), ours=True),
    Setting("neighbor X reports", ("rpd",), ours=True),
    Setting("suspend", ("rpd",), ours=True),
    Setting("restrict prefix-list LOW", ("rpd",), ours=True),
    Setting("restrict prepend local-as", ("rpd",), ours=True),
    Setting("allow community-list ADDED", ("rpd",), ours=True),
    Setting("allow inbound", ("rpd",), ours=True),
    Setting("allow inbound prefix-list LOW", ("rpd",), ours=True),
    Setting("neighbor X default-originate only", MEMBERSHIPS, ours=True),
    Setting("neighbor X send-local-only", MEMBERSHIPS, ours=True),
    Setting("neighbor X route-target-list FEW in|out", MEMBERSHIPS, ours=True),
    Setting("neighbor X proxy route-target 65000:1|65000:2", MEMBERSHIPS, ours=True),
    Setting("external-paths 1|2", MEMBERSHIPS, ours=True),
]

# Every router has these. Without the first two, the best path depends on the order of arrival.
ALWAYS = ["bgp bestpath compare-routerid", "bgp deterministic-med",
          "bgp conditional-advertisement timer 5", "bgp default-originate timer 1",
          "neighbor X remote-as", "neighbor X capability dynamic", "neighbor X passive"]
# Steps of their own give these.
STEPS = ["neighbor X peer-group"]

LEFT_OUT = {
    "It is no setting":
        "address-family, clear, end, exit, exit-address-family, find, list, output, quit",
    "It decides whether and how a session comes up, and no route":
        "bgp disable-ebgp-connected-route-check, bgp fast-convergence, bgp fast-external-failover, "
        "bgp hard-administrative-reset, bgp ipv6-auto-ra, bgp listen, bgp minimum-holdtime, "
        "bgp tcp-keepalive, neighbor <disable-connected-check|enforce-multihop>, neighbor bfd, "
        "neighbor ebgp-multihop, neighbor interface, neighbor password, neighbor port, "
        "neighbor strict-capability-match, neighbor tcp-mss, neighbor timers, "
        "neighbor ttl-security, neighbor update-source, timers, neighbor ip-transparent, "
        "neighbor rpki",
    "It ends sessions, as the soak's own steps do":
        "bgp shutdown, neighbor shutdown",
    "It only logs, describes or monitors":
        "bgp log-neighbor-changes, bmp, neighbor description",
    "Its result depends on the past or on the clock, so a fresh start differs":
        "bgp long-lived-graceful-restart, neighbor oad",
    "It changes what is negotiated, which the scripted peers choose for themselves":
        "bgp graceful-restart-disable, neighbor addpath-rx-paths-limit, "
        "neighbor disable-addpath-rx, neighbor dont-capability-negotiate, "
        "neighbor extended-optional-parameters, neighbor override-capability",
    "It acts on attributes that the soak's routes do not have":
        "bgp allow-martian-nexthop, bgp enforce-first-as, bgp labeled-unicast, "
        "neighbor accept-own, neighbor disable-link-bw-encoding-ieee, neighbor enforce-first-as, "
        "neighbor extended-link-bandwidth, neighbor path-attribute, neighbor local-link-id, "
        "neighbor remote-link-id, neighbor send-nexthop-characteristics",
    "It changes who the neighbors are; the topotests cover it":
        "bgp confederation",
    "Every lab turns it off or shortens it":
        "bgp ebgp-requires-policy, bgp network, bgp route-map",
    "It acts on the kernel's routes alone":
        "distance, table-map, use-underlays-nexthop-weight",
    "It needs a VRF, a VXLAN device or SRv6; the topotests cover VRFs":
        "<import|export>, <rt|route-target>, <rt|route-target|route-target6|rt6>, advertise, "
        "advertise-all-vni, advertise-default-gw, advertise-pip, advertise-svi-ip, autort, "
        "bgp retain, bitmask-rt, default-originate, disable-ead-evi-rx, disable-ead-evi-tx, "
        "dup-addr-detection, ead-es-frag, ead-es-route-target, enable-resolve-overlay-index, "
        "flooding, import, label, mac-vrf, nexthop, rd, route-map, route-target, "
        "segment-routing, sid, use-es-l3nhg, vni, "
        "neighbor <encapsulation-srv6|encapsulation-mpls>, "
        "neighbor <encapsulation-srv6|encapsulation-srv6-relax>",
    "It belongs to VNC, which Node Targets do not cover":
        "rfp, vnc, vrf-policy",
}


def unaccounted(listing: str) -> Iterator[str]:
    """The commands in the output of `list` that are neither mixed nor left out."""
    known = {setting.name for setting in SETTINGS} | set(map(name_of, ALWAYS + STEPS))
    known.update(name for names in LEFT_OUT.values() for name in names.split(", "))
    for line in listing.splitlines():
        if line.split() and line.split()[0] != "no" and name_of(line) not in known:
            yield line.strip()
