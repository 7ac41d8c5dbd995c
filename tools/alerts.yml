# SPDX-License-Identifier: GPL-2.0-or-later
# Prometheus alert rules for the metrics of frr-bgpd-ext-metrics.
groups:
  - name: bgpd_ext
    rules:
      - alert: BgpdExtDown
        expr: bgpd_ext_up == 0
        for: 5m
        annotations:
          summary: bgpd does not answer, or has not loaded the module
      - alert: BgpdExtSessionDown
        expr: bgpd_ext_session_up == 0 unless bgpd_ext_session_has_proxy == 1
        for: 5m
        annotations:
          summary: "{{ $labels.neighbor }} is down, or has not negotiated {{ $labels.family }}"
      - alert: BgpdExtFaultyUpdates
        expr: >-
          increase(bgpd_ext_updates_ignored_total[1h]) > 0
          or increase(bgpd_ext_updates_treated_as_withdraw_total[1h]) > 0
        annotations:
          summary: "{{ $labels.neighbor }} has sent faulty UPDATEs: see show bgp ext summary"
      - alert: BgpdExtLimitReached
        expr: increase(bgpd_ext_routes_refused_total[1h]) > 0
        annotations:
          summary: "{{ $labels.neighbor }} has sent more routes of {{ $labels.family }} than its limit"
      - alert: BgpdExtStaleRoutes
        expr: bgpd_ext_routes_stale > 0
        for: 15m
        annotations:
          summary: "Graceful restart still holds routes of {{ $labels.family }} from {{ $labels.neighbor }}"
      - alert: BgpdExtPolicyDoesNotAct
        expr: bgpd_ext_policies{status=~"unsupported|restricted|suspended|incomplete"} > 0
        for: 5m
        annotations:
          summary: "Policies are {{ $labels.status }} on this router: see show bgp rpd"
      - alert: BgpdExtEditHeldBack
        expr: bgpd_ext_policies_held_back > 0
        for: 5m
        annotations:
          summary: "A refused line holds back the edit of a policy: see show bgp rpd"
      - alert: BgpdExtPolicyNotConfirmed
        expr: bgpd_ext_policy_routers{trial="false", status!~"applied|expired"} > 0
        for: 5m
        annotations:
          summary: "Policy {{ $labels.policy }} is {{ $labels.status }} on {{ $value }} routers"
      - alert: BgpdExtControllersDisagree
        expr: bgpd_ext_policy_lost_to_another_version == 1
        for: 15m
        annotations:
          summary: "Another controller's version of policy {{ $labels.policy }} is in force"
      - alert: BgpdExtWrongRoutes
        expr: bgpd_ext_audit_differences > 0
        for: 15m
        annotations:
          summary: "Neighbors hold the wrong routes: see show bgp ext audit"
