// SPDX-License-Identifier: GPL-2.0-or-later
/* Hands the YANG models to libfrr, and has their data follow bgpd. */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "lib/module_hooks.h"
#include "bgpd/bgpd.h"

#include "bgpd_ext/northbound/model.h"
#include "bgpd_ext/northbound/route_map.h"
#include "bgpd_ext/northbound/start.h"

static int add_models(const struct frr_yang_module_info ***models)
{
	darr_push(*models, &route_map_model);
	darr_push(*models, &model_info);
	return 0;
}

void northbound_instance_deleted(struct bgp *bgp)
{
	instance_data_forget(bgp);
}

void northbound_stop(void)
{
	state_release();
}

void northbound_start(void)
{
	hook_register(frr_yang_models, add_models);
}
