// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Small BGP networks, and a model of where their routes can go. The model is written from RFC 4271,
 * RFC 4456 and RFC 5065, and shares no code with the module.
 */
#ifndef EXT_TESTS_TOPOLOGY_H
#define EXT_TESTS_TOPOLOGY_H

#include <stdbool.h>
#include <stdint.h>

#define ROUTERS_MAX 10

/* Routers are numbered from 0. Each array of numbers names a group by its lowest router. */
struct topology {
	unsigned int count;
	uint8_t as[ROUTERS_MAX];
	uint8_t outer[ROUTERS_MAX]; /* several ASes with one outer number are a confederation */
	uint8_t cluster[ROUTERS_MAX];
	bool session[ROUTERS_MAX][ROUTERS_MAX];
	bool client[ROUTERS_MAX][ROUTERS_MAX]; /* [a][b]: b is a client of a */
};

typedef void topology_visitor(const struct topology *topology);

/*
 * Each connected topology of so many routers, up to their numbering: every division into ASes,
 * confederations and clusters, and every kind of session.
 */
void topologies_visit_all(unsigned int count, topology_visitor *visit);

/*
 * Each connected graph of so many routers, up to their numbering. For each, so many random
 * topologies, and with every_division also one for each division into ASes.
 */
void topologies_visit_graphs(unsigned int count, unsigned int samples, bool every_division,
			     topology_visitor *visit);

void topologies_visit_random(unsigned int count, topology_visitor *visit);

bool topology_in_confederation(const struct topology *topology, unsigned int router);
void topology_print(const struct topology *topology);

/*
 * A bit for each router that a route of "from" can reach by way of its neighbor "via".
 *
 * A membership does not know all that stops a route. With "leniently", only a reflector checks the
 * CLUSTER_LIST, nobody checks the ORIGINATOR_ID, and a client is sent its own route back.
 */
uint32_t topology_reach(const struct topology *topology, unsigned int from, unsigned int via,
			bool leniently);

#endif
