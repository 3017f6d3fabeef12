// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the EDID ROM. The core's readers need a connector, or retry for
 * longer than VDD may be up without video.
 */

#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/i2c.h>
#include <linux/slab.h>

#include <drm/drm_edid.h>

#include "panel.h"

/* Small enough to stop near the deadline on a slow bus */
#define CHUNK		32
#define CHUNK_TRIES	5
#define BLOCK_TRIES	2
#define RETRY_US	500

static int read_chunk(struct i2c_adapter *ddc, u8 offset, u8 *data, ktime_t deadline)
{
	struct i2c_msg messages[] = {
		{ .addr = DDC_ADDR, .len = 1, .buf = &offset },
		{ .addr = DDC_ADDR, .flags = I2C_M_RD, .len = CHUNK, .buf = data },
	};
	int tries;

	for (tries = 0; tries < CHUNK_TRIES; tries++) {
		if (ktime_after(ktime_get_boottime(), deadline))
			return -ETIME;
		if (i2c_transfer(ddc, messages, ARRAY_SIZE(messages)) == ARRAY_SIZE(messages))
			return 0;

		usleep_range(RETRY_US, 2 * RETRY_US);
	}

	return offset ? -ENODATA : -ENXIO;
}

static u8 checksum(const u8 *block)
{
	unsigned int i;
	u8 sum = 0;

	for (i = 0; i < EDID_LENGTH; i++)
		sum += block[i];

	return sum;
}

static int read_block(struct i2c_adapter *ddc, u8 *rom, unsigned int start, ktime_t deadline)
{
	unsigned int tries, offset;
	ktime_t begun, took = 0;
	int ret;

	for (tries = 0; tries < BLOCK_TRIES; tries++) {
		for (offset = start; offset < start + EDID_LENGTH; offset += CHUNK) {
			/* Start no chunk that, going by the last, would end too late. */
			begun = ktime_get_boottime();
			ret = read_chunk(ddc, offset, rom + offset, ktime_sub(deadline, took));
			if (ret)
				return ret;

			took = ktime_sub(ktime_get_boottime(), begun);
		}

		/* A ROM of one block may wrap around, and no extension starts with 0. */
		if (!checksum(rom + start) &&
		    (start ? rom[start] : drm_edid_header_is_valid(rom) == 8))
			return 0;
	}

	return -EBADMSG;
}

/**
 * auo_ddc_read() - Read the base block, and the first extension if there is one
 * @p: the panel, with its ROM powered
 * @deadline: when to give up
 *
 * Return: an EDID that announces just the blocks it has, or as an error pointer
 * -ENXIO for no answer, -ENODATA if it stops short, -EBADMSG if it is corrupt,
 * -ETIME or -ENOMEM.
 */
const struct drm_edid *auo_ddc_read(struct auo_panel *p, ktime_t deadline)
{
	u8 *rom __free(kfree) = kzalloc(2 * EDID_LENGTH, GFP_KERNEL);
	struct edid *base = (struct edid *)rom;
	int ret;

	if (!rom)
		return ERR_PTR(-ENOMEM);

	ret = read_block(p->wiring.ddc, rom, 0, deadline);
	if (ret)
		return ERR_PTR(ret);

	if (base->extensions) {
		base->extensions = !read_block(p->wiring.ddc, rom, EDID_LENGTH, deadline);
		base->checksum -= checksum(rom);
	}

	return drm_edid_alloc(rom, (1 + base->extensions) * EDID_LENGTH) ?: ERR_PTR(-ENOMEM);
}
