// SPDX-License-Identifier: GPL-2.0-or-later
/* The NLRI of MCAST-VPN (RFC 6514 §4) and MDT (RFC 6037 §4.4.1), which are opaque keys to us. */
#ifndef EXT_MCAST_NLRI_H
#define EXT_MCAST_NLRI_H

#include "bgpd_ext/wire/fault.h"
#include "bgpd_ext/wire/reader.h"
#include "bgpd_ext/wire/writer.h"

/* Each consumes one NLRI and copies it. */
enum wire_fault copy_mvpn_nlri(struct reader *nlri, struct writer *out);
enum wire_fault copy_mdt_nlri(struct reader *nlri, struct writer *out);

/* "[TYPE]:[FIELD]:...", with what does not fit the type's layout in hexadecimal. */
#define MCAST_TEXT_SIZE 640
void print_mvpn_nlri(struct reader nlri, char text[MCAST_TEXT_SIZE]);
void print_mdt_nlri(struct reader nlri, char text[MCAST_TEXT_SIZE]);

#endif
