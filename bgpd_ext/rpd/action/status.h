// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether a policy acts on this router. */
#ifndef EXT_RPD_ACTION_STATUS_H
#define EXT_RPD_ACTION_STATUS_H

enum policy_status {
	POLICY_APPLIED,
	POLICY_NOT_TARGETED,
	POLICY_UNSUPPORTED,
	POLICY_RESTRICTED,
	POLICY_SUSPENDED,
	POLICY_TRIAL,
	POLICY_DRAFT, /* these two are for local policies that are not stored */
	POLICY_INCOMPLETE,
	POLICY_EXPIRED,
	POLICY_STATUS_COUNT,
};

#endif
