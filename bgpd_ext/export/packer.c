// SPDX-License-Identifier: GPL-2.0-or-later
/* Has bgpd pack routes in a stand-in for their subgroup. */
#include <zebra.h>

#include "lib/darr.h"

#include "bgpd_ext/export/packer.h"

void packer_begin(struct packer *packer, const struct update_subgroup *subgroup)
{
	struct update_subgroup *stand_in = &packer->stand_in;

	*stand_in = (struct update_subgroup){
		.update_group = subgroup->update_group,
		.work = subgroup->work,
		.scratch = subgroup->scratch,
		.sync = &packer->queues,
		.hash = hash_create(bgp_advertise_attr_hash_key, bgp_advertise_attr_hash_cmp, NULL),
	};
	bgp_adv_fifo_init(&packer->queues.update);
	bgp_adv_fifo_init(&packer->queues.withdraw);
	TAILQ_INIT(&stand_in->adjq);
	bpacket_queue_init(SUBGRP_PKTQ(stand_in));
	bpacket_queue_add(SUBGRP_PKTQ(stand_in), NULL, NULL);
}

/* bgp_adj_out_copy() queues for the copy whatever is queued for the original. */
void packer_announce(struct packer *packer, const struct bgp_adj_out *adj,
		     struct bgp_path_info *path, struct bgp_labels *labels)
{
	struct bgp_advertise update = { .baa = &(struct bgp_advertise_attr){ .attr = adj->attr },
					.pathi = path };

	bgp_adj_out_copy(&packer->stand_in,
			 &(struct bgp_adj_out){ .dest = adj->dest,
						.addpath_tx_id = adj->addpath_tx_id,
						.labels = labels,
						.adv = &update });
}

void packer_withdraw(struct packer *packer, const struct bgp_adj_out *adj)
{
	bgp_adj_out_copy(&packer->stand_in,
			 &(struct bgp_adj_out){ .dest = adj->dest,
						.addpath_tx_id = adj->addpath_tx_id,
						.adv = &(struct bgp_advertise){} });
}

void packer_finish(struct packer *packer, struct bpacket ***packets)
{
	struct update_subgroup *stand_in = &packer->stand_in;

	while (subgroup_packets_to_build(stand_in))
		if (subgroup_withdraw_packet(stand_in) || subgroup_update_packet(stand_in))
			darr_push(*packets, bpacket_queue_remove(SUBGRP_PKTQ(stand_in)));
	subgroup_clear_table(stand_in);
	bpacket_queue_cleanup(SUBGRP_PKTQ(stand_in));
	hash_clean_and_free(&stand_in->hash, NULL);
}

void packets_free(struct bpacket ***packets)
{
	struct bpacket **packet;

	darr_foreach_p (*packets, packet)
		bpacket_free(*packet);
	darr_free(*packets);
}
