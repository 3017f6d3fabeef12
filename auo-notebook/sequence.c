// SPDX-License-Identifier: GPL-2.0-only
/*
 * The power sequence, as a host, the self test and system sleep ask for it.
 * Every step may be asked for twice or out of turn, and the way down never fails.
 */

#include <linux/device.h>

#include "panel.h"

#define DISPLAY_USERS	(AUO_USER_HOST | AUO_USER_BOOT)

static int picture_on(struct auo_panel *p)
{
	if (!auo_is_high(p, AUO_VIDEO)) {
		ktime_t ended_at = p->changed_at[AUO_VIDEO];

		if (!ktime_after(ended_at, p->vdd.up_at))
			auo_rule_measure(p, AUO_VDD_TO_VIDEO, p->vdd.up_at);
		else if (!(p->vdd.users & AUO_USER_AUX))
			auo_rule_measure(p, AUO_VIDEO_GAP, ended_at);

		auo_signal_note(p, AUO_VIDEO, true);
	}

	return p->asleep ? 0 : auo_light_on(p);
}

static void picture_off(struct auo_panel *p)
{
	auo_light_off(p);
	if (!auo_is_high(p, AUO_VIDEO))
		return;

	auo_light_wait_dark(p);
	auo_signal_note(p, AUO_VIDEO, false);
}

/* Its switch is in debugfs, so a kernel without that can drop the code. */
static bool self_test_is_on(struct auo_panel *p)
{
	return IS_ENABLED(CONFIG_DEBUG_FS) && p->vdd.users & AUO_USER_SELF_TEST;
}

/* The pin may be read at power-up only, so a power cycle goes before and after. */
static void self_test_off(struct auo_panel *p)
{
	if (!self_test_is_on(p))
		return;

	picture_off(p);
	auo_signal_set(p, AUO_SELF_TEST, false);
	auo_vdd_put(p, AUO_USER_SELF_TEST);
	auo_vdd_end_hold(p);
}

static int power_up(struct auo_panel *p, enum auo_user user)
{
	int ret;

	ret = auo_detect(p);
	if (ret)
		return ret;

	if (user == AUO_USER_SELF_TEST)
		auo_vdd_end_hold(p);

	ret = auo_vdd_get(p, user);
	if (ret)
		return ret;

	auo_light_find_dpcd(p);

	return 0;
}

int auo_sequence_self_test(struct auo_panel *p, bool on)
{
	int ret;

	if (!IS_ENABLED(CONFIG_DEBUG_FS))
		return -ENODEV;

	if (!on) {
		self_test_off(p);
		return 0;
	}

	if (p->vdd.users & DISPLAY_USERS || p->asleep) {
		dev_err(p->base.dev, "no self test while the panel is in use: turn it off first\n");
		return -EBUSY;
	}

	if (self_test_is_on(p))
		return 0;

	/* The panel's own pattern stands in for video. */
	ret = power_up(p, AUO_USER_SELF_TEST) ?: auo_signal_set(p, AUO_SELF_TEST, true) ?:
	      picture_on(p);
	if (ret)
		self_test_off(p);

	return ret;
}

int auo_sequence_prepare(struct auo_panel *p)
{
	int ret;

	self_test_off(p);

	/* The host is about to replace the bootloader's picture, whatever we answer. */
	ret = power_up(p, AUO_USER_HOST);
	if (ret)
		auo_sequence_disable(p);
	auo_vdd_put(p, AUO_USER_BOOT);

	return ret;
}

int auo_sequence_enable(struct auo_panel *p)
{
	/* Hosts go on to enable after a failed prepare, which has said why. */
	if (!(p->vdd.users & DISPLAY_USERS))
		return -EIO;

	return picture_on(p);
}

void auo_sequence_disable(struct auo_panel *p)
{
	if (p->vdd.users & DISPLAY_USERS)
		picture_off(p);
}

void auo_sequence_unprepare(struct auo_panel *p)
{
	/* The core skips disable() after a failed enable(). */
	auo_sequence_disable(p);
	auo_vdd_put(p, DISPLAY_USERS);
}

/**
 * auo_sequence_sleep() - Go as dark as possible for suspend, shutdown or removal
 * @p: the panel
 *
 * The host may come before or after this. If after, its video still runs, so
 * VDD has to stay until its unprepare(), which then switches it off at once.
 * The light cannot wait for that: its suppliers may be next to sleep.
 */
void auo_sequence_sleep(struct auo_panel *p)
{
	p->asleep = true;
	self_test_off(p);

	if (p->vdd.users & AUO_USER_HOST)
		auo_light_off(p);
	else
		auo_sequence_unprepare(p);

	auo_vdd_put(p, AUO_USER_AUX);
	auo_vdd_end_hold(p);
}

void auo_sequence_wake(struct auo_panel *p)
{
	p->asleep = false;
	if (auo_is_high(p, AUO_VIDEO))
		auo_light_on(p);
}
